"""One run's books: what is out for evaluation, what has been told, and when to stop."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.candidates import Batch, Candidate
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.direct.constraints import Constraints
from tadpso_adapters.direct.result import Improvements, Result
from tadpso_adapters.direct.stops import CALLED_OFF, GAVE_UP, TIMED_OUT, Stops
from tadpso_adapters.direct.trace import Tracer

# Infeasible points cost no budget, so as many in a row as the budget, within these, end the run.
_PATIENCE = 20, 1000


class Job:
    """Points that are told together. ``points`` are the feasible ones, which func is to get."""

    __slots__ = ("asked", "before", "points", "seconds", "told_at", "values", "violations", "x")

    def __init__(self, asked: Candidate | Batch | None, x: Floats, violations: Any) -> None:
        self.asked, self.x, self.violations = asked, x, violations
        self.points = x if violations is None else x[violations == 0]
        self.values: dict[int, Floats] = {}  # runs of them, by their first row in `points`
        self.seconds: Floats | None = None  # for each of `points`, if time is the cost
        self.told_at = math.inf  # the swarm's count when the telling began
        self.before = 0  # the evaluations until then


class _TimeIsUp(Exception):
    """Ends a search for a feasible point."""


class Watchers(NamedTuple):
    """Those who see a run as it goes."""

    callback: Callable[[Result], Any] | None
    bar: Any
    tracer: Tracer | None


class Books:
    def __init__(
        self,
        swarm: Swarm,
        budget: int,
        constraints: Constraints,
        stops: Stops,
        watchers: Watchers,
        is_timed: bool,
        sign: float,
        before: Result | None,
    ) -> None:
        """``sign`` turns the swarm's values into the user's. ``before`` is the run to resume."""
        self.swarm = swarm
        self.left = budget  # evaluations that have not been handed out
        self.reason = ""  # why the run ends early
        self._constraints = constraints
        self._constraint = self._constraints_in_time if constraints else None
        self._stops = stops
        self._callback, self._bar, self._tracer = watchers
        self._is_timed, self._sign = is_timed, sign
        self._is_single = swarm.objectives == 1
        self._patience = min(max(budget, _PATIENCE[0]), _PATIENCE[1])
        self._open: list[Job] = []
        self._history = Improvements(() if before is None else before.history * [1, sign])
        self._nfev = 0 if before is None else before.nfev
        self._refused = 0  # infeasible points since the last feasible one
        self._least_violation = math.inf
        stops.start(self._history.best)
        self.deadline = stops.deadline

    def goes_on(self) -> bool:
        if not self.reason and time.monotonic() >= self.deadline:
            self.reason = TIMED_OUT
        return not self.reason

    def ask(self, size: int | None) -> Job | None:
        """``size`` points, or else as many as cost the search nothing. None if the run is over."""
        if not (self.left and self.goes_on()):
            return None
        try:
            if size is None:
                batch = self.swarm.ask_ready(self.left, constraint=self._constraint)
            else:
                batch = self.swarm.ask(min(size, self.left), constraint=self._constraint)
        except _TimeIsUp:
            return None
        return self.open(batch.x, batch)

    def ask_one(self) -> Job | None:
        try:
            candidate = self.swarm.ask(constraint=self._constraint)
        except _TimeIsUp:
            return None
        return self.open(candidate.x[None], candidate)

    def _constraints_in_time(self, x: Floats) -> Floats:
        if not self.goes_on():
            raise _TimeIsUp
        return self._constraints(x)

    def open(self, x: Floats, asked: Candidate | Batch | None = None) -> Job:
        violations = None
        if self._constraint is not None:
            violations = np.array([self._constraints.violation(point) for point in x])
        job = Job(asked, x, violations)
        if self._is_timed:
            job.seconds = np.full(len(job.points), np.nan)
        self.left -= len(job.points)
        self._open.append(job)
        return job

    def receive(self, job: Job, row: int, values: Floats, seconds: float) -> None:
        if job.seconds is not None:
            job.seconds[row : row + len(values)] = seconds / len(values)
        job.values[row] = values
        if self._stops.reads_values:
            self.reason = self.reason or self._stops.reason(values)
        if self._bar is not None:
            self._bar.update(len(values))

    def close(self, job: Job) -> None:
        """Tells what is known of a job, and shows the result so far."""
        self._tell(job)
        if self._tracer is not None:
            self._tracer.note()
        if not job.values:
            return
        if self._bar is not None and self._is_single:
            self._bar.set_postfix(best=self._sign * self._history.best, refresh=False)
        if self._callback is not None and self.reason != CALLED_OFF:
            try:
                wants_to_stop = self._callback(self.result("running"))
            except StopIteration:
                wants_to_stop = True
            if wants_to_stop:
                self.reason = self.reason or CALLED_OFF

    def salvage(self) -> None:
        """Tells the finished values of jobs that were cut short."""
        for job in sorted(self._open, key=lambda job: job.told_at):
            self._tell(job)

    def result(self, message: str) -> Result:
        swarm = self.swarm
        history = self._history.table()
        fun: Any
        if self._is_single:
            x = self._best_point()
            fun = swarm.best_value
            success = swarm.best_is_feasible
        else:
            x, fun = swarm.front
            success = len(x) > 0
        if success or not swarm.nfev:
            violation = 0.0 if success else math.nan
        else:
            violation = self._constraints.violation(x) if self._is_single else self._least_violation
            message += "; every value was NaN or +inf" if self._nfev else "; none was feasible"
        if self._sign < 0:
            fun = -fun
            message = message.replace("+inf", "-inf")
            history[:, 1] *= -1
        trace = None if self._tracer is None else self._tracer.trace()
        known = x, fun, self._nfev, success, message, swarm, violation, history
        return Result(*known, trace, maximize=self._sign < 0)

    def _best_point(self) -> Floats:
        seen = self.swarm.best_x
        if seen is None:
            return np.full(self.swarm.dimension, math.nan)
        believed = self.swarm.recommend()
        if believed is None or (believed == seen).all() or self._constraints.violation(believed):
            return seen
        return believed

    def _tell(self, job: Job) -> None:
        """An interrupt may cut it short anywhere, and a second call then completes it."""
        swarm, told = self.swarm, self.swarm.nfev
        if job.told_at == math.inf:
            job.told_at, job.before = told, self._nfev
            self._nfev += sum(map(len, job.values.values()))
            self._report(job, job.asked)
        elif job.told_at == told:
            self._report(job, None)
        if self._is_single and swarm.best_at > job.told_at:
            self._history.add(job.before, job.values.values())
        if job.violations is not None:
            self._least_violation = min(self._least_violation, float(job.violations.min()))
            self._refused = 0 if len(job.points) else self._refused + len(job.x)
            if self._refused >= self._patience:
                self.reason = self.reason or GAVE_UP
        self._open.remove(job)

    def _report(self, job: Job, asked: Candidate | Batch | None) -> None:
        swarm = self.swarm
        whole = job.values.get(0)
        if asked is not None and whole is not None and len(whole) == len(job.x):
            swarm.tell(asked, whole, cost=job.seconds)
            return
        violations = np.zeros(len(job.x)) if job.violations is None else job.violations
        values = np.full((len(job.x), swarm.objectives), np.nan)
        known = violations > 0
        feasible = np.flatnonzero(violations == 0)
        for row, part in job.values.items():
            rows = feasible[row : row + len(part)]
            values[rows], known[rows] = part.reshape(len(part), -1), True
        costs = None
        if job.seconds is not None:
            costs = np.full(len(job.x), np.nan)
            costs[feasible] = job.seconds
        if asked is not None and known.all():
            swarm.tell(asked, values, violation=violations, cost=costs)
            return
        if asked is not None:
            swarm.discard(asked)
        if known.any():
            # The paper's schedules begin after the starting points.
            spent = job.asked is not None or swarm.preset != "paper"
            x, violations = job.x[known], violations[known]
            costs = None if costs is None else costs[known]
            swarm.tell_unasked(x, values[known], violation=violations, cost=costs, spent=spent)
