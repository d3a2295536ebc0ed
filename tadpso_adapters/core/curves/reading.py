"""A curve's level: what the objective would return if the training ended now.

Objectives return their best report, their last one, or the mean of all, as with folds. The whole
trainings show which. If it is none of these, the reports are of another metric, whose level is
mapped to the objective's units by a straight line.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.curves.training import Training

Statistic = Callable[[Floats, Ints], Floats]  # of the values, up to each of some indices
_ROUNDING = 1e-5  # relative; reports are often single floats
_NEARLY_ALL = 0.8
_SURE = 2.3  # deviations that a rank correlation must show: a one-sided test at 1%


def best_so_far(values: Floats, indices: Ints) -> Floats:
    return np.minimum.accumulate(values)[indices]


def best_of_late(values: Floats, indices: Ints) -> Floats:
    """Of the latest third, so that one bad epoch does not pass for the level."""
    stretches = np.column_stack([indices - indices // 3, indices + 1]).ravel()
    return np.minimum.reduceat(np.append(values, np.inf), stretches)[::2]


def mean_so_far(values: Floats, indices: Ints) -> Floats:
    return np.cumsum(values)[indices] / (indices + 1)


class Reading(NamedTuple):
    statistic: Statistic
    sign: float = 1.0  # -1 for a metric on which higher is better
    scale: float = 1.0
    shift: float = 0.0
    predicts: bool = True  # whether the level is known to say something of the final value

    def levels(self, values: Floats, indices: Ints) -> Floats:
        return self.shift + self.scale * self.statistic(self.sign * values, indices)

    def level(self, values: Floats) -> float:
        return float(self.levels(values, np.array([len(values) - 1]))[0])


def choose_reading(whole: Sequence[Training]) -> Reading:
    curves = [training.values[training.is_measured] for training in whole]
    finals = np.array([training.final for training in whole])
    returned = np.array([(c.min(), c[-1], c.mean(), c.max()) for c in curves])
    statistics = best_so_far, best_of_late, mean_so_far
    # A flat curve fits every reading: an AUC of 0.5 is also 1 - AUC.
    votes = np.array([len(c) == 1 for c in curves]) | (returned[:, 0] < returned[:, 3])
    votes |= not votes.any() and len(np.unique(finals)) > 1
    matches = _share_equal(returned[votes, :3], finals[votes, None])
    if matches.max() > 0.5:
        return Reading(statistics[matches.argmax()])

    # A score and its complement, such as accuracy and error, add up to a constant.
    if len(np.unique(finals)) > 2:
        sums = returned[:, [3, 1, 2]] + finals[:, None]
        constants = np.median(sums, axis=0)
        if (matches := _share_equal(sums, constants)).max() > _NEARLY_ALL:
            return Reading(statistics[matches.argmax()], -1.0, 1.0, constants[matches.argmax()])

    agreement = _rank_correlation(returned[:, 1], finals)
    is_sure = abs(agreement) * math.sqrt(len(whole) - 1) > _SURE
    reading = Reading(best_of_late, -1.0 if is_sure and agreement < 0 else 1.0, predicts=is_sure)
    ends = np.array([reading.level(curve) for curve in curves])
    end, final = np.median(ends), np.median(finals)
    spreads = np.median(np.abs(finals - final)), np.median(np.abs(ends - end))
    scale = float(spreads[0] / spreads[1]) if min(spreads) > 0 else 1.0
    return reading._replace(scale=scale, shift=float(final - scale * end))


def _share_equal(first: Floats, second: Floats) -> Floats:
    """Of the rows, for each column."""
    return np.asarray(np.isclose(first, second, _ROUNDING, 0).sum(axis=0) / max(len(first), 1))


def _rank_correlation(first: Floats, second: Floats) -> float:
    """Spearman's. Zero where either does not vary."""
    a, b = (
        ranking.ranks(values.astype(complex)) - (len(values) - 1) / 2 for values in (first, second)
    )
    return float(a @ b / (math.sqrt((a @ a) * (b @ b)) or 1))
