"""How far a training has got, on the clock by which whole trainings are equally long.

Steps may count batches, so that only the number of reports is alike. Reports may come at random
times, so that only the last step is alike. Parameters such as ``epochs`` and ``batch_size`` may set
the length, and each family of models may have a length of its own.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.curves.training import Training

_ALIKE = 0.03  # the difference of two lengths' logarithms that still counts as none
# The share of the lengths' spread that may be left, where parameters or a family explain it.
_LEFT_BY_PARAMETERS, _LEFT_BY_FAMILY = 1 / 8, 1 / 2
_MOST_PAIRED = 12  # integer parameters, of which each pair is tried

Powers = tuple[tuple[int, int], ...]  # a parameter's column, and its exponent


class Clock(NamedTuple):
    counts_reports: bool
    length_powers: Powers = ()  # the length is in proportion to their product

    def times(self, training: Training) -> Floats:
        """Of each report. They are positive, or NaN if the training lacks a parameter."""
        steps, first = training.steps, float(training.steps[0])
        if not self.counts_reports:
            times = steps - first + 1 if first <= 0 else steps
        else:
            # By the steps, so that reports which a resumed training lacks are counted too.
            stride = float(steps[1]) - first if len(steps) > 1 else max(first, 1)
            times = (steps - first) / stride + max(round(first / stride), 1)
        for column, power in self.length_powers:
            value = training.point[column]
            times = times / (value**power if value > 0 else math.nan)
        return times

    def length(self, training: Training) -> float:
        return float(self.times(training)[-1])


def choose_clock(whole: Sequence[Training]) -> Clock:
    """The plainest one, unless the whole trainings agree better on another."""
    plain = [Clock(counts_reports=True), Clock(counts_reports=False)]
    lengths = np.log([[clock.length(training) for training in whole] for clock in plain])
    points = np.array([training.point for training in whole])
    columns = np.flatnonzero(((points > 0) & (points == np.floor(points))).all(axis=0)).tolist()
    logs = {column: np.log(points[:, column]) for column in columns}
    for clock, own in zip(plain, lengths, strict=True):
        # Where its value is the length itself, one training is enough to show it.
        for column in columns:
            if (np.abs(own - logs[column]) < _ALIKE).all():
                return clock._replace(length_powers=((column, 1),))
    spreads = [_spread(own) for own in lengths]
    best = int(spreads[1] < spreads[0] - _ALIKE)
    if spreads[best] > _ALIKE:
        for powers in _products(columns, len(whole)):
            product = sum(power * logs[column] for column, power in powers)
            for clock, own in zip(plain, lengths, strict=True):
                if _spread(own - product) < _LEFT_BY_PARAMETERS * spreads[best]:
                    return clock._replace(length_powers=powers)
    return plain[best]


def family_column(lengths: Floats, points: Floats, is_choice: Mask) -> int | None:
    """The choice that the lengths of whole trainings depend on most, if they clearly do."""
    logs = np.log(lengths)
    if (spread := _spread(logs)) <= _ALIKE:
        return None
    left = {}
    for column in np.flatnonzero(is_choice).tolist():
        choices = np.nan_to_num(points[:, column], nan=-1)
        families = [logs[choices == choice] for choice in np.unique(choices)]
        left[column] = sum(len(family) * _spread(family) for family in families) / len(logs)
    best = min(left, key=left.__getitem__, default=None)
    return best if best is not None and left[best] < _LEFT_BY_FAMILY * spread else None


def _products(columns: list[int], count: int) -> Iterator[Powers]:
    """Such as epochs, 1 / batch size, and their product. Few trainings would fit any by chance."""
    if count > 2:
        yield from (((column, power),) for power in (1, -1) for column in columns)
    if count > 3:
        yield from (((a, 1), (b, -1)) for a, b in permutations(columns[:_MOST_PAIRED], 2))


def _spread(logs: Floats) -> float:
    """The mean distance from the median."""
    return float(np.abs(logs - np.sort(logs)[len(logs) // 2]).mean())
