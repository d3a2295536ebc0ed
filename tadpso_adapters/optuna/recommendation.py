"""The parameters to recommend, from a mirror that has caught up."""

import math
from typing import Any

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.space.likeness import most_alike
from tadpso_adapters.optuna.constraints import violation
from tadpso_adapters.optuna.internals import first_enqueued
from tadpso_adapters.optuna.mirror import StudyMirror


def recommendation(mirror: StudyMirror, noisy: bool) -> dict[str, Any]:
    sign = mirror.outcomes.signs[0]
    coverage = mirror.coverage
    finished = sorted(mirror.finished, key=lambda trial: trial.number)
    complete = [trial for trial in finished if trial.state == TrialState.COMPLETE]
    usable = [t for t in complete if sign * t.values[0] < math.inf and not violation(t)]
    unmeasured = {t.number: t for t in usable if not coverage.is_measured(t)}
    feasible = [trial for trial in usable if trial.number not in unmeasured]
    if not feasible:
        hint = f": the constraints of {len(unmeasured)} were never measured" if unmeasured else ""
        raise ValueError(f"no feasible trial has been completed yet{hint}")
    # The swarm may take those for feasible, and then its belief is worth nothing.
    is_misled = unmeasured and (
        mirror.is_outdated or not all(map(coverage.is_behind, unmeasured.values()))
    )
    believed = _believed(mirror, feasible) if noisy and not is_misled else None
    return believed or dict(min(feasible, key=lambda trial: sign * trial.values[0]).params)


def _believed(mirror: StudyMirror, feasible: list[FrozenTrial]) -> dict[str, Any] | None:
    swarm, space = mirror.swarm, mirror.space
    if swarm is None or not swarm.best_is_feasible:
        return None
    start = first_enqueued(feasible)
    if (x := swarm.recommend(start and space.point(start.params, clip=True))) is None:
        return None
    used = swarm.used(x)
    points = np.array([space.point(trial.params, clip=True) for trial in feasible])
    alike = feasible[most_alike(space.coordinates, used, points)]
    # Where no choice or integer decides which names a trial has, the most alike one shows it.
    names = space.names
    wanted = alike.params.keys() | {names[index] for index in swarm.switched}
    dormant = {name: alike.params[name] for name in alike.params.keys() - set(names)}
    return {name: value for name, value in space.params(used).items() if name in wanted} | dormant
