"""Worker processes that may die, hang or be ended, each without harm to the others.

A pool of loky breaks as a whole when one process dies. So each worker is a pool of one, which
also shows whose point it was.
"""

import math
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Collection
from concurrent import futures
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from pathlib import Path
from typing import Any

import cloudpickle
import loky
from loky.process_executor import TerminatedWorkerError

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.direct.objective import Evaluated, Objective, WorkerDied

_in_worker: dict[str, Any] = {}  # what a worker's process holds; empty in the program's own


class Processes:
    """A ``Pool`` whose tasks are its workers. A worker starts when it is first needed."""

    def __init__(
        self, objective: Objective, args: Any, count: int, width: int, call_timeout: float
    ) -> None:
        try:
            self._payload = cloudpickle.dumps((objective, args))
        except Exception as error:
            raise TypeError(
                "to run in another process, func, the globals that it uses and args must be "
                f"picklable, but: {error}. Open such things inside func, or pass "
                "workers=ThreadPoolExecutor(...)"
            ) from error
        self.width = width
        self._objective, self._count, self._call_timeout = objective, count, call_timeout
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()

    @property
    def has_room(self) -> bool:
        return len(self._busy) < self._count

    def submit(self, points: Floats) -> "_Worker":
        is_new = not self._idle
        worker = _Worker(self._payload) if is_new else self._idle.pop()
        self._busy.add(worker)
        try:
            worker.begin(points)
        except BrokenProcessPool:
            if is_new:
                raise
            self._end(worker)  # it died between two calls, which is no point's fault
            return self.submit(points)
        return worker

    def is_done(self, worker: "_Worker") -> bool:
        return worker.call.done() or worker.seconds >= self._call_timeout

    def wait(self, workers: Collection["_Worker"], seconds: float) -> None:
        soonest = min(self._call_timeout - worker.seconds for worker in workers)
        calls = [worker.call for worker in workers]
        futures.wait(calls, max(min(seconds, soonest), 0), futures.FIRST_COMPLETED)

    def result(self, worker: "_Worker") -> Evaluated:
        seconds = worker.seconds
        if not worker.call.done():
            self._end(worker)
            why = f"the call was ended after call_timeout={self._call_timeout:g} seconds"
            return self._objective.failure(worker.count, seconds, why)
        if error := worker.started.exception():
            self._end(worker)
            raise BrokenProcessPool(f"a worker could not load func and args: {error!r}") from error
        if not isinstance(error := worker.call.exception(), TerminatedWorkerError):
            self._busy.remove(worker)
            self._idle.append(worker)
            return worker.call.result()
        self._end(worker)
        if self._objective.catch or self._call_timeout < math.inf:
            return self._objective.failure(worker.count, seconds, "the worker died")
        raise WorkerDied(
            "a worker died: func may have crashed its process, or run out of memory. "
            "With catch=(RuntimeError,) that is a failure, and the run goes on"
        ) from error

    def withdraw(self, worker: "_Worker") -> bool:
        return False

    def abandon(self, worker: "_Worker") -> None:
        self._end(worker)

    def close(self) -> None:
        for worker in list(self._busy):
            self._end(worker)
        for worker in self._idle:  # they are not killed, so what they have printed is flushed
            worker.executor.shutdown()

    def _end(self, worker: "_Worker") -> None:
        worker.executor.shutdown(kill_workers=True)
        self._busy.discard(worker)


class _Worker:
    def __init__(self, payload: bytes) -> None:
        given = payload, os.getpid()
        self.executor = loky.ProcessPoolExecutor(1, initializer=_start, initargs=given)
        self.started: Any = None  # the future of loading func
        self.call: Any = None
        self.count = 0  # the points of that call
        self._ready_at, self._asked_at = math.inf, 0.0

    def begin(self, points: Floats) -> None:
        if self.started is None:
            self.started = self.executor.submit(_load)
            self.started.add_done_callback(self._note_ready)
        self.count, self._asked_at = len(points), time.monotonic()
        self.call = self.executor.submit(_evaluate, points)

    @property
    def seconds(self) -> float:
        """How long the call has run. Starting Python and importing func's modules is no part."""
        return max(time.monotonic() - max(self._ready_at, self._asked_at), 0)

    def _note_ready(self, _: object) -> None:
        self._ready_at = time.monotonic()


def _start(payload: bytes, program: int) -> None:
    watchdog = [sys.executable, str(Path(__file__).with_name("watchdog.py"))]
    silent: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    _in_worker["payload"] = payload
    _in_worker["watchdog"] = subprocess.Popen(
        [*watchdog, str(program), str(os.getpid())], start_new_session=True, **silent
    )


@cache
def _loaded() -> tuple[Objective, tuple[Any, ...]]:
    return pickle.loads(_in_worker.pop("payload"))


def _load() -> None:
    """A task, and not part of ``_start``, so that its error reaches the caller."""
    _loaded()


def _evaluate(points: Floats) -> Evaluated:
    objective, args = _loaded()
    return objective(points, *args)
