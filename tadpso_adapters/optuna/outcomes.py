"""A finished trial, as the arguments of a tell."""

import math
from typing import Any

from optuna.trial import FrozenTrial, TrialState

CONSTRAINTS_KEY = "constraints"  # where Optuna's own samplers keep a constraints_func's list


def outcome(trial: FrozenTrial, sign: int) -> dict[str, Any]:
    if trial.state == TrialState.COMPLETE and trial.value is not None:
        return {"value": sign * trial.value, "violation": _violation(trial)}
    if trial.state == TrialState.PRUNED and trial.last_step is not None:
        value = sign * trial.intermediate_values[trial.last_step]
        return {"value": value, "violation": _violation(trial), "stopped_at": trial.last_step}
    return {"value": math.nan}


def _violation(trial: FrozenTrial) -> float | None:
    listed = trial.system_attrs.get(CONSTRAINTS_KEY, ())
    if listed is None:  # constraints_func raised
        return math.inf
    values = trial.constraints.values() if hasattr(trial, "constraints") else listed
    return sum(max(value, 0.0) for value in values) if values else None
