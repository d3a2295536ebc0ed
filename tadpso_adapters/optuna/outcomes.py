"""A finished trial, as the arguments of a tell."""

import math
from typing import Any

from optuna.pruners import WilcoxonPruner
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.optuna.constraints import constraint_row, violation
from tadpso_adapters.optuna.costs import Cost, cost_of
from tadpso_adapters.optuna.internals import innermost_pruner


class OutcomeReader:
    def __init__(self, study: Study | list[int], cost: Cost = None) -> None:
        """For trials without a study it takes the objectives' signs: -1 to maximise."""
        self.signs = (
            study
            if isinstance(study, list)
            else [-1 if d == StudyDirection.MAXIMIZE else 1 for d in study.directions]
        )
        self._steps_are_parts = isinstance(innermost_pruner(study), WilcoxonPruner)
        self._cost = cost
        self._columns = dict[str, int]()

    def read(self, trial: FrozenTrial) -> dict[str, Any]:
        outcome: dict[str, Any] = {"value": math.nan, "violation": violation(trial)}
        outcome["constraints"] = constraint_row(trial, self._columns)
        outcome["cost"] = cost_of(trial, self._cost)
        if trial.state == TrialState.COMPLETE:
            outcome["value"] = [s * v for s, v in zip(self.signs, trial.values, strict=True)]
        if trial.state == TrialState.FAIL or len(self.signs) > 1 or not trial.intermediate_values:
            return outcome
        reports = self._reports(trial)
        mean = sum(reports.values()) / len(reports)
        latest = reports[max(reports)]
        # Steps may count batches, so how far it got goes by the number of reports.
        so_far = {"value": mean if self._steps_are_parts else latest, "stopped_at": len(reports)}
        outcome["parts" if self._steps_are_parts else "curve"] = reports
        return outcome | so_far if trial.state == TrialState.PRUNED else outcome

    def curve_so_far(self, trial: FrozenTrial) -> dict[float, float]:
        """Of a running trial. It is empty unless the steps are those of one learning curve."""
        return {} if self._steps_are_parts or len(self.signs) > 1 else self._reports(trial)

    def _reports(self, trial: FrozenTrial) -> dict[float, float]:
        return {step: self.signs[0] * v for step, v in sorted(trial.intermediate_values.items())}
