"""The two-level orthogonal array (the paper's Algorithm 2) and factor analysis [6]."""

import numpy as np

from tadpso_adapters.core.arrays import Floats, Ints, Mask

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

    def rows(self, indices: Ints) -> Mask:
        if self._whole is not None:
            return self._whole.take(indices, axis=0)
        return self._parity[self._reversed[indices, None] & self._columns]

    def best_levels(self, values: Floats, known: Mask | None = None) -> Mask:
        """For each design (a row of ``values``), the level of each column with the lower mean.

        Only ``known`` values count; a column that lacks one of its levels stays at level 0.
        """
        weights = np.ones(values.shape) if known is None else known.astype(float)
        both = np.concatenate([values * weights, weights])
        at_one = np.zeros((len(both), len(self._columns)))
        for start in range(0, self.size, self._chunk):
            indices = np.arange(start, min(start + self._chunk, self.size))
            at_one += both[:, indices] @ self.rows(indices)
        at_zero = both.sum(axis=1, keepdims=True) - at_one
        n = len(values)
        lower = at_one[:n] * at_zero[n:] <= at_zero[:n] * at_one[n:]
        return lower & (at_one[n:] * at_zero[n:] > 0)
