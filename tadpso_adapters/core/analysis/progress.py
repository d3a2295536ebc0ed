"""Whether more trials are likely to help."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask

_FEWEST_TRIALS, _LEADERS = 20, 8
_LITTLE = 0.03  # of the gain so far


def is_settled(values: Floats, eligible: Mask, gain: float) -> bool | None:
    """Whether the later half of the trials gained little, and the leading ones are close together.

    A search that is merely unlucky shows the first sign too, but its best trial stands alone.
    ``gain`` is from a typical value to the best. None if there are too few trials to say.
    """
    if len(values) < _FEWEST_TRIALS or eligible.sum() < _LEADERS:
        return None
    values = np.where(eligible, values, np.inf)
    halfway, last_leader = values[: len(values) // 2].min(), np.sort(values)[_LEADERS - 1]
    return bool(max(halfway, last_leader) - values.min() <= _LITTLE * gain)
