"""Array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Scores = NDArray[np.complex128]  # see contract/ranking.py
Rng = np.random.Generator
