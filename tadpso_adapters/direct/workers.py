"""Processes, executors and Dask clusters, behind one small interface."""

import os
import pickle
import sys
import time
from collections.abc import Collection, Iterator
from concurrent import futures
from contextlib import contextmanager, suppress
from typing import Any

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.direct.objective import Objective

_LONGEST_WAIT = 0.1  # seconds; on Windows, Ctrl-C is noticed only between waits
_POLL = 0.002  # seconds, for futures that are not the standard library's
_RECOUNT = 2.0  # seconds between looks at the size of a cluster
MAX_PROCESSES = 1024
_MOST_ON_WINDOWS = 61


class _Cancellable(futures.Future[Any]):
    """Ignores an outcome that comes after it was cancelled.

    Dask, and a broken process pool before Python 3.12, set one regardless. The pool's thread
    would die of the error, and the program would never end.
    """

    def set_result(self, result: Any) -> None:
        with suppress(futures.InvalidStateError):
            super().set_result(result)

    def set_exception(self, exception: BaseException | None) -> None:
        with suppress(futures.InvalidStateError):
            super().set_exception(exception)


class Pool:
    def __init__(self, executor: Any, args: tuple[Any, ...], width: int | None) -> None:
        client = getattr(executor, "_client", executor)
        self._cluster = client if hasattr(client, "nthreads") and width is None else None
        if hasattr(client, "get_executor"):  # Dask would take a repeated point for the same task
            executor = client.get_executor(**getattr(executor, "_kwargs", {}) | {"pure": False})
        self._executor, self._args = executor, args
        self._width = width or getattr(executor, "_max_workers", None) or os.cpu_count() or 1
        self._recount_at = 0.0
        self.left_running = False  # whether an evaluation was given up on

    def submit(self, objective: Objective, points: Floats) -> Any:
        future = self._executor.submit(objective, points, *self._args)
        if type(future) is futures.Future:
            future.__class__ = _Cancellable
        return future

    @property
    def width(self) -> int:
        """The evaluations that keep every worker busy. A cluster may grow and shrink."""
        if self._cluster is not None and time.monotonic() >= self._recount_at:
            self._width = max(sum(self._cluster.nthreads().values()), 1)
            self._recount_at = time.monotonic() + _RECOUNT
        return self._width

    @staticmethod
    def wait(pending: Collection[Any], deadline: float) -> None:
        """Until one is done, but only for a moment."""
        moment = min(max(deadline - time.monotonic(), 0), _LONGEST_WAIT)
        if all(isinstance(future, futures.Future) for future in pending):
            futures.wait(pending, moment, futures.FIRST_COMPLETED)
        elif not any(future.done() for future in pending):
            time.sleep(min(moment, _POLL))


@contextmanager
def open_pool(
    objective: Objective, args: tuple[Any, ...], workers: Any, width: int | None
) -> Iterator[Pool | None]:
    """None if func is to run in this thread."""
    if hasattr(workers, "submit"):
        yield Pool(workers, args, width)
        return
    if callable(workers):
        raise TypeError("workers must be a number or an executor with submit(), not a map function")
    count = _process_count(workers)
    if count == 1:
        yield None
        return
    try:
        pickle.dumps((objective, args))
    except Exception as error:
        raise TypeError(
            f"with workers={workers}, func and args must be picklable, as a module-level "
            "function is; or pass workers=ThreadPoolExecutor(...)"
        ) from error
    with futures.ProcessPoolExecutor(count) as executor:
        pool = Pool(executor, args, width)
        try:
            yield pool
        except futures.BrokenExecutor as error:
            error.args = (f"{error} {_why_broken(executor)}",)
            raise
        finally:
            if pool.left_running or executor._broken:  # leaving the block could wait for ever
                _kill(executor)


def _process_count(workers: Any) -> int:
    most = _MOST_ON_WINDOWS if sys.platform == "win32" else MAX_PROCESSES
    if workers == -1:
        return min(os.cpu_count() or 1, most)
    return 1 if workers is None else whole_number("workers", workers, most=most)


def _why_broken(executor: Any) -> str:
    died = "func may have crashed its process, or run out of memory."
    if executor._mp_context.get_start_method() == "fork":
        return died
    return (
        "Each worker imports your script, so call minimize under `if __name__ == '__main__':`, "
        f"and define func in a file and not in a notebook. Or else {died}"
    )


def _kill(executor: Any) -> None:
    """Ends the processes, and every wait of the pool's threads for a message to or from them."""
    calls, results = executor._call_queue, executor._result_queue
    if not executor._broken or sys.version_info < (3, 11, 5):  # or else the pool closes it
        calls._reader.close()
    for process in list(executor._processes.values()):
        process.kill()
    if not executor._broken:
        with suppress(OSError):
            # Children of func may keep the pipes open. An unreadable result breaks the pool too.
            results._writer.send_bytes(b"")
            results._writer.close()
