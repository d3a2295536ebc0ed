"""What a finished trial has cost."""

import copy
import math
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, Literal

from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.basics.checks import number

COST_KEY = "tadpso:cost"
DURATION = "duration"
Cost = Literal["duration"] | Callable[[FrozenTrial], Any] | None


def check_cost(cost: Any) -> None:
    if not (cost is None or callable(cost) or (isinstance(cost, str) and cost == DURATION)):
        error = ValueError if isinstance(cost, str) else TypeError
        raise error(f"cost must be {DURATION!r} or a function of the trial, not {cost!r:.80}")


def cost_of(trial: FrozenTrial, cost: Cost) -> float | None:
    """None if it is unknown. A function is called only for a trial whose end it did not see."""
    if callable(cost) and COST_KEY in trial.system_attrs:
        return trial.system_attrs[COST_KEY]
    return fresh_cost(trial, cost)


def fresh_cost(trial: FrozenTrial, cost: Cost) -> float | None:
    """By this measure, whatever another study's sampler has stored."""
    if cost is None:
        return None
    if not callable(cost):
        # A lost worker's trial runs on until its loss is noticed.
        is_timed = trial.duration is not None and trial.state != TrialState.FAIL
        return trial.duration.total_seconds() if is_timed and trial.duration else None
    try:
        return _measured(trial, cost)
    except (TypeError, RuntimeError):  # another objective's trial need not have what it reads
        return None


def final_cost(
    trial: FrozenTrial,
    state: TrialState,
    values: Sequence[float] | None,
    cost: Callable[[FrozenTrial], Any],
) -> float | None:
    """Of a trial that is about to be stored. Only a complete one must have what ``cost`` reads."""
    ended = copy.copy(trial)
    ended.state, ended.values, ended.datetime_complete = state, values, datetime.now()
    try:
        return _measured(ended, cost)
    except (TypeError, RuntimeError):
        if state == TrialState.COMPLETE:
            raise
        return None


def _measured(trial: FrozenTrial, cost: Callable[[FrozenTrial], Any]) -> float | None:
    try:
        returned = cost(trial)
    except Exception as error:
        raise RuntimeError(f"the cost function raised {error!r} on trial {trial.number}") from error
    if returned is None:
        return None
    try:
        found = number(f"the cost function's result for trial {trial.number}", returned)
    except ValueError as error:
        raise TypeError(*error.args) from None
    return found if math.isfinite(found) else None
