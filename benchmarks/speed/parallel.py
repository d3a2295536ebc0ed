"""Wall-clock time beside other work: busy cores, and workers of unequal speed."""

import itertools
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from benchmarks.speed.studies import grown, rippled_bowl
from benchmarks.speed.timing import Figure
from tadpso_adapters import TADPSOSampler, minimize

_WORKERS = 8
_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# It ends when its input closes, so it cannot outlive the benchmark.
_SPIN = """
import sys, threading
reader = threading.Thread(target=sys.stdin.read)
reader.start()
while reader.is_alive(): pass
"""


def threads(trials: int = 150, rounds: int = 3) -> Iterator[Figure]:
    default = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    environments = default, default | dict.fromkeys(_LIMITS, "1")
    with _busy_cores():
        seconds = [[_in_subprocess(trials, env) for env in environments] for _ in range(rounds)]
    many, one = 1e6 * np.median(seconds, axis=0) / trials
    group = f"Optuna, 30 parameters, all {joblib.cpu_count()} cores busy"
    yield Figure(group, "default threads", many, "one thread", one, "µs a trial, by the wall clock")


@contextmanager
def _busy_cores() -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(joblib.cpu_count()):
            spinner = subprocess.Popen([sys.executable, "-c", _SPIN], stdin=subprocess.PIPE)
            stack.enter_context(spinner)
        yield


def _in_subprocess(trials: int, environment: dict[str, str]) -> float:
    """A library reads its number of threads once, when it is loaded."""
    script = f"from {__name__} import study_seconds; print(study_seconds({trials}))"
    root = Path(__file__).parents[2]
    return float(subprocess.check_output([sys.executable, "-c", script], env=environment, cwd=root))


def study_seconds(trials: int) -> float:
    sampler, start = TADPSOSampler(seed=0), time.perf_counter()
    grown(sampler, partial(rippled_bowl, 30), trials)
    return time.perf_counter() - start


def workers(budget: int = 800, pause: float = 0.05) -> Iterator[Figure]:
    """The objective sleeps, so eight threads need no eight cores."""
    calls, busy = itertools.count(), []

    def objective(x: Any) -> float:
        start = time.perf_counter()
        time.sleep(pause * (10 if next(calls) % 10 == 0 else 1))
        busy.append(time.perf_counter() - start)
        return float(np.sum((x - 1) ** 2 - 3 * np.cos(5 * x)))

    with ThreadPoolExecutor(_WORKERS) as pool:
        start = time.perf_counter()
        minimize(objective, [(-5, 5)] * 10, budget=budget, workers=pool, seed=0)
        offered = _WORKERS * (time.perf_counter() - start)
    group = f"minimize, {_WORKERS} workers, one evaluation in ten takes ten times as long"
    yield Figure(group, "time busy", sum(busy), "the workers' whole time", offered, "s")
