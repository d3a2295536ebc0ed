"""References for YAHPO Gym, from a random sample and a local search in every branch."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.problems.problem import Floats
from benchmarks.problems.yahpo.scenarios import SCENARIOS
from benchmarks.problems.yahpo.surrogate import find_surrogate

_SAMPLE = 4000
_STARTS = 24  # shared among the branches
_ROUNDS = ((_STARTS, 16, 10), (6, 20, 16), (2, 40, 24))  # points kept, steps, moves a step
# An instance tells nothing if 300 random trials can be expected to reach its ceiling.
_CEILING_SHARE, _CEILING_GAP = 1 / 300, 1e-6


def tasks() -> list[dict[str, Any]]:
    return [
        {"suite": suite, "function": instance}
        for suite in SCENARIOS
        for instance in find_surrogate(suite).instances
    ]


def measure(suite: str, function: str) -> dict[str, Any]:
    surrogate = find_surrogate(suite)
    space, rng = surrogate.space, np.random.default_rng(0)

    def errors_at(points: Floats) -> Floats:
        return surrogate.predict(function, space.from_unit(points))[:, 0]

    points = rng.random((_SAMPLE, len(space.parameters)))
    errors = errors_at(points)
    median = float(np.median(errors))
    informative = np.quantile(errors, _CEILING_SHARE) - errors.min() > _CEILING_GAP

    columns = space.from_unit(points)
    parents = np.nan_to_num([np.zeros(_SAMPLE), *(columns[name] for name in space.parents)], nan=-1)
    branches = np.unique(parents.T, axis=0, return_inverse=True)[1].ravel()
    order, count = np.argsort(errors), branches.max() + 1
    each = max(_STARTS // count, 2)
    starts = np.concatenate([order[branches[order] == branch][:each] for branch in range(count)])
    points, errors = points[starts], errors[starts]
    movable = np.array([parameter.name not in space.parents for parameter in space.parameters])
    for kept, steps, moves in _ROUNDS:
        best = np.argsort(errors)[:kept]
        points, errors = points[best], errors[best]
        _descend(errors_at, points, errors, movable, steps, moves, rng)
    best_error = float(errors.min())
    return {"best": best_error, "median": median, "informative": "yes" if informative else "no"}


def _descend(
    errors_at: Callable[[Floats], Floats],
    points: Floats,
    errors: Floats,
    movable: Any,
    steps: int,
    moves: int,
    rng: np.random.Generator,
) -> None:
    """Improves each point in place, by moves of every length in a few coordinates or in many."""
    shape, each = (len(points), moves, points.shape[1]), np.arange(len(points))
    for _ in range(steps):
        lengths = 10 ** rng.uniform(-2.3, 0, (*shape[:2], 1))
        moved = movable & (rng.random(shape) < rng.uniform(0.15, 1, (*shape[:2], 1)))
        tried = np.clip(points[:, None] + moved * lengths * rng.standard_normal(shape), 0, 1)
        found = errors_at(tried.reshape(-1, shape[2])).reshape(shape[:2])
        pick = found.argmin(axis=1)
        better = found[each, pick] <= errors
        points[better], errors[better] = tried[each, pick][better], found[each, pick][better]
