"""One evaluation's learning curve, in a bounded number of reports."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.contract.outcomes import Curve
from tadpso_adapters.core.space.positions import Space

DIVERGED = 1e100  # stands for a report of NaN, or of anything as large
_ALL_KEPT = 200  # reports; of later ones, one is kept each time that their count grows by 1%
_COUNTS = np.r_[1:_ALL_KEPT, np.floor(_ALL_KEPT * 1.01 ** np.arange(2000))]
_MOST_WHOLE = 24  # trainings that a model learns from, which bounds its cost


class Training(NamedTuple):
    """Lower values are better."""

    steps: Floats
    values: Floats
    point: Floats  # its parameters, with NaN where one is unused
    final: float = math.nan  # NaN if it was cut short, or is still running
    is_feasible: bool = True

    @property
    def is_whole(self) -> bool:
        return not math.isnan(self.final)

    @property
    def is_measured(self) -> Mask:
        """For each report. People also report NaN for a step without a validation."""
        return self.values < DIVERGED


class Parameters(NamedTuple):
    """What the entries of a training's point mean."""

    is_choice: Mask  # the index of a choice that is no number, such as a family of models
    values: Floats  # for each numeric choice, the number at each index; otherwise a row of NaN

    @classmethod
    def of(cls, space: Space) -> "Parameters":
        return cls(*space.choice_table())

    @classmethod
    def plain(cls, is_choice: Sequence[bool]) -> "Parameters":
        """For points in which numbers stand for themselves."""
        return cls(np.array(is_choice, dtype=bool), np.empty((len(is_choice), 0)))

    def in_numbers(self, training: Training) -> Training:
        if not self.values.size:
            return training
        point = training.point.copy()
        listed = np.flatnonzero(~np.isnan(self.values[:, 0] + point))
        point[listed] = self.values[listed, point[listed].astype(int)]
        return training._replace(point=point)

    def choices(self, training: Training) -> set[tuple[int, float]]:
        columns = np.flatnonzero(self.is_choice & ~np.isnan(training.point))
        return set(zip(columns.tolist(), training.point[columns].tolist(), strict=True))


def as_curve(steps: Floats, values: Floats) -> Curve:
    """From reports in order. Where several become one, that is the best of them, or the last."""
    values = np.where(np.abs(values) < DIVERGED, values, DIVERGED)
    if len(steps) <= _ALL_KEPT:
        return steps, values, True
    starts = np.r_[0, _COUNTS[: _COUNTS.searchsorted(len(steps) - 1)]].astype(np.int64)
    lowest = np.minimum.reduceat(values[:-1], starts)
    return steps[np.r_[starts[1:] - 1, -2, -1]], np.r_[lowest, values[-1]], True


def last_kept(count: int) -> int:
    """The greatest number of reports, up to ``count``, at which a long curve gains an entry."""
    return int(_COUNTS[_COUNTS.searchsorted(count, "right") - 1])


def witnesses(ended: Sequence[Training], parameters: Parameters) -> list[Training]:
    """The whole trainings to learn from: the best, the latest, and the best with each choice."""
    whole = [t for t in ended if t.is_whole and (t.values[0] < DIVERGED or t.is_measured.any())]
    if len(whole) <= _MOST_WHOLE:
        return whole
    ranked = sorted(range(len(whole)), key=lambda i: (not whole[i].is_feasible, whole[i].final))
    chosen = {*ranked[: _MOST_WHOLE // 2], *range(len(whole) - _MOST_WHOLE // 2, len(whole))}
    for column in np.flatnonzero(parameters.is_choice).tolist():
        _, firsts = np.unique([whole[i].point[column] for i in ranked], return_index=True)
        chosen.update(ranked[first] for first in firsts[:_MOST_WHOLE].tolist())
    return [whole[index] for index in sorted(chosen)]
