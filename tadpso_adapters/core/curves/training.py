"""One evaluation's learning curve, in a bounded number of reports."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract.outcomes import Curve

DIVERGED = 1e100  # stands for a report of NaN, or of anything as large
_ALL_KEPT = 200  # reports; of later ones, one is kept each time that their count grows by 1%
_COUNTS = np.r_[1:_ALL_KEPT, np.floor(_ALL_KEPT * 1.01 ** np.arange(2000))]


class Training(NamedTuple):
    """Lower values are better."""

    steps: Floats
    values: Floats
    point: Floats  # its parameters as numbers, with NaN where one is unused
    final: float = math.nan  # NaN if it was cut short, or is still running
    is_feasible: bool = True

    @property
    def is_whole(self) -> bool:
        return not math.isnan(self.final)

    @property
    def counts(self) -> Floats:
        """How many reports had been made at each of those that were kept."""
        return _COUNTS[: len(self.steps)]

    @property
    def reports(self) -> float:
        return float(_COUNTS[len(self.steps) - 1])


def as_curve(steps: Floats, values: Floats) -> Curve:
    """From reports in order. Where several become one, that is the best of them, or the last."""
    values = np.where(np.abs(values) < DIVERGED, values, DIVERGED)
    if len(steps) <= _ALL_KEPT:
        return steps, values, True
    starts = np.r_[0, _COUNTS[len(steps) - 1 > _COUNTS]].astype(np.int64)
    lowest = np.minimum.reduceat(values[:-1], starts)
    return steps[np.r_[starts[1:] - 1, -2, -1]], np.r_[lowest, values[-1]], True


def best_and_latest(whole: Sequence[Training], count: int) -> list[Training]:
    """At most ``count`` whole trainings: the best feasible ones, and as many of the latest."""
    if len(whole) <= count:
        return list(whole)
    ranked = sorted(range(len(whole)), key=lambda i: (not whole[i].is_feasible, whole[i].final))
    chosen = {*ranked[: count // 2], *range(len(whole) - count // 2, len(whole))}
    return [whole[index] for index in sorted(chosen)]
