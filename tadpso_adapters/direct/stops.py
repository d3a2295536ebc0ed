"""The reasons for which a run ends."""

import math
import sys
from typing import Any

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import number, whole_number

SPENT = "the budget is spent"
REACHED = "the target is reached"
STALLED = "the search has stalled: patience has run out without a gain above min_gain"
TIMED_OUT = "the time is up"
CALLED_OFF = "stopped by the callback"
GAVE_UP = "too many points in a row were infeasible"
BY_VALUE = (REACHED, STALLED)  # these do not depend on timing


class Stops:
    """Values are in the swarm's sign, in which lower is better."""

    def __init__(
        self,
        budget: int | None,
        target: Any,
        timeout: Any,
        patience: Any,
        min_gain: Any,
        objectives: int,
        sign: float,
    ) -> None:
        lowest, gain = map(_number_or_nan, (target, min_gain))
        if lowest is not None and math.isnan(lowest):
            raise ValueError(f"target must be a number, not {target!r:.80}")
        if gain is None or not 0 <= gain < math.inf:
            raise ValueError(f"min_gain must be a finite number of 0 or more, not {min_gain!r:.80}")
        if gain and patience is None:
            raise ValueError("min_gain needs patience, the evaluations to wait for such a gain")
        for name, value in ("target", target), ("patience", patience):
            if value is not None and objectives > 1:
                raise ValueError(f"{name} needs one objective; with several, stop from a callback")
        self._target = None if lowest is None else sign * lowest
        self._patience = None if patience is None else whole_number("patience", patience)
        self.budget = budget or sys.maxsize
        self.timeout, self.sign = read_seconds("timeout", timeout), sign
        self._min_gain = gain
        self.reads_values = self._target is not None or self._patience is not None
        self.start(math.inf)

    def start(self, best: float) -> None:
        self._to_beat = best - self._min_gain
        self._waited = 0

    def is_reached(self, value: float) -> bool:
        return self._target is not None and value <= self._target

    def reason(self, values: Floats, is_noisy: bool) -> str:
        """Takes the next values. Empty if the run goes on. A noisy value reaches no target."""
        if self._target is not None and not is_noisy and (values <= self._target).any():
            return REACHED
        if self._patience is None:
            return ""
        self._waited += len(values)
        for row in (values < self._to_beat).nonzero()[0].tolist():
            if values[row] < self._to_beat:
                self._to_beat, self._waited = values[row] - self._min_gain, len(values) - row - 1
        return STALLED if self._waited >= self._patience else ""


def read_seconds(name: str, value: Any) -> float:
    """Infinity for None."""
    seconds = _number_or_nan(value)
    if seconds is not None and not seconds > 0:
        raise ValueError(f"{name} must be a positive number of seconds, not {value!r:.80}")
    return seconds or math.inf


def _number_or_nan(value: Any) -> float | None:
    try:
        return None if value is None else number("value", value)
    except (TypeError, ValueError):
        return math.nan
