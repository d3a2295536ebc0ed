"""How far a training has got, on the clock by which whole trainings are equally long.

Steps may count batches, so that only the number of reports is alike. Reports may come at random
times, so that only the last step is alike. And a parameter such as ``epochs`` may set the length.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.curves.training import Training

_ALIKE = 0.03  # the difference of two lengths' logarithms that still counts as none
_CLEARLY = 0.8  # the share of trials that must fit a scheduler's pattern
_FEWEST_GO_ON, _MOST_GO_ON = 0.25, 0.5  # the share of trials that schedulers let pass a rung


class Clock(NamedTuple):
    counts_reports: bool
    length_column: int | None = None  # the parameter that the length is in proportion to

    def times(self, training: Training) -> Floats:
        """Of each report. They are positive, or NaN if the training lacks the parameter."""
        first = training.steps[0]
        times = training.counts if self.counts_reports else training.steps
        if not self.counts_reports and first <= 0:
            times = times - first + 1
        if self.length_column is None:
            return times
        length = training.point[self.length_column]
        return times / (length if length > 0 else np.nan)

    def length(self, training: Training) -> float:
        return float(self.times(training)[-1])


def choose_clock(whole: Sequence[Training]) -> Clock:
    """The plainest one, unless the whole trainings agree better on another."""
    plain = [Clock(counts_reports=True), Clock(counts_reports=False)]
    lengths = np.log([[clock.length(training) for training in whole] for clock in plain])
    points = np.array([training.point for training in whole])
    columns = np.flatnonzero((points > 0).all(axis=0))
    ratios = lengths[:, :, None] - np.log(points[:, columns])
    for clock, ratio in zip(plain, ratios, strict=True):
        # Where its value is the length itself, one training is enough to show it.
        if (is_length := (np.abs(ratio) < _ALIKE).all(axis=0)).any():
            return clock._replace(length_column=int(columns[is_length.argmax()]))
    spreads = _spread(lengths.T)
    best = int(spreads[1] < spreads[0] - _ALIKE)
    if spreads[best] > _ALIKE and len(whole) > 2:
        for clock, ratio in zip(plain, ratios, strict=True):
            if (is_explained := _spread(ratio) < spreads[best] / 5).any():
                return clock._replace(length_column=int(columns[is_explained.argmax()]))
    return plain[best]


def stopped_by_scheduler(complete: Sequence[Training]) -> list[bool]:
    """Which of the trainings that were told as complete a scheduler has in truth cut short.

    Its pattern is that trainings end at a few shared lengths while they still improve, and that
    better ones went on. Early stopping ends them at all lengths, and when they no longer improve.
    """
    none = [False] * len(complete)
    if len(complete) < 3 or (clock := choose_clock(complete)).length_column is not None:
        return none
    ends = np.array([len(training.steps) for training in complete])
    lengths = np.array([clock.length(training) for training in complete])
    is_short = lengths < lengths.max() / 1.5
    rungs, counts = np.unique(ends[is_short], return_counts=True)
    if is_short.sum() < 2 or len(rungs) > 1 + np.log2(is_short.sum()) or counts.max() < 2:
        return none
    improving = []
    behind = []
    ahead = []
    for rung in rungs.tolist():
        reached = np.flatnonzero(ends >= rung)
        at_rung = np.array([complete[row].values[rung - 1] for row in reached.tolist()])
        # A scheduler compares each with those before it, and later ones are better on the whole.
        for count, row in enumerate(reached[1:].tolist(), start=1):
            beaten_by = np.mean(at_rung[:count] < at_rung[count])
            if ends[row] > rung:
                ahead.append(beaten_by <= _MOST_GO_ON)
            elif is_short[row]:
                behind.append(beaten_by >= _FEWEST_GO_ON)
                earlier = complete[row].values[: rung // 2]
                improving.append(at_rung[count] < earlier.min(initial=np.inf))
    fits = all(sum(signs) >= _CLEARLY * len(signs) for signs in (improving, behind, ahead))
    return is_short.tolist() if fits else none


def _spread(logs: Floats) -> Floats:
    """The mean distance from the median, for each column."""
    return np.asarray(np.abs(logs - np.median(logs, axis=0)).mean(axis=0))
