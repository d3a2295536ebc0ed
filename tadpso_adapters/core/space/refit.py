"""A value for a coordinate whose range is known only after the point was proposed."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from tadpso_adapters.core.basics.arrays import Rng
from tadpso_adapters.core.space.coordinates import Coordinate
from tadpso_adapters.core.space.positions import Space

_DRAWS, _STEPS = 16, 128


def refit(
    coordinate: Coordinate, value: float | None, rng: Rng, is_untried: Callable[[float], bool]
) -> float:
    """The proposed value, mirrored into the range, or drawn anew if it is far outside or tried."""
    space = Space.of([coordinate])
    near = None if value is None else space.mirrored(np.array([[value]]))
    options = [] if near is None else [space.decode(near).item()]
    if value is not None and options and abs(options[0] - value) <= 1e-12 * abs(value):
        # To the last bit what it would be, had the range been known.
        return value if space.holds(np.array([[value]]))[0] else options[0]
    options += space.decode(space.uniform(rng, _DRAWS))[:, 0].tolist()
    if value is None:
        return options[0]
    return next(filter(is_untried, chain(options, _in_turn(space, rng))), options[0])


def _in_turn(space: Space, rng: Rng) -> Iterator[float]:
    """Neighbouring steps, since draws can miss the last few that are untried."""
    if space.is_discrete:
        start = space.level(space.uniform(rng, 1))
        levels = (start + np.arange(min(space.levels[0], _STEPS))[:, None]) % space.levels
        yield from space.decode(space.at_level(levels))[:, 0].tolist()
