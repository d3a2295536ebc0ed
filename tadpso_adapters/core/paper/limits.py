"""The box and the speed limit, which every flight is held against."""

from typing import Literal

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask, Rng
from tadpso_adapters.core.space.positions import Space

Boundary = Literal["fly", "clip", "reflect", "wrap", "random"]

_MOST_REPEATED = 2**13  # numbers in a population, beyond which broadcasting costs nothing extra


class Limits:
    """Each is repeated for every particle: on small arrays, broadcasting doubles NumPy's time."""

    def __init__(self, space: Space, size: int, vmax: float) -> None:
        self._space, self._vmax = space, vmax
        rows = np.array([space.low, space.high, -(vmax * space.width), vmax * space.width])
        table = rows[:, None].repeat(size if size * space.dimension <= _MOST_REPEATED else 1, 1)
        self._low, self._high, self._slowest, self._fastest = table
        self._inner = float(space.low.max()), float(space.high.min())

    def limit_speed(self, x: Floats, v: Floats) -> None:
        """In place."""
        if self._space.has_unbounded:
            most = self._vmax * self._space.reach(x)
            least = -most
        else:
            least, most = self._slowest[: len(v)], self._fastest[: len(v)]
        np.minimum(np.maximum(v, least, out=v), most, out=v)

    def holds(self, x: Floats) -> bool:
        """Where all coordinates share their bounds, two extremes tell in a third of the time."""
        if x.item(x.argmin()) >= self._inner[0] and x.item(x.argmax()) <= self._inner[1]:
            return True
        return not np.count_nonzero(self.outside(x))

    def outside(self, x: Floats) -> Mask:
        outside = x < self._low[: len(x)]
        outside |= x > self._high[: len(x)]
        return outside

    def bring_back(self, boundary: Boundary, rng: Rng, x: Floats, v: Floats) -> None:
        """Puts the coordinates that left the box into it, in place. Not for the rule "fly"."""
        space = self._space
        if not np.count_nonzero(outside := self.outside(x)):
            return
        if boundary == "clip":
            x[:], v[outside] = space.clip(x), 0
            return
        # A coordinate that is open at one side has no other end, and no uniform draw.
        mirrored = outside if boundary == "reflect" else outside & space.unbounded
        if boundary == "wrap":
            np.putmask(
                x, outside & ~mirrored, space.clip(space.low + (x - space.low) % space.width)
            )
        elif boundary == "random":
            np.putmask(x, outside & ~mirrored, space.uniform(rng, len(x)))
        np.putmask(x, mirrored, space.reflect(x))
        v[mirrored] *= -1
