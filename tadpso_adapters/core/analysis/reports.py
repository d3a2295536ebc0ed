"""What the reports of a pruned trial say of its final value, as far as complete trials bear out.

No storage keeps the pruner, so nothing here depends on which one stopped the trials.
"""

from collections.abc import Sequence
from itertools import compress
from typing import Literal, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask

# How an objective turns its reports into its value.
Reading = Literal["last", "best", "mean"]
_READINGS: tuple[Reading, ...] = "last", "best", "mean"
_MOSTLY = 0.8  # of the complete trials
_FEWEST_WITNESSES, _MOST_WITNESSES = 6, 200  # complete trials that check a forecast
_SKILL = 0.5  # the share of their variance that it must predict, each one being left out in turn


class Reports(NamedTuple):
    """Of one trial, in the order of the steps. Lower values are better."""

    steps: Floats
    values: Floats

    def read(self, reading: Reading) -> float:
        finite = self.values[np.isfinite(self.values)]
        if not len(finite):
            return np.nan
        if reading == "mean":
            return float(np.sum(finite / len(finite)))
        return float(finite.min() if reading == "best" else finite[-1])

    def as_far_as(self, other: "Reports", reading: Reading) -> float:
        """The reading, had this trial been stopped like ``other``.

        A mean is over folds or instances, which may come in any order.
        """
        if reading != "mean":
            count = self.steps.searchsorted(other.steps[-1], "right")
            return Reports(self.steps[:count], self.values[:count]).read(reading)
        shared = np.isin(self.steps, other.steps)
        is_comparable = shared.sum() == len(other.steps)
        return Reports(other.steps, self.values[shared]).read(reading) if is_comparable else np.nan


def find_reading(reports: Sequence[Reports], values: Floats) -> Reading | None:
    """The reading that gives the complete trials' values. None if they report another metric."""
    rows = [row for row in np.flatnonzero(np.isfinite(values)) if len(reports[row].steps)]
    for reading in _READINGS if rows else ():
        read = [reports[row].read(reading) for row in rows]
        if np.isclose(read, values[rows], rtol=1e-6, atol=0).mean() >= _MOSTLY:
            return reading
    return None


def have_diverged(reports: Sequence[Reports], complete: Mask) -> Mask:
    """Whose last report is not finite, unless a complete trial had such a placeholder there."""
    blanks = (steps[~np.isfinite(values)] for steps, values in compress(reports, complete))
    placeholders = set[float]().union(*blanks)
    return np.array(
        [len(s) and not np.isfinite(v[-1]) and s[-1] not in placeholders for s, v in reports], bool
    )


def have_all_steps(reports: Sequence[Reports], complete: Mask) -> Mask:
    """Who reported as much as every complete trial. None did if trainings differ in length."""
    extents = [(len(steps), steps[-1] if len(steps) else 0) for steps, _ in reports]
    whole = max(extents, default=(0, 0))
    has_all = np.array([extent == whole for extent in extents], dtype=bool)
    return has_all & bool(whole[0] and has_all[complete].all())


def checked_forecast(
    own: Reports, reports: Sequence[Reports], values: Floats, witnesses: Ints, reading: Reading
) -> tuple[float, float] | None:
    """A final value and its deviation, from where the ``witnesses`` stood at the same point."""
    witnesses = witnesses[:_MOST_WITNESSES]
    then = np.array([reports[row].as_far_as(own, reading) for row in witnesses])
    then, finals = then[np.isfinite(then)], values[witnesses][np.isfinite(then)]
    if len(then) < _FEWEST_WITNESSES or np.isnan(now := own.read(reading)):
        return None
    return (_of_a_mean if reading == "mean" else _of_a_curve)(now, then, finals)


def _of_a_mean(now: float, then: Floats, finals: Floats) -> tuple[float, float]:
    """Some folds or instances are a sample of all. The witnesses show how much harder they are."""
    offsets = finals - then
    return float(now + offsets.mean()), float(offsets.std(ddof=1))


def _of_a_curve(now: float, then: Floats, finals: Floats) -> tuple[float, float] | None:
    """None if no witness was as far behind, or if their standing did not predict their end."""
    if not then.min() <= now <= then.max():
        return None
    x, y = _LogGaps(then), _LogGaps(finals)
    if (line := _checked_line(x.of(then), y.of(finals))) is None:
        return None
    slope, intercept, error = line
    low, middle, high = y.inverse(slope * x.of(now) + intercept + error * np.array([-1, 0, 1]))
    return float(np.clip(middle, finals.min(), finals.max())), float(high - low) / 2


def _checked_line(x: Floats, y: Floats) -> tuple[float, float, float] | None:
    """Its slope, intercept and error by leave-one-out (Allen, 1974), if that error is small."""
    if not (np.ptp(x) and np.ptp(y)):
        return None
    slope, intercept = np.polyfit(x, y, 1)
    leverage = (1 + (x - x.mean()) ** 2 / x.var()) / len(x)
    squared_error = np.mean(((y - slope * x - intercept) / (1 - leverage).clip(1e-9)) ** 2)
    is_sound = leverage.max() < 1 - 1e-9 and squared_error <= (1 - _SKILL) * y.var()
    return (slope, intercept, squared_error**0.5) if is_sound else None


class _LogGaps:
    """A scale on which a few very bad values do not decide a fit."""

    def __init__(self, values: Floats) -> None:
        self._least, self._knee = values.min(), gap_quantile(values, 0.75)

    def of(self, values: Floats | float) -> Floats:
        return np.asarray(np.log(values - self._least + self._knee) - np.log(self._knee))

    def inverse(self, logs: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(self._least + self._knee * np.expm1(logs))


def gap_quantile(values: Floats, share: float) -> float:
    """Of the gaps to the best that are not zero. 1 if all values tie."""
    gaps = values[values > values.min()] - values.min()
    return float(np.quantile(gaps, share, method="lower")) if len(gaps) else 1.0
