"""The real seconds that a trial's training takes."""

import time
from collections.abc import Callable
from typing import Any

from benchmarks.problems.problem import SECONDS


class _Stopwatch:
    """Stands in for a trial. It stops during each suggestion, which is the sampler's time."""

    def __init__(self, trial: Any) -> None:
        self._trial, self._start = trial, time.process_time()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def paused(*args: Any, **options: Any) -> Any:
            before = time.process_time()
            result = getattr(self._trial, name)(*args, **options)
            self._start += time.process_time() - before
            return result

        return paused

    def read(self) -> float:
        return time.process_time() - self._start


def timed(objective: Callable[[Any], float]) -> Callable[[Any], float]:
    """It counts CPU time, which other load on the machine hardly changes."""

    def run(trial: Any) -> float:
        watch = _Stopwatch(trial)
        error = objective(watch)
        trial.set_user_attr(SECONDS, watch.read())
        return error

    return run
