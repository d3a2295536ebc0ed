"""Processes, executors and Dask clusters, behind one small interface."""

import math
import os
import time
from collections.abc import Collection, Iterator
from concurrent import futures
from contextlib import closing, contextmanager
from typing import Any, Protocol

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.direct.objective import Evaluated, Objective

_POLL = 0.002  # seconds, for futures that are not the standard library's
_RECOUNT = 2.0  # seconds between looks at the size of a cluster
MAX_PROCESSES = 1024


class Pool(Protocol):
    """Each task that ``submit`` gives ends in one of ``result``, ``withdraw`` and ``abandon``."""

    @property
    def width(self) -> int:
        """The calls that keep every worker busy."""

    @property
    def has_room(self) -> bool:
        """Whether it takes another task now."""

    def submit(self, points: Floats) -> Any: ...

    def is_done(self, task: Any) -> bool: ...

    def wait(self, tasks: Collection[Any], seconds: float) -> None:
        """Until one is done, for at most so long."""

    def result(self, task: Any) -> Evaluated:
        """Of a task that is done. Raises what func raised."""

    def withdraw(self, task: Any) -> bool:
        """Takes a task back if it has not begun, and says whether it did."""

    def abandon(self, task: Any) -> None:
        """Ends a task, as far as that can be done."""


class UsersExecutor:
    """A ``Pool`` on an executor or a Dask client, which is left open."""

    has_room = True  # it has a queue

    def __init__(
        self, executor: Any, objective: Objective, args: tuple[Any, ...], width: int | None
    ) -> None:
        client = getattr(executor, "_client", executor)
        self._cluster = client if hasattr(client, "nthreads") and width is None else None
        self._executor = executor
        self._options: dict[str, Any] = {}
        if hasattr(client, "get_executor"):  # Dask would take a repeated point for the same task
            self._executor = client
            self._options = getattr(executor, "_kwargs", {}) | {"pure": False}
        self._objective, self._args = objective, args
        self._width = width or getattr(executor, "_max_workers", None) or os.cpu_count() or 1
        self._recount_at = 0.0

    @property
    def width(self) -> int:
        """A cluster may grow and shrink."""
        if self._cluster is not None and time.monotonic() >= self._recount_at:
            self._width = max(sum(self._cluster.nthreads().values()), 1)
            self._recount_at = time.monotonic() + _RECOUNT
        return self._width

    def submit(self, points: Floats) -> Any:
        return self._executor.submit(self._objective, points, *self._args, **self._options)

    def is_done(self, task: Any) -> bool:
        return task.done()

    def wait(self, tasks: Collection[Any], seconds: float) -> None:
        if all(isinstance(task, futures.Future) for task in tasks):
            futures.wait(tasks, seconds, futures.FIRST_COMPLETED)
        elif not any(task.done() for task in tasks):
            time.sleep(min(seconds, _POLL))

    def result(self, task: Any) -> Evaluated:
        return task.result()

    def withdraw(self, task: Any) -> bool:
        return isinstance(task, futures.Future) and task.cancel()  # Dask cancels running ones too

    def abandon(self, task: Any) -> None:
        task.cancel()


@contextmanager
def open_pool(
    objective: Objective,
    args: tuple[Any, ...],
    workers: Any,
    width: int | None,
    call_timeout: float,
) -> Iterator[Pool | None]:
    """None if func is to run in this thread."""
    if hasattr(workers, "submit"):
        if call_timeout < math.inf:
            raise ValueError(
                "call_timeout needs a number as workers: a call in an executor cannot be ended"
            )
        yield UsersExecutor(workers, objective, args, width)
        return
    if callable(workers):
        raise TypeError("workers must be a number or an executor with submit(), not a map function")
    count = _process_count(workers)
    if count == 1 and call_timeout == math.inf:
        yield None
        return
    from tadpso_adapters.direct.processes import Processes  # only now is loky needed

    with closing(Processes(objective, args, count, width or count, call_timeout)) as pool:
        yield pool


def _process_count(workers: Any) -> int:
    if workers == -1:
        return min(os.cpu_count() or 1, MAX_PROCESSES)
    return 1 if workers is None else whole_number("workers", workers, most=MAX_PROCESSES)
