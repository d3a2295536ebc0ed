"""Output warping: values on a scale that a smooth model can fit, whatever their units."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.surrogate import normal

_LARGEST_JUMP = np.log(10)


def warped(values: Floats, linear_up_to: float) -> Floats:
    """Gaps to the best go by logarithm beyond ``linear_up_to`` times their median."""
    halves = np.maximum(values, -1.7e308) / 2  # so that no difference overflows
    gaps = halves - halves.min()
    result = np.zeros(len(values))
    behind = gaps > 0
    if behind.any():
        logs, order = np.unique(np.log(gaps[behind]), return_inverse=True)
        # Limiting each jump makes a loss of 1e30 merely the worst value.
        logs[1:], logs[0] = np.minimum(logs[1:] - logs[:-1], _LARGEST_JUMP).cumsum(), 0
        middle = logs[len(logs) // 2]  # of the distinct values, so that a plateau sets no scale
        result[behind] = np.logaddexp(0, logs[order] - middle - np.log(linear_up_to))
    return standardised(result)


def compressed(constraint: Floats) -> Floats:
    """In multiples of its median size, and by logarithm beyond that. Zero stays zero."""
    unit = min(np.median(np.abs(constraint[np.abs(constraint) > 0])), 1e300)
    return np.arcsinh((constraint / unit).clip(-1e3, 1e3))


def standardised(values: Floats) -> Floats:
    centred = values - values.mean()
    return centred / (np.sqrt(centred @ centred / len(values)) or 1)


def normal_scores(values: Floats) -> Floats:
    """The normal quantile of each value's rank: the Gaussian copula of Salinas et al. (2020)."""
    ordered = np.sort(values)
    ranks = ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right")
    return normal.quantile(ranks / (2 * len(values)))


def unwarped(y: Floats, known: Floats, values: Floats) -> Floats:
    """Back in the units of ``values``, which were warped to ``known``. Linear below the best."""
    known = np.sort(known)
    values = np.clip(np.sort(values), -1e300, 1e300)
    third = min(max(len(known) // 3, known.searchsorted(known[0], "right")), len(known) - 1)
    slope = (values[third] - values[0]) / max(known[third] - known[0], 1e-6)
    return np.interp(y, known, values) + slope * np.minimum(y - known[0], 0)
