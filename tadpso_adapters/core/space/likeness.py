"""Which evaluated point stands for one that may never have been evaluated."""

from collections.abc import Sequence

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.space.coordinates import Coordinate
from tadpso_adapters.core.space.positions import Space


def most_alike(coordinates: Sequence[Coordinate], point: Floats, evaluated: Floats) -> int:
    """A row of ``evaluated``, which has the oldest first, and NaN in unused coordinates."""
    space = Space.of(coordinates)
    rows = np.flatnonzero(space.holds(evaluated))
    if not len(rows):
        return len(evaluated) - 1
    offsets = (space.encode(evaluated[rows]) - space.encode(point)) / space.width
    is_shared = ~np.isnan(offsets)
    offsets = np.abs(np.nan_to_num(offsets))
    distances = (offsets**2).sum(axis=1) / np.maximum(is_shared.sum(axis=1), 1)
    distances[~is_shared.any(axis=1)] = np.inf
    other_choices = (offsets[:, space.categorical] > 0).sum(axis=1)
    near = np.flatnonzero(other_choices == other_choices.min())[::-1]
    if distances[near].min() > 1e-24:  # the function may have changed, so trust its later calls
        near = near[: (len(near) + 1) // 2]
    return int(rows[near[distances[near].argmin()]])
