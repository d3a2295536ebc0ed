"""Where evaluations fail or violate a constraint, as penalties on the model's own scale."""

from collections.abc import Callable

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.surrogate.gaussian_process import Prior, Process

Penalty = Callable[[Floats], Floats]
_SLACK, _VIOLATION_PENALTY = 0.1, 20.0  # in units of the median violation
_FAILURES, _STEPS = Prior(0.0, (-2.0, -1.0, -3.0, -3.0), rate=0.8), 3
_BETTER = 0.85  # the most that the model's squared error may be, as a share of the plain rate's
_TOLERATED, _FAILURE_PENALTY = 0.25, 4.0  # a chance of failure, and the cost of any beyond it


def violation_penalty(z: Floats, violations: Floats, parameters: Floats, owners: Ints) -> Penalty:
    bad = violations > 0
    signed = np.log1p(np.minimum(violations / np.median(violations[bad]), 1e3))
    if not bad.all():
        # How far inside a feasible point lies is unknown; the trend outside estimates it.
        trend = Process(z[bad], signed[bad], parameters, owners).mean(z)
        signed = np.where(bad, signed, np.minimum(trend, -_SLACK))
    process = Process(z, signed, parameters, owners)
    return lambda z: _VIOLATION_PENALTY * np.maximum(process.mean(z), 0)


def failure_penalty(z: Floats, failed: Mask, owners: Ints) -> Penalty | None:
    """None unless the place of a failure predicts it better than their plain rate does."""
    count = int(failed.sum())
    if count < 2:
        return None
    rate, parameters = count / len(z), _FAILURES.parameters(owners[-1] + 1)
    y: Floats = failed.astype(float) - rate
    for _ in range(_STEPS):
        process = Process(z, y, parameters, owners)
        parameters = process.improved_parameters(_FAILURES)
    errors: Floats = failed - np.clip(rate + process.left_out(), 0, 1)
    if errors @ errors > _BETTER * count * (1 - rate):
        return None
    return lambda z: _FAILURE_PENALTY * np.maximum(rate + process.mean(z) - _TOLERATED, 0)
