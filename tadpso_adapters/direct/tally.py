"""What a run has found so far, and the ``Result`` that says so."""

import math
from collections import deque
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.direct.job import Job
from tadpso_adapters.direct.problem import Problem
from tadpso_adapters.direct.result import Improvements, Result
from tadpso_adapters.direct.starts import Starts
from tadpso_adapters.direct.trace import Trace

_RECENT = 400  # evaluations that are kept under noise, to estimate the value at the answer


class Tally:
    """Values are in the swarm's sign until they go into a ``Result``."""

    def __init__(
        self, swarm: Swarm, problem: Problem, starts: Starts, before: Result | None
    ) -> None:
        """``before`` is the result that the run goes on from."""
        self.starts = starts
        self._swarm, self._problem = swarm, problem
        self._is_single = swarm.objectives == 1
        self.is_noisy = problem.noisy and self._is_single
        self.nfev, self._failures = (0, 0) if before is None else (before.nfev, before.failures)
        self.history = Improvements(() if before is None else before.history * [1, problem.sign])
        self.last_error = ""
        carried = {} if before is None else before._carried
        self._recent: deque[tuple[Floats, float]] = deque(carried.get("recent", ()), _RECENT)
        self._value_of_guess = carried.get("value of guess", math.nan)
        self._least_violation = math.inf if problem.constraints else 0.0

    def count(self, job: Job) -> None:
        for row, values in job.values.items():
            self.nfev += len(values)
            usable = values < np.inf if self._is_single else (values < np.inf).all(axis=1)
            self._failures += len(values) - int(np.count_nonzero(usable))
            points = job.points[row : row + len(values)]
            self.starts.note_evaluated(points)
            if self.is_noisy:
                self._recent.extend(zip(points[usable], values[usable].tolist(), strict=True))
            if job.is_start and self._is_single:
                for value in values[(points == self.starts.guess).all(axis=1)].tolist():
                    self._value_of_guess = value
        for row in job.raised:
            self.starts.note_raised(job.points[row])
        if job.violations is not None:
            self._least_violation = min(self._least_violation, float(job.violations.min()))

    def answer(self) -> tuple[Floats, float]:
        """With one objective: the point to report, and the value there."""
        swarm, guess, violation = (
            self._swarm,
            self.starts.guess,
            self._problem.constraints.violation,
        )
        x, value = swarm.best_x, swarm.best_value
        if not swarm.best_is_feasible:
            if guess is not None and (x is None or not violation(guess)):
                return guess.copy(), math.nan
            return np.full(swarm.dimension, math.nan) if x is None else x, value
        assert x is not None
        if self.is_noisy and self._recent:
            believed = swarm.recommend()
            x = x if believed is None or violation(believed) else believed
            points, values = zip(*self._recent, strict=True)
            return x, swarm._expected_value(x, (np.array(points), np.array(values)))
        if guess is not None and value == self._value_of_guess:  # nothing has beaten it
            return guess.copy(), value
        return x, value

    def result(self, message: str, swarm: Swarm, trace: Trace | None) -> Result:
        """``swarm`` is the run's, as the result is to hold it."""
        sign = self._problem.sign
        x, fun = self.answer() if self._is_single else swarm.front
        success = swarm.best_is_feasible if self._is_single else len(x) > 0
        violation = 0.0
        if not success:
            violation = self._violation(x)
            message += self._why_none_is_usable()
        carried = {
            "problem": self._problem.description,
            "starts": self.starts.state(),
            "recent": list(self._recent),
            "value of guess": self._value_of_guess,
        }
        known = x, sign * fun, self.nfev, success, message, swarm, violation
        history = self.history.table() * [1, sign]
        return Result(*known, history, trace, sign < 0, self._failures, carried)

    def _violation(self, x: Any) -> float:
        if not self._is_single:
            return self._least_violation if self._swarm.nfev else math.nan
        return math.nan if np.isnan(x).any() else self._problem.constraints.violation(x)

    def _why_none_is_usable(self) -> str:
        if self.nfev and self.last_error:
            return f"; every evaluation failed, and the last error was: {self.last_error}"
        if self.nfev:
            return f"; every value was NaN or {'+' if self._problem.sign > 0 else '-'}inf"
        return "; none was feasible" if self._swarm.nfev and self._least_violation else ""
