"""A study's finished trials, as the arrays that the analysis reads."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.analysis.trials import Trials
from tadpso_adapters.core.basics.arrays import Mask
from tadpso_adapters.optuna.constraints import CONSTRAINTS_KEY, Coverage, violation
from tadpso_adapters.optuna.parameters import SearchSpace


def finished_trials(study: Study) -> list[FrozenTrial]:
    return [trial for trial in study.get_trials(deepcopy=False) if trial.state.is_finished()]


def read_trials(
    finished: Sequence[FrozenTrial], results: Sequence[dict[str, Any]], objectives: int
) -> tuple[SearchSpace, Trials]:
    """Where a range or a list of choices has changed, the space holds all that it ever was."""
    space = SearchSpace()
    for trial in finished:
        space.include(trial.distributions)
    space.sort()
    points = np.array([space.point(trial.params) for trial in finished], dtype=float)
    points = points.reshape(len(finished), len(space.names))
    pruned = np.array([trial.state == TrialState.PRUNED for trial in finished], dtype=bool)
    feasible = _known_feasible(finished)
    return space, Trials(space.coordinates, points, results, pruned, feasible, objectives)


def _known_feasible(finished: Sequence[FrozenTrial]) -> Mask:
    coverage = Coverage(any(CONSTRAINTS_KEY in trial.system_attrs for trial in finished))
    for trial in finished:
        if trial.state == TrialState.COMPLETE:
            coverage.note(trial, is_ours=False)
    return np.array([not violation(t) and coverage.is_measured(t) for t in finished], dtype=bool)
