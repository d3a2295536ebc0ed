"""Array types, and a quick way to draw a few integers."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Scores = NDArray[np.complex128]  # see contract/ranking.py
Rng = np.random.Generator


def integers(rng: Rng, low: int, high: int, count: int) -> Ints:
    """The draws of ``rng.integers``, whose reading of a size takes as long as four of them."""
    if 0 < count < 4:
        return np.array([rng.integers(low, high) for _ in range(count)])
    return rng.integers(low, high, count)
