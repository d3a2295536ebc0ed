"""Positions as a Gaussian process sees them."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.positions import Space

_HOT = 0.7  # so two choices are as far apart as the ends of a range


class Features:
    """Offsets from ``centre``, zero where a number is unused. A uniform draw has a length of 1.

    A category has a column for each choice among the ``known`` positions, and one for all others.
    So its cost is bounded, however many choices it has. ``owners`` names each column's coordinate.
    """

    def __init__(self, space: Space, conditions: Conditions, known: Floats, centre: Floats) -> None:
        self._conditions, self._spaced = conditions, space.choices.spaced
        self._centre = centre
        self._range = space.reach(centre)
        self.owners = np.arange(space.dimension)
        self._has_choices = space.has_categories
        if self._has_choices:
            ordered = np.sort(np.where(np.isnan(known), -1, known), axis=0)
            is_first = np.diff(ordered, axis=0, prepend=-np.inf) > 0
            listed = np.vstack([np.ones(space.dimension, bool), is_first & space.categorical])
            self.owners, rows = np.nonzero(listed.T)
            self._choices = np.vstack([np.full(space.dimension, np.nan), ordered])[
                rows, self.owners
            ]
            self._firsts = np.flatnonzero(rows == 0)
            self._categorical = space.categorical
        self.is_number = ~space.categorical[self.owners]
        self.used = max(np.count_nonzero(~np.isnan(known)) / max(len(known), 1), 1)
        self.shift: Floats | float = 0.0
        self.unit = (self.used / 12) ** 0.5  # a uniform draw's length, in ranges
        self.scale = np.full(len(self.owners), self.unit)

    def __call__(self, x: Floats) -> Floats:
        return self.of_used(self._conditions.blank(x))

    def of_used(self, x: Floats) -> Floats:
        """Of positions that have NaN where they are unused."""
        unused = np.isnan(x)
        z = np.where(unused, 0, (self._spaced(x) - self._centre) / self._range)
        if self._has_choices:
            hot = _HOT * (np.where(unused, -1, x).take(self.owners, axis=1) == self._choices)
            others = _HOT - np.add.reduceat(hot, self._firsts, axis=1)
            hot[:, self._firsts] = np.where(self._categorical, others, z)
            z = hot
        z -= self.shift
        z /= self.scale
        return z


def spread_out(z: Floats, order: Ints, count: int) -> Ints:
    """At most ``count`` of the rows in ``order``. Those nearest to an earlier one are dropped."""
    if len(order) <= count:
        return order
    return order[np.argsort(-distance_to_earlier(z[order]), kind="stable")[:count]]


def distance_to_earlier(z: Floats) -> Floats:
    """From each row to the nearest before it. Infinite for the first."""
    squares = np.einsum("ij,ij->i", z, z)
    earlier = np.tri(len(z), k=-1, dtype=bool)
    gaps = (squares - 2 * z @ z.T).min(axis=1, where=earlier, initial=np.inf) + squares
    return np.sqrt(np.abs(gaps))
