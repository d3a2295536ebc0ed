"""Calls the objective: on points or on batches, here or through an executor."""

import os
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import one_each, whole_number

_RESULT = "the result of func"


class Evaluator(NamedTuple):
    func: Callable[[Floats], Any]
    vectorized: bool
    executor: Any = None
    width: int = 0  # the points that keep the executor busy

    def evaluate(self, points: Floats, report: Callable[[Floats], None]) -> None:
        """Reports values in order, each as soon as it is known."""
        if self.executor is not None:
            self._distribute(points, report)
        elif self.vectorized:
            report(one_each(_RESULT, self.func(points), len(points)))
        else:
            for point in points:
                report(one_each(_RESULT, self.func(point), 1))

    def _distribute(self, points: Floats, report: Callable[[Floats], None]) -> None:
        """If one task raises, its points count as failed, and others that ran still count."""
        tasks = np.array_split(points, min(self.width, len(points))) if self.vectorized else points
        futures, failure = [self.executor.submit(self.func, task) for task in tasks], None
        try:
            for future, task in zip(futures, tasks, strict=True):
                count = len(task) if self.vectorized else 1
                if failure and future.cancel():
                    break
                try:
                    report(one_each(_RESULT, future.result(), count))
                except Exception as error:
                    failure = failure or error
                    report(np.full(count, np.nan))
        finally:
            for future in futures:
                future.cancel()
        if failure:
            raise failure


@contextmanager
def open_evaluator(func: Any, vectorized: bool, workers: int | Executor) -> Iterator[Evaluator]:
    cores = os.cpu_count() or 1
    if hasattr(workers, "submit"):
        yield Evaluator(func, vectorized, workers, getattr(workers, "_max_workers", None) or cores)
        return
    count = cores if workers == -1 else whole_number("workers", workers)
    if count == 1:
        yield Evaluator(func, vectorized)
        return
    try:
        pickle.dumps(func)
    except Exception as error:
        raise TypeError(
            f"with workers={workers}, func must be picklable, as a module-level function is; "
            "or pass workers=ThreadPoolExecutor(...)"
        ) from error
    with ProcessPoolExecutor(count) as pool:
        yield Evaluator(func, vectorized, pool, count)
