"""One run's books: what is out for evaluation, what has been told, and when to stop."""

import logging
import math
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.candidates import Batch, Candidate
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.direct.checkpoint import Checkpoint, Line
from tadpso_adapters.direct.constraints import Constraints
from tadpso_adapters.direct.job import Job
from tadpso_adapters.direct.objective import Evaluated
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.stops import (
    CALLED_OFF,
    GAVE_UP,
    REACHED,
    SPENT,
    STALLED,
    TIMED_OUT,
    Stops,
)
from tadpso_adapters.direct.tally import Tally
from tadpso_adapters.direct.trace import Tracer

# Infeasible points cost no budget, so as many in a row as the budget, within these, end the run.
_PATIENCE = 20, 1000
_REVIEW = 1.02  # what is costly to work out is due again when the evaluations have grown so much


class _TimeIsUp(Exception):
    """Ends a search for a feasible point."""


class Watchers(NamedTuple):
    """Those who see a run as it goes."""

    callback: Callable[[Result], Any] | None
    bar: Any
    tracer: Tracer | None
    checkpoint: Checkpoint | None


class Books:
    def __init__(
        self,
        swarm: Swarm,
        tally: Tally,
        constraints: Constraints,
        stops: Stops,
        watchers: Watchers,
        is_timed: bool,
        width: int,
    ) -> None:
        """``width`` is the number of calls that run at once."""
        self.swarm = swarm
        self.left = stops.budget  # evaluations that have not been handed out
        self.reason = ""  # why the run ends early
        self.deadline = math.inf
        self._tally, self._constraints, self._stops = tally, constraints, stops
        self._constraint = self._constraints_in_time if constraints else None
        self._callback, self._bar, self._tracer, self._checkpoint = watchers
        self._is_timed, self._width = is_timed, width
        self._patience = min(max(self.left, _PATIENCE[0]), _PATIENCE[1])
        self._open: list[Job] = []
        self._starts = np.empty((0, swarm.dimension))  # those that are yet to be handed out
        self._refused = 0  # infeasible points since the last feasible one
        self._received, self._seconds = 0, 0.0  # values, and the time that func took for them
        self._plan_at = self._judge_at = 0.0
        stops.start(tally.history.best)

    def replay(self, line: Line) -> None:
        """Takes an evaluation from a checkpoint, as if it had just been made."""
        asked = None
        with suppress(ValueError):  # a tag of another release leaves its point and value
            asked = None if line.tag is None else self.swarm.restore(line.tag)
        if asked is not None and (asked.x != line.x).any():
            self.swarm.discard(asked)
            asked = None
        job = self._opened(Job(asked, line.x[None], None, is_start=line.tag is None))
        if line.has_ended_the_run:
            job.raised[0] = line.evaluated.values
        else:
            self.left = max(self.left - 1, 0)
            self.reason = "" if self.reason == STALLED else self.reason  # it went on after all
            self.receive(job, 0, line.evaluated)
        self._settle(job)

    def begin(self, starts: Floats) -> None:
        """Starts the clock. ``starts`` are handed out before anything that the swarm proposes."""
        self.deadline = time.monotonic() + self._stops.timeout
        self._starts = starts
        for start in starts:
            self.swarm.avoid(start)

    def goes_on(self) -> bool:
        if not self.reason and time.monotonic() >= self.deadline:
            self.reason = TIMED_OUT
        return not self.reason

    def ask(self, size: int | None) -> Job | None:
        """``size`` points, or else as many as cost the search nothing. None if the run is over."""
        if not (self.left and self.goes_on()):
            return None
        most = min(size or self.left, self.left)
        if len(self._starts):
            return self._next_starts(most)
        try:
            ask = self.swarm.ask_ready if size is None else self.swarm.ask
            batch = ask(most, constraint=self._constraint)
        except _TimeIsUp:
            return None
        return self._hand_out(batch.x, batch)

    def ask_one(self) -> Job | None:
        if len(self._starts):
            return self._next_starts(1)
        try:
            candidate = self.swarm.ask(constraint=self._constraint)
        except _TimeIsUp:
            return None
        return self._hand_out(candidate.x[None], candidate)

    def save(self, job: Job, row: int, evaluated: Evaluated) -> None:
        if evaluated.error:
            message = "The evaluation at %s failed: %s"
            logging.getLogger("tadpso_adapters").info(message, job.points[row], evaluated.error)
        if self._checkpoint is not None:
            self._checkpoint.append(job, row, evaluated)

    def blame(self, job: Job, row: int, failure: Evaluated) -> None:
        """For a point at which func's error ends the run. It is told, but it spends no budget."""
        job.raised[row] = failure.values
        if self._checkpoint is not None:
            self._checkpoint.append(job, row, failure, has_ended_the_run=True)

    def receive(self, job: Job, row: int, evaluated: Evaluated) -> None:
        values, seconds, error = evaluated
        if job.seconds is not None:
            job.seconds[row : row + len(values)] = seconds / len(values)
        job.values[row] = values
        if error:
            self._tally.last_error = error
        if self._stops.timeout < math.inf:
            self._plan_for_time(len(values), seconds)
        if self._stops.reads_values:
            self.reason = self.reason or self._stops.reason(values, self._tally.is_noisy)
        if self._bar is not None:
            self._bar.update(len(values))

    def close(self, job: Job) -> None:
        """Tells what is known of a job, and shows the result so far."""
        self._settle(job)
        if not job.values:
            return
        if self._bar is not None and self.swarm.objectives == 1:
            self._bar.set_postfix(best=self._stops.sign * self._tally.history.best, refresh=False)
        if self._callback is not None and self.reason != CALLED_OFF and self._call_back():
            self.reason = self.reason or CALLED_OFF

    def salvage(self) -> None:
        """Tells the finished values of jobs that were cut short."""
        for job in sorted(self._open, key=lambda job: job.told_at):
            self._tell(job)

    def result(self, message: str = "") -> Result:
        """The last one. Without ``message``, it says why the run has ended."""
        message = message or self.reason or SPENT
        if missed := len(self._tally.starts.waiting):
            message += f"; starting points that were not evaluated: {missed}"
        return self._result(message, self.swarm)

    def _result(self, message: str, swarm: Swarm) -> Result:
        trace = None if self._tracer is None else self._tracer.trace()
        return self._tally.result(message, swarm, trace)

    def _call_back(self) -> bool:
        """Whether the callback wants to stop.

        It gets a view of the running swarm. Only a view that it keeps is turned into a copy, since
        a copy takes longer than a cheap evaluation.
        """
        assert self._callback is not None
        view = object.__new__(type(self.swarm))
        vars(view).update(vars(self.swarm))
        kept = weakref.ref(view)
        try:
            return bool(self._callback(self._result("running", view)))
        except StopIteration:
            return True
        finally:
            del view
            if (swarm := kept()) is not None:
                vars(swarm).update(vars(deepcopy(swarm)))

    def _constraints_in_time(self, x: Floats) -> Floats:
        if not self.goes_on():
            raise _TimeIsUp
        return self._constraints(x)

    def _next_starts(self, most: int) -> Job:
        x, self._starts = self._starts[:most], self._starts[most:]
        return self._hand_out(x, None)

    def _hand_out(self, x: Floats, asked: Candidate | Batch | None) -> Job:
        violations = None
        if self._constraint is not None:
            violations = np.array([self._constraints.violation(point) for point in x])
        job = Job(asked, x, violations, is_start=asked is None)
        self.left -= len(job.points)
        return self._opened(job)

    def _opened(self, job: Job) -> Job:
        if self._is_timed:
            job.seconds = np.full(len(job.points), np.nan)
        self._open.append(job)
        return job

    def _plan_for_time(self, count: int, seconds: float) -> None:
        self._received += count
        self._seconds += seconds
        if self._received >= self._plan_at:
            self._plan_at = _REVIEW * self._received
            timeout = self._stops.timeout
            seconds_left = min(max(self.deadline - time.monotonic(), 0), timeout)
            each = self._seconds / self._received / self._width
            self.swarm._plan_for_time(self.left, each, seconds_left, timeout)

    def _settle(self, job: Job) -> None:
        self._tell(job)
        if self._tracer is not None:
            self._tracer.note()
        if self._tally.is_noisy:
            self._judge_target()

    def _judge_target(self) -> None:
        """Under noise one value may be luck, so the estimate at the answer must be as good."""
        tally, is_reached = self._tally, self._stops.is_reached
        if is_reached(tally.history.best) and tally.nfev >= self._judge_at:
            self._judge_at = _REVIEW * tally.nfev
            if is_reached(tally.answer()[1]):
                self.reason = self.reason or REACHED

    def _tell(self, job: Job) -> None:
        """An interrupt may cut it short anywhere, and a second call then completes it."""
        swarm, tally, told = self.swarm, self._tally, self.swarm.nfev
        if job.told_at == math.inf:
            job.told_at, job.before = told, tally.nfev
            tally.count(job)
            job.tell(swarm, job.asked)
        elif job.told_at == told:
            job.tell(swarm, None)
        if swarm.objectives == 1 and swarm.best_at > job.told_at:
            tally.history.add(job.before, job.values.values())
        if job.violations is not None and not job.is_start:
            self._refused = 0 if len(job.points) else self._refused + len(job.x)
            if self._refused >= self._patience:
                self.reason = self.reason or GAVE_UP
        self._open.remove(job)
