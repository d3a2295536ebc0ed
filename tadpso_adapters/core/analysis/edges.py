"""Ranges that stop short: the best trial is at an end, and the value still improves toward it."""

import numpy as np

from tadpso_adapters.core.analysis.regression import Regression
from tadpso_adapters.core.analysis.trials import Layout
from tadpso_adapters.core.basics.arrays import Mask

_POINTS = 21  # on a line across the range
_NEAR = 0.15  # of the range: how far from the end the best trial may be, if others are nearer
_AT_END = 0.1  # and the model's least value on that line
_SURE = 1.0  # deviations by which the value must be worse in the middle
# And by these shares of the gain so far. The larger is for a coordinate that hardly matters over
# the whole space, as one that only the best branch has, or one that diverged trials overshadow.
_RISE, _LARGE_RISE = 0.03, 0.1


def find_edges(
    layout: Layout, model: Regression, best: int, gain: float, matters: Mask
) -> dict[int, str]:
    """The end to widen, for each such column. ``gain`` is from a typical value to the best."""
    space, (low, high), found = layout.space, layout.ends(), {}
    # Either of two values is an end, so neither says anything.
    for column in np.flatnonzero(~space.categorical & (space.levels > 2)).tolist():
        places = (layout.used[:, column] - low[column]) / (high[column] - low[column])
        place, distances = places[best], places if places[best] < 0.5 else 1 - places
        is_outermost = distances[best] <= max(_NEAR, np.fmin.reduce(distances))
        if not is_outermost or np.nanmin(places[model.rows]) == np.nanmax(places[model.rows]):
            continue
        end, start, stop = ("low", low, high) if place < 0.5 else ("high", high, low)
        line = np.tile(layout.x[best], (_POINTS, 1))
        line[:, column] = np.linspace(start[column], stop[column], _POINTS)
        mean, variance = model.posterior(layout.conditions.blank(space.snap(line)))
        middle = _POINTS // 2
        at_end, inside = model.unwarped(mean[[0, middle]])
        if (
            mean[: middle + 1].argmin() <= _AT_END * (_POINTS - 1)
            and mean[middle] - mean[0] > _SURE * np.sqrt(variance[middle] + variance[0])
            and inside - at_end > gain * (_RISE if matters[column] else _LARGE_RISE)
        ):
            found[column] = end
    return found
