"""A finished trial, as the arguments of a tell."""

import math
from typing import Any

from optuna.pruners import WilcoxonPruner
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.optuna.constraints import constraint_row, violation
from tadpso_adapters.optuna.costs import Cost, cost_of


class OutcomeReader:
    def __init__(self, study: Study | list[int], cost: Cost = None) -> None:
        """For trials without a study it takes the objectives' signs: -1 to maximise."""
        self.signs = (
            study
            if isinstance(study, list)
            else [-1 if d == StudyDirection.MAXIMIZE else 1 for d in study.directions]
        )
        self._steps_are_parts = isinstance(getattr(study, "pruner", None), WilcoxonPruner)
        self._cost, self._columns = cost, dict[str, int]()

    def read(self, trial: FrozenTrial) -> dict[str, Any]:
        outcome: dict[str, Any] = {"value": math.nan, "violation": violation(trial)}
        outcome["constraints"] = constraint_row(trial, self._columns)
        outcome["cost"] = cost_of(trial, self._cost)
        if trial.state == TrialState.COMPLETE:
            outcome["value"] = [s * v for s, v in zip(self.signs, trial.values, strict=True)]
        if trial.state == TrialState.FAIL or len(self.signs) > 1 or not trial.intermediate_values:
            return outcome
        reports = {step: self.signs[0] * v for step, v in sorted(trial.intermediate_values.items())}
        if self._steps_are_parts:
            so_far = {"value": sum(reports.values()) / len(reports), "stopped_at": len(reports)}
        else:
            so_far = {"value": reports[max(reports)], "stopped_at": max(reports)}
        outcome["parts" if self._steps_are_parts else "curve"] = reports
        return outcome | so_far if trial.state == TrialState.PRUNED else outcome
