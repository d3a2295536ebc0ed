"""The harness's own count of evaluations, and its record of the best value."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

ERROR_FLOOR = 1e-8
# A run's best value is saved after so many evaluations.
PLOTTED_CHECKPOINTS = (*(d * 10**p for p in range(1, 6) for d in (1, 2, 3, 5)), 10**6)
EARLY_CHECKPOINTS = (5, 15)  # older results files have no columns for these
CHECKPOINTS = tuple(sorted(PLOTTED_CHECKPOINTS + EARLY_CHECKPOINTS))


class Finished(Exception):
    """Raised through a competitor to end its run."""


class Stopped(BaseException):
    """The same for a user's search, which may catch every Exception of its function."""


class Meter:
    """Evaluations beyond the budget are not scored. Reaching ``target`` ends the run."""

    def __init__(self, budget: int, target: float = -math.inf) -> None:
        self.budget = budget
        self.target = target
        self.evaluations = 0
        self.best = math.inf
        self.latest = np.empty(0)  # the values of the last batch
        self.is_overspent = False  # the competitor asked for more than the budget
        self.unseen: Meter | None = None  # follows the best trial's error on rows kept back
        self._curve: dict[int, float] = {}
        self._ahead = [math.inf, *reversed(CHECKPOINTS)]

    def affordable(self, batch: NDArray[np.float64]) -> NDArray[np.float64]:
        """The rows that the budget still covers."""
        return batch[: self.budget - self.evaluations]

    def record(self, errors: NDArray[np.float64]) -> None:
        self.latest = errors = self.affordable(errors)
        start = self.evaluations
        self.evaluations += len(errors)
        while self._ahead[-1] <= self.evaluations:
            checkpoint = int(self._ahead.pop())
            self._curve[checkpoint] = self._lowest(errors[: checkpoint - start])
        self.best = self._lowest(errors)
        if self.finished:
            raise Finished

    def record_standing(self, error: float) -> None:
        """One evaluation, after which the score is ``error`` even if it was lower before."""
        self.best = math.inf
        self.record(np.array([error]))

    def record_unseen(self, error: float, unseen: Callable[[], float]) -> None:
        """Comes before ``record``. Only a trial that is the best so far is scored again."""
        if self.unseen is None:
            return
        with suppress(Finished):
            self.unseen.record_standing(unseen() if error < self.best else self.unseen.best)

    @property
    def finished(self) -> bool:
        return self.evaluations >= self.budget or self.best <= self.target

    def curve(self) -> dict[int, float]:
        """The best value at each checkpoint in the budget; a run that ended keeps its last."""
        return {n: self._curve.get(n, self.best) for n in CHECKPOINTS if n <= self.budget}

    def _lowest(self, errors: NDArray[np.float64]) -> float:
        return float(np.fmin.reduce(errors, initial=self.best))
