"""Values on a scale that a smooth model can fit, whatever the outliers and the units."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats

_LARGEST_JUMP = np.log(10)


def warped(values: Floats, linear_up_to: float, quantile: float = 0.5) -> Floats:
    """Gaps to the best go by logarithm beyond ``linear_up_to`` times their median."""
    halves = np.maximum(values, -1.7e308) / 2  # so that no difference overflows
    gaps = halves - halves.min()
    result, behind = np.zeros(len(values)), gaps > 0
    if behind.any():
        logs, order = np.unique(np.log(gaps[behind]), return_inverse=True)
        # Limiting each jump makes a loss of 1e30 merely the worst value.
        logs[1:], logs[0] = np.minimum(logs[1:] - logs[:-1], _LARGEST_JUMP).cumsum(), 0
        logs = logs[order]
        middle = np.sort(logs)[int(quantile * len(logs))]
        result[behind] = np.logaddexp(0, logs - middle - np.log(linear_up_to))
    result -= result.mean()
    return result / (np.sqrt(result @ result / len(result)) or 1)


def unwarped(y: Floats, known: Floats, values: Floats) -> Floats:
    """Back in the units of ``values``, which were warped to ``known``. Linear below the best."""
    known, values = np.sort(known), np.clip(np.sort(values), -1e300, 1e300)
    third = min(max(len(known) // 3, known.searchsorted(known[0], "right")), len(known) - 1)
    slope = (values[third] - values[0]) / max(known[third] - known[0], 1e-6)
    return np.interp(y, known, values) + slope * np.minimum(y - known[0], 0)
