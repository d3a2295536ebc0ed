"""What one ask can reach: some coordinates may be fixed, and a cheap constraint may apply."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask, Rng
from tadpso_adapters.core.space.positions import Space

_NEWTON_STEPS = 8
_NUDGE = 1e-7  # for slopes, as a share of the range
_MOST_SLOPES = 200  # coordinates; each costs a call of the constraint
_OVERSHOOT = 1e-12  # as a share of the range: rounding must not leave a point just outside
_LARGEST = 1e100  # of a violation, so that a tag holds a finite number
_TRIES, _BLIND_TRIES = 24, 1000  # with and without a point that is known to be allowed


class Reach(NamedTuple):
    fixed: Floats | None = None  # NaN where free
    constraint: Callable[[Floats], Floats] | None = None  # of a position; allowed at or below 0

    def pin(self, x: Floats) -> Floats:
        return x if self.fixed is None else np.where(np.isnan(self.fixed), x, self.fixed)

    def free(self, space: Space) -> Mask:
        return np.ones(space.dimension, dtype=bool) if self.fixed is None else np.isnan(self.fixed)

    def holds(self, x: Floats) -> Mask:
        """Which rows have the fixed values."""
        if self.fixed is None:
            return np.ones(len(x), dtype=bool)
        return np.logical_not((np.abs(x - self.fixed) > 1e-9 * np.abs(self.fixed)).any(axis=1))

    def allows(self, x: Floats) -> bool:
        return self.constraint is None or bool((self.constraint(x) <= 0).all())

    def violation(self, x: Floats) -> float:
        """The sum of the constraint's values above zero. NaN does not hold."""
        assert self.constraint is not None
        return float(np.fmin(np.maximum(self.constraint(x), 0), _LARGEST).sum())

    def repair(self, space: Space, rng: Rng, x: Floats, anchor: Floats | None) -> Floats:
        """An allowed position near ``x``, or else the nearest miss. ``anchor`` may be allowed."""
        if self.allows(x):
            return x
        x = self.project(space, rng, x)
        if self.allows(x):
            return x
        if anchor is not None and self.allows(anchor := self.pin(anchor)):
            stride = np.linalg.norm((x - anchor) / space.width) / space.dimension**0.5
            for step in range(1, _TRIES + 1):  # back towards it, ever more sideways
                aside = stride * space.reach(anchor) * rng.standard_normal(len(x)) * (step > 1)
                option = anchor + 0.7**step * (x - anchor + aside)
                option = np.where(space.categorical, x if step < 3 else anchor, option)
                option = self.pin(space.snap(space.reflect(option)))
                if (option != anchor).any() and self.allows(option):
                    return option
        for step in range(_BLIND_TRIES):
            option = space.uniform(rng, 1)[0]
            if space.has_unbounded:
                farther = (option - space.centre) * (1 + step // 100) ** 2
                option = space.snap(space.clip(np.where(space.unbounded, x + farther, option)))
            option = self.pin(option)
            if step % 200 == 0:
                option = self.project(space, rng, option)
            if self.allows(option):
                return option
        return x

    def project(self, space: Space, rng: Rng, x: Floats) -> Floats:
        """Newton's steps to the nearest allowed position. A yes-or-no constraint has no slope."""
        assert self.constraint is not None
        movable = ~space.stepped & self.free(space)
        columns = np.flatnonzero(movable)
        values = self.constraint(x)
        if len(columns) > _MOST_SLOPES:
            columns = rng.choice(columns, _MOST_SLOPES, replace=False)
        nudges = _NUDGE * space.reach(x) * np.where(x > space.centre, -1, 1)
        if np.array_equal(self.constraint(x + movable * nudges * rng.random(len(x))), values):
            return x
        met = np.zeros(len(values), dtype=bool)  # so that mending one does not undo another
        for _ in range(_NEWTON_STEPS):
            met |= values > 0
            nudges = np.abs(nudges) * np.where(x > space.centre, -1, 1)
            probes = np.tile(x, (len(columns), 1))
            probes[np.arange(len(columns)), columns] += nudges[columns]
            with np.errstate(invalid="ignore", over="ignore"):
                slopes = (np.array([self.constraint(p) for p in probes]) - values)[:, met].T
            if not np.isfinite(slopes).all() or not np.isfinite(values[met]).all():
                break
            excess = np.maximum(values[met], 0) + _OVERSHOOT / _NUDGE * np.abs(slopes).sum(axis=1)
            for _ in range(2):  # the second time without the coordinates that a bound stops
                moved = x.copy()
                moved[columns] -= np.linalg.lstsq(slopes, excess, rcond=1e-6)[0] * nudges[columns]
                slopes[:, ((space.clip(moved) == x) & (moved != x))[columns]] = 0
            x = space.clip(moved)
            if ((values := self.constraint(x)) <= 0).all():
                break
        return x


ANYWHERE = Reach()
