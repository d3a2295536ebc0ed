"""The meter for runs whose budget is a time."""

from fractions import Fraction

import numpy as np

from tadpso_adapters.comparison.meter import Finished, Meter

MOST_TIMED_TRIALS = 300


class TimeMeter(Meter):
    """The budget and the checkpoints are times. A trial counts only if it ended in time."""

    def __init__(self, budget: int, most_trials: float = MOST_TIMED_TRIALS) -> None:
        super().__init__(budget)
        self._most_trials = most_trials
        self._spent: float | Fraction = 0

    def record_trial(self, error: float, time: float | Fraction) -> None:
        self._spent += time
        while self._ahead[-1] < self._spent:
            self._curve[int(self._ahead.pop())] = self.best
        if self._spent <= self.budget:
            self.evaluations += 1
            self.best = self._lowest(np.array([error], float))
        if self.finished:
            raise Finished

    @property
    def finished(self) -> bool:
        return self._spent >= self.budget or self.evaluations >= self._most_trials
