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

    def levels(self, training: Training, indices: Ints) -> Floats:
        return self.shift + self.scale * self.statistic(self.sign * training.values, indices)

    def level(self, training: Training) -> float:
        return float(self.levels(training, np.array([len(training.values) - 1]))[0])


def choose_reading(whole: Sequence[Training]) -> Reading:
    finals = np.array([training.final for training in whole])
    returned = np.array([(t.values.min(), t.values[-1], t.values.mean()) for t in whole])
    matches = np.isclose(returned, finals[:, None], rtol=_ROUNDING, atol=0).mean(axis=0)
    if matches.max() > 0.5:
        return Reading((best_so_far, best_of_late, mean_so_far)[matches.argmax()])

    agreement = _rank_correlation(returned[:, 1], finals)
    is_sure = abs(agreement) * math.sqrt(len(whole) - 1) > _SURE
    reading = Reading(best_of_late, -1.0 if is_sure and agreement < 0 else 1.0, predicts=is_sure)
    ends = np.array([reading.level(training) for training in whole])
    end, final = np.median(ends), np.median(finals)
    spreads = np.median(np.abs(finals - final)), np.median(np.abs(ends - end))
    scale = float(spreads[0] / spreads[1]) if min(spreads) > 0 else 1.0
    return reading._replace(scale=scale, shift=float(final - scale * end))


def _rank_correlation(first: Floats, second: Floats) -> float:
    """Spearman's. Zero where either does not vary."""
    a, b = (
        ranking.ranks(values.astype(complex)) - (len(values) - 1) / 2 for values in (first, second)
    )
    return float(a @ b / (math.sqrt((a @ a) * (b @ b)) or 1))
