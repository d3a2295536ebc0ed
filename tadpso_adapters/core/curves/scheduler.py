"""Recognises trainings that a scheduler stopped, where a framework tells them as complete."""

from collections.abc import Sequence

import numpy as np

from tadpso_adapters.core.curves.clock import choose_clock
from tadpso_adapters.core.curves.training import Training

_CLEARLY = 0.8  # the share of trials that must fit a scheduler's pattern
_FEWEST_GO_ON, _MOST_GO_ON = 0.25, 0.5  # the share of trials that schedulers let pass a rung


def stopped_by_scheduler(complete: Sequence[Training]) -> list[bool]:
    """Which of the trainings that were told as complete a scheduler has in truth cut short.

    Its pattern is that trainings end at a few shared lengths while they still improve, and that
    better ones went on. Early stopping ends them at all lengths, and when they no longer improve.
    """
    none = [False] * len(complete)
    if len(complete) < 3 or (clock := choose_clock(complete)).length_powers:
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
