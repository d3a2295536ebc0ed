"""A value for a coordinate whose range is known only after the point was proposed."""

from collections.abc import Callable

import numpy as np

from tadpso_adapters.core.basics.arrays import Rng
from tadpso_adapters.core.space.coordinates import Coordinate
from tadpso_adapters.core.space.positions import Space

_DRAWS = 16


def refit(
    coordinate: Coordinate, value: float | None, rng: Rng, is_untried: Callable[[float], bool]
) -> float:
    """The proposed value, mirrored into the range, or drawn anew if it is far outside or tried."""
    space = Space.of([coordinate])
    near = None if value is None else space.mirrored(np.array([[value]]))
    options = space.decode(space.uniform(rng, _DRAWS))[:, 0].tolist()
    if value is None:
        return options[0]
    if near is not None:
        first = space.decode(near).item()
        if abs(first - value) <= 1e-12 * abs(value):
            return first
        options.insert(0, first)
    return next(filter(is_untried, options), options[0])
