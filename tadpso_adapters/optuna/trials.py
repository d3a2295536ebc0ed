"""A study's finished trials, as the arrays that the analysis reads."""

from collections.abc import Sequence

import numpy as np
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.analysis.reports import Reports
from tadpso_adapters.core.analysis.trials import Trials
from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.optuna.constraints import CONSTRAINTS_KEY, Coverage, violation
from tadpso_adapters.optuna.parameters import SearchSpace


def finished_trials(study: Study) -> list[FrozenTrial]:
    return [trial for trial in study.get_trials(deepcopy=False) if trial.state.is_finished()]


def signs_of(study: Study) -> list[int]:
    """The factor that makes each objective one to minimize."""
    return [-1 if direction == StudyDirection.MAXIMIZE else 1 for direction in study.directions]


def read_trials(
    finished: Sequence[FrozenTrial], signs: Sequence[int], target: Floats | None = None
) -> tuple[SearchSpace, Trials]:
    """Where a range or a list of choices has changed, the space holds all that it ever was.

    ``target`` has a value for each trial, to take in place of the objectives and their reports.
    """
    space = SearchSpace()
    for trial in finished:
        space.include(trial.distributions)
    space.sort()
    points = np.array([space.point(trial.params) for trial in finished], dtype=float)
    points = points.reshape(len(finished), len(space.names))
    pruned = np.array([trial.state == TrialState.PRUNED for trial in finished], dtype=bool)
    if target is None:
        unknown = [np.nan] * len(signs)
        values = [t.values if t.state == TrialState.COMPLETE else unknown for t in finished]
        told = np.array(values, dtype=float).reshape(len(finished), len(signs)) * signs
    else:
        told = target[:, None]
    has_reports = target is None and len(signs) == 1
    reports = [_reports(t.intermediate_values if has_reports else {}, signs[0]) for t in finished]
    feasible = _known_feasible(finished)
    return space, Trials(space.coordinates, points, told, reports, pruned, feasible)


def _reports(by_step: dict[int, float], sign: int) -> Reports:
    steps, values = np.array(sorted(by_step.items()), dtype=float).reshape(-1, 2).T
    return Reports(steps, sign * values)


def _known_feasible(finished: Sequence[FrozenTrial]) -> Mask:
    coverage = Coverage(any(CONSTRAINTS_KEY in trial.system_attrs for trial in finished))
    for trial in finished:
        if trial.state == TrialState.COMPLETE:
            coverage.note(trial, is_ours=False)
    return np.array([not violation(t) and coverage.is_measured(t) for t in finished], dtype=bool)
