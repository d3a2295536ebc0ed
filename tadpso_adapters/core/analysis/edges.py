"""Ranges that stop short: the best trial is at an end, and the value still improves toward it."""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.analysis.importance import Effect
from tadpso_adapters.core.analysis.regression import Regression
from tadpso_adapters.core.analysis.trials import Layout
from tadpso_adapters.core.basics.arrays import Floats, Mask

_POINTS = 21  # on a line across the range
_NEAR = 0.3  # of the range: how far from the end the best trial may be, if others are nearer
_AT_END = 0.3  # and the model's least value on that line
_SURE = 0.5  # deviations by which the value must be worse in the middle
# And by these shares of the gain so far. The larger is for a coordinate that hardly matters over
# the whole space, as one that only the best branch has, or one that diverged trials overshadow.
_RISE, _LARGE_RISE = 0.01, 0.1
# A value that has levelled off is worse in the middle too. So the last quarter of the range must
# gain this share of what the whole line does, and pass a one-sided test. Its level is 1%, since
# there are many coordinates to be wrong about, but 10% for the one that is known to lead.
_LAST_GAIN, _LAST_SURE, _LEADER_SURE = 0.03, 2.33, 1.28


class Edge(NamedTuple):
    end: str  # "low" or "high"
    line: Effect  # across the range, with all other coordinates as in the best trial


def find_edges(
    layout: Layout,
    model: Regression,
    best: int,
    gain: float,
    matters: Mask,
    lost: Mask,
    leader: int | None,
) -> dict[int, Edge]:
    """For each column with one. ``gain`` is from a typical value to the best.

    ``lost`` marks the trials that failed or were pruned. ``leader`` is a coordinate.
    """
    space = layout.space
    (low, high) = layout.ends()
    found = {}
    # Either of two values is an end, so neither says anything.
    for column in np.flatnonzero(~space.categorical & (space.levels > 2)).tolist():
        places = (layout.used[:, column] - low[column]) / (high[column] - low[column])
        is_low = places[best] < 0.5
        distances = places if is_low else 1 - places
        if not _is_open_end(distances, best, model, lost):
            continue
        line = np.tile(layout.x[best], (_POINTS, 1))
        line[:, column] = np.linspace(low[column], high[column], _POINTS)
        line[:, column] = space.snap(line)[:, column]
        used = layout.conditions.blank(line)
        mean, variance = model.posterior(used)
        values = model.unwarped(mean)
        inward = slice(None, None, 1 if is_low else -1)
        rise = gain * (_RISE if matters[column] else _LARGE_RISE)
        falls = _falls_to_the_end(mean[inward], variance[inward], values[inward], rise)
        sure = _LEADER_SURE if layout.coordinates[column] == leader else _LAST_SURE
        if falls and _is_still_falling(model, used[inward], column, values[inward], sure):
            settings = space.decode(space.clip(line))[:, column]
            found[column] = Edge("low" if is_low else "high", Effect(settings, values))
    return found


def _is_open_end(distances: Floats, best: int, model: Regression, lost: Mask) -> bool:
    """Whether the best trial is at this end, and the outermost two beyond it were not both lost."""
    if not distances[best] <= max(_NEAR, np.fmin.reduce(distances)):
        return False
    beyond = np.flatnonzero(distances < distances[best])
    outermost = beyond[np.argsort(distances[beyond], kind="stable")[:2]]
    is_varied = np.nanmin(distances[model.rows]) < np.nanmax(distances[model.rows])
    return bool(is_varied and not (len(outermost) and lost[outermost].all()))


def _is_still_falling(
    model: Regression, used: Floats, column: int, values: Floats, sure: float
) -> bool:
    """The line begins at the end."""
    quarter = max(_POINTS // 4, int(np.argmax(used[:, column] != used[0, column])))  # or one step
    is_large = values[quarter] - values[0] > _LAST_GAIN * np.ptp(values)
    return bool(is_large) and model.is_worse(used[[quarter, 0]], sure)


def _falls_to_the_end(mean: Floats, variance: Floats, values: Floats, rise: float) -> bool:
    """Each begins at the end. The first two are warped."""
    middle = _POINTS // 2
    return bool(
        mean[: middle + 1].argmin() <= _AT_END * (_POINTS - 1)
        and mean[middle] - mean[0] > _SURE * np.sqrt(variance[middle] + variance[0])
        and values[middle] - values[0] > rise
    )
