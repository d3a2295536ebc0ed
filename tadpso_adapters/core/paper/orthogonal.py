"""The two-level orthogonal array (the paper's Algorithm 2) and factor analysis [6]."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask

_HELD_ENTRIES = 2**17


class OrthogonalArray:
    """``size`` rows by ``dimension`` columns. A large one is computed a few rows at a time."""

    def __init__(self, dimension: int) -> None:
        width = dimension.bit_length()
        self.size = 2**width
        bits = (np.arange(self.size)[:, None] >> np.arange(width)) & 1
        # Algorithm 2 in closed form: the parity of (the row's bits, reversed) & (column + 1).
        self._reversed = bits @ 2 ** np.arange(width)[::-1]
        self._parity = bits.sum(axis=1) % 2 == 1
        self._columns = np.arange(1, dimension + 1)
        self._chunk = max(_HELD_ENTRIES // dimension, 1)
        self._whole: Mask | None = None
        if self.size <= self._chunk:
            self._whole = self.rows(np.arange(self.size))
            self._ones = self._whole.astype(float)

    def rows(self, indices: Ints) -> Mask:
        if self._whole is not None:
            return self._whole.take(indices, 0)
        return self._parity[self._reversed[indices, None] & self._columns]

    def best_levels(self, values: Floats, known: Mask | None = None) -> Mask:
        """For each design (a row of ``values``), the level of each column with the lower mean.

        Only ``known`` values count; a column that lacks one of its levels stays at level 0.
        """
        if known is None or known.all():  # balanced, so means compare as sums do
            return 2 * self._sums_at_one(values) <= np.add.reduce(values, 1, keepdims=True)
        total, count = (values * known).sum(axis=1)[:, None], known.sum(axis=1)[:, None]
        sums, counts = self._sums_at_one(values * known), self._sums_at_one(known.astype(float))
        lower = sums * (count - counts) <= (total - sums) * counts
        return lower & (counts > 0) & (counts < count)

    def _sums_at_one(self, values: Floats) -> Floats:
        if self._whole is not None:
            return values @ self._ones
        sums = np.zeros((len(values), len(self._columns)))
        for indices in np.array_split(np.arange(self.size), -(-self.size // self._chunk)):
            sums += values[:, indices] @ self.rows(indices)
        return sums
