"""The three ways of evaluating: in this thread, in batches on workers, and as workers come free."""

import time
from contextlib import suppress
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.direct.books import Books, Job
from tadpso_adapters.direct.objective import Objective
from tadpso_adapters.direct.stops import BY_VALUE, CALLED_OFF
from tadpso_adapters.direct.workers import Pool


def serially(
    books: Books, objective: Objective, args: tuple[Any, ...], starts: Floats, size: int | None
) -> None:
    job = books.open(starts) if len(starts) else books.ask(size)
    while job is not None:
        points = job.points
        if objective.vectorized and len(points):
            books.receive(job, 0, *objective(points, *args))
        else:
            for row in range(len(points)):
                books.receive(job, row, *objective(points[row : row + 1], *args))
                if not books.goes_on():
                    break
        books.close(job)
        job = books.ask(size)


def in_batches(books: Books, pool: Pool, objective: Objective, starts: Floats, size: int) -> None:
    """Values are taken in their batch's order, so that timing cannot change the result."""
    with _Tasks(books, pool, objective) as tasks:
        job = books.open(starts) if len(starts) else books.ask(size)
        while job is not None:
            count = len(job.points)
            pieces = min(pool.width, count) if objective.vectorized else count
            for rows in np.array_split(np.arange(count), pieces) if count else []:
                tasks.submit(job, int(rows[0]), len(rows))
            for future in list(tasks.pending):
                while books.goes_on() and not future.done():
                    pool.wait([future], books.deadline)
                if not books.goes_on():
                    break
                tasks.take(future)
            if books.reason in BY_VALUE:
                tasks.abandon()
            elif tasks.pending:
                return
            books.close(job)
            job = books.ask(size)


def as_they_finish(books: Books, pool: Pool, objective: Objective, starts: Floats) -> None:
    waiting = list(starts[::-1])
    for start in waiting:
        books.swarm.avoid(start)
    with _Tasks(books, pool, objective) as tasks:
        while (books.left or tasks.pending) and books.goes_on():
            # Before every ask, so that each point is chosen with all that is known.
            for future in [future for future in tasks.pending if future.done()]:
                books.close(tasks.take(future))
            if books.left and len(tasks.pending) < pool.width and books.goes_on():
                job = books.open(waiting.pop()[None]) if waiting else books.ask_one()
                if job is not None and len(job.points):
                    tasks.submit(job, 0, 1)
                elif job is not None:
                    books.close(job)
            elif tasks.pending and books.goes_on():
                pool.wait(tasks.pending, books.deadline)


class _Tasks:
    """The evaluations that workers have. On leaving the block, no finished value is lost."""

    def __init__(self, books: Books, pool: Pool, objective: Objective) -> None:
        self._books, self._pool, self._objective = books, pool, objective
        self.pending: dict[Any, tuple[Job, int]] = {}  # by future, the oldest first

    def submit(self, job: Job, row: int, count: int) -> None:
        self.pending[self._pool.submit(self._objective, job.points[row : row + count])] = job, row

    def take(self, future: Any) -> Job:
        """Of a future that is done. Raises what func raised."""
        job, row = self.pending[future]
        values, seconds = future.result()
        self._books.receive(job, row, values, seconds)
        del self.pending[future]
        self._objective.note_success(job.points[: len(values)])  # a process has its own copy
        return job

    def abandon(self) -> None:
        for future in self.pending:
            self._pool.left_running |= not (future.cancel() or future.done())
        self.pending.clear()

    def __enter__(self) -> "_Tasks":
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        """An error or a callback lets running evaluations finish. Other stops are prompt."""
        try:
            if isinstance(error, Exception) or (error is None and self._books.reason == CALLED_OFF):
                running = [future for future in self.pending if not future.cancel()]
                while running and time.monotonic() < self._books.deadline:
                    self._pool.wait(running, self._books.deadline)
                    running = [future for future in running if not future.done()]
        finally:
            for future in [future for future in self.pending if future.done()]:
                with suppress(BaseException):  # it was cancelled, or failed after the run's end
                    self.take(future)
            self.abandon()
