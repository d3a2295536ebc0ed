"""A measured figure with its baseline, and the clocks that take it."""

import gc
import time
import tracemalloc
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

_ROUNDS = 3  # competitors take turns, and each one's quickest round counts


class Figure(NamedTuple):
    group: str
    subject: str
    value: float
    baseline: str
    baseline_value: float
    unit: str = "µs an evaluation"


def quickest(jobs: Mapping[str, Callable[[], Any]], evaluations: float) -> dict[str, float]:
    best = dict.fromkeys(jobs, np.inf)
    for _ in range(_ROUNDS):
        for name, job in jobs.items():
            best[name] = min(best[name], microseconds(job) / evaluations)
    return best


def in_turns(
    jobs: Mapping[str, Callable[[], Any]], turns: int, evaluations: int
) -> dict[str, float]:
    """The mean, for jobs that go on from turn to turn."""
    times = dict.fromkeys(jobs, 0.0)
    for _ in range(turns):
        for name, job in jobs.items():
            times[name] += microseconds(job) / evaluations
    return times


def microseconds(job: Callable[[], Any]) -> float:
    gc.disable()  # a collection would charge one competitor for the objects of all
    try:
        start = time.process_time()
        job()
        return (time.process_time() - start) * 1e6
    finally:
        gc.enable()


def peak_kilobytes(job: Callable[[], Any]) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e3
