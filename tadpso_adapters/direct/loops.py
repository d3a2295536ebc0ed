"""The three ways of evaluating: in this thread, in batches on workers, and as workers come free.

A vectorized call that fails does not say which of its points is at fault, so each is then
evaluated alone.
"""

import time
from collections import deque
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from tadpso_adapters.direct.books import Books
from tadpso_adapters.direct.job import Job
from tadpso_adapters.direct.objective import Evaluated, Objective, WorkerDied, in_words
from tadpso_adapters.direct.stops import BY_VALUE, CALLED_OFF
from tadpso_adapters.direct.workers import Pool

_LONGEST_WAIT = 0.1  # seconds; on Windows, Ctrl-C is noticed only between waits
_WATCHED = 256  # the oldest tasks, besides one for each worker. Later ones wait in a queue


def serially(books: Books, objective: Objective, args: tuple[Any, ...], size: int | None) -> None:
    while (job := books.ask(size)) is not None:
        calls = deque(objective.calls(len(job.points)))
        while calls:
            row, count = calls.popleft()
            try:
                evaluated = objective(job.points[row : row + count], *args)
            except Exception as error:
                _blame(books, objective, _Call(job, row, count), error)
                raise
            if not evaluated.error:
                objective.note_success(count)
            if evaluated.error and count > 1:
                calls.extendleft((each, 1) for each in reversed(range(row, row + count)))
            else:
                books.receive(job, row, evaluated)
                books.save(job, row, evaluated)
            if not books.goes_on():
                break
        books.close(job)


def in_batches(books: Books, pool: Pool, objective: Objective, size: int) -> None:
    """Values are taken in their batch's order, so that timing cannot change the result."""
    with _Calls(books, pool, objective) as calls:
        while (job := books.ask(size)) is not None:
            for row, count in objective.calls(len(job.points), pool.width):
                calls.add(_Call(job, row, count))
            while calls.open and books.goes_on():
                if calls.open[0].outcome is None:
                    calls.wait()
                else:
                    calls.take(calls.open[0])
            if books.reason in BY_VALUE:
                calls.abandon()
            elif calls.open:
                return
            books.close(job)


def as_they_finish(books: Books, pool: Pool, objective: Objective) -> None:
    with _Calls(books, pool, objective) as calls:
        while (books.left or calls.open) and books.goes_on():
            calls.collect()  # before every ask, so that each point is chosen with all that is known
            for call in calls.finished():
                calls.take(call)
                books.close(call.job)
            if books.left and len(calls.open) < pool.width and books.goes_on():
                job = books.ask_one()
                if job is not None and len(job.points):
                    calls.add(_Call(job, 0, 1))
                elif job is not None:
                    books.close(job)
            elif calls.open and books.goes_on():
                calls.wait()


@dataclass(eq=False)
class _Call:
    """Of func, on ``count`` of a job's points from ``row`` on."""

    job: Job
    row: int
    count: int
    outcome: Evaluated | BaseException | None = None


def _blame(books: Books, objective: Objective, call: _Call, error: BaseException) -> None:
    """An error that ends the run is still news about its point, for a run that goes on."""
    objective.explain(error, call.count)
    is_the_pools = isinstance(error, (BrokenExecutor, CancelledError))
    is_the_points = isinstance(error, WorkerDied if is_the_pools else Exception)
    if is_the_points and call.count == 1:
        books.blame(call.job, call.row, objective.failure(1, 0.0, in_words(error)))


class _Calls:
    """The calls that are meant for workers. On leaving the block, no finished value is lost."""

    def __init__(self, books: Books, pool: Pool, objective: Objective) -> None:
        self._books, self._pool, self._objective = books, pool, objective
        self.open: deque[_Call] = deque()  # those not yet taken, the oldest first
        self._queued: deque[_Call] = deque()
        self._running: dict[Any, _Call] = {}  # by the pool's task

    def add(self, call: _Call) -> None:
        self.open.append(call)
        self._queued.append(call)
        self._hand_out()

    def finished(self) -> list[_Call]:
        return [call for call in self.open if call.outcome is not None]

    def wait(self) -> None:
        """Until a call ends, but only for a moment."""
        self._hand_out()
        seconds = min(max(self._books.deadline - time.monotonic(), 0), _LONGEST_WAIT)
        self._pool.wait(self._watched(), seconds)
        self.collect()

    def collect(self) -> None:
        """Saves what has ended at once, whenever its turn to be taken comes."""
        for task in filter(self._pool.is_done, self._watched()):
            call = self._running[task]
            try:
                call.outcome = self._pool.result(task)
            except BaseException as error:
                call.outcome = error
            del self._running[task]
            if isinstance(call.outcome, BaseException):
                _blame(self._books, self._objective, call, call.outcome)
            elif call.outcome.error and call.count > 1:
                self._split(call)
            else:
                self._books.save(call.job, call.row, call.outcome)

    def take(self, call: _Call) -> None:
        """Of a call that has ended. Raises what func raised."""
        self.open.remove(call)
        if isinstance(call.outcome, BaseException):
            raise call.outcome
        assert call.outcome is not None
        self._books.receive(call.job, call.row, call.outcome)
        if not call.outcome.error:
            self._objective.note_success(call.count)

    def abandon(self) -> None:
        self.open.clear()
        self._queued.clear()
        while self._running:
            self._pool.abandon(self._running.popitem()[0])

    def _watched(self) -> list[Any]:
        return list(islice(self._running, self._pool.width + _WATCHED))

    def _hand_out(self) -> None:
        while self._queued and self._pool.has_room:
            call = self._queued.popleft()
            points = call.job.points[call.row : call.row + call.count]
            self._running[self._pool.submit(points)] = call

    def _split(self, call: _Call) -> None:
        singles = [_Call(call.job, row, 1) for row in range(call.row, call.row + call.count)]
        calls = list(self.open)
        place = calls.index(call)
        self.open = deque([*calls[:place], *singles, *calls[place + 1 :]])
        self._queued.extend(singles)

    def _let_finish(self) -> None:
        for task in list(filter(self._pool.withdraw, self._running)):
            del self._running[task]
        while self._running and time.monotonic() < self._books.deadline:
            self._queued.clear()
            self.wait()

    def __enter__(self) -> "_Calls":
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        """An error or a callback lets running calls finish. Other stops are prompt."""
        try:
            if isinstance(error, Exception) or (error is None and self._books.reason == CALLED_OFF):
                self._let_finish()
            self.collect()
        finally:
            for call in self.finished():
                with suppress(BaseException):  # it failed after the run's end
                    self.take(call)
            self.abandon()
