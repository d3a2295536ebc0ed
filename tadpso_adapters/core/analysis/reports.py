"""What the reports of a pruned trial say of its final value.

No storage keeps the pruner, so nothing here depends on which one stopped the trials. A learning
curve that was cut short gets no forecast: even one that the complete trials bear out takes a slow
start for a poor end, and so gives an effect to parameters that only set the pace.
"""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Literal, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask

# How an objective turns its reports into its value.
Reading = Literal["last", "best", "mean"]
_READINGS: tuple[Reading, ...] = "last", "best", "mean"
_MOSTLY = 0.8  # of the complete trials
_FEWEST_WITNESSES, _MOST_WITNESSES = 5, 200  # complete trials that check an estimate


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

    def mean_at(self, steps: Floats) -> float:
        """NaN unless it has them all."""
        shared = np.isin(self.steps, steps)
        has_all = shared.sum() == len(steps)
        return Reports(steps, self.values[shared]).read("mean") if has_all else np.nan


def find_reading(reports: Sequence[Reports], values: Floats) -> Reading | None:
    """The reading that gives the complete trials' values. None if they report another metric."""
    finite = np.flatnonzero(np.isfinite(values)).tolist()
    rows = [row for row in finite if len(reports[row].steps)]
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


def whole_mean(
    own: Reports, reports: Sequence[Reports], values: Floats, witnesses: Ints
) -> tuple[float, float]:
    """From a mean over some folds or instances: the mean over all, and its deviation, or NaN.

    The ``witnesses`` had them all, and show how much harder these ones are, and how evenly so.
    """
    witnesses = witnesses[:_MOST_WITNESSES]
    offsets = values[witnesses] - [reports[row].mean_at(own.steps) for row in witnesses]
    if len(offsets := offsets[np.isfinite(offsets)]) < _FEWEST_WITNESSES:
        return np.nan, 0.0
    offset = float(np.sum(offsets / len(offsets)))  # no sum or square may overflow
    return own.read("mean") + offset, math.hypot(*(offsets - offset)) / math.sqrt(len(offsets) - 1)
