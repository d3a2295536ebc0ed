"""The cost of an evaluation through ``minimize``."""

import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.cases import Case
from benchmarks.runner import run_case
from benchmarks.speed.timing import Figure, microseconds, peak_kilobytes, quickest
from tadpso_adapters import minimize
from tadpso_adapters.suite import make_function


def core() -> Iterator[Figure]:
    sphere, budget = make_function("f4", 30), 200_000
    ours = partial(minimize, sphere, sphere.bounds, preset="paper", vectorized=True, seed=0)
    jobs = {
        "PSO-G": partial(ours, algorithm="PSO-G", budget=budget),
        "TAD-PSO, whole batches": partial(ours, synchronous=True, budget=budget),
    }
    longer = {
        f"{name}, 10 times the budget": partial(job, budget=10 * budget)
        for name, job in jobs.items()
    }
    times = quickest({**jobs, **longer, "pyswarms": partial(_pyswarms, sphere, budget)}, budget)
    for (name, job), (label, long_job) in zip(jobs.items(), longer.items(), strict=True):
        yield Figure("core", name, times[name], "pyswarms", times["pyswarms"])
        yield Figure("core", label, times[label] / 10, name, times[name])
        peaks = peak_kilobytes(long_job), peak_kilobytes(job)
        yield Figure("core", label, peaks[0], name, peaks[1], "peak kB")

    def arena_time(algorithm: str) -> float:
        case = Case("strict", "f16", 30, 1, "plain", budget, 0, algorithm)
        return microseconds(partial(run_case, case, 3600)) / budget

    yield Figure("core", "auto", arena_time("auto"), "cma", arena_time("IPOP-CMA-ES"))


def _pyswarms(function: Any, budget: int) -> None:
    here = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)  # it writes a log file wherever it runs
        try:
            from pyswarms.single import GlobalBestPSO

            options, bounds = {"c1": 1.5, "c2": 1.5, "w": 0.7}, tuple(function.bounds.T)
            swarm = GlobalBestPSO(40, function.dimension, options, bounds)
            swarm.optimize(function, budget // 40, verbose=False)
        finally:
            os.chdir(here)


def dimensions(budget: int = 150) -> Iterator[Figure]:
    """One more coordinate should change little."""
    spheres = {f"{size}-D": make_function("f4", size) for size in (200, 201)}
    jobs = {n: partial(minimize, f, f.bounds, budget=budget, seed=0) for n, f in spheres.items()}
    times = quickest(jobs, budget)
    yield Figure(
        f"minimize, {budget} evaluations", "200-D", times["200-D"], "201-D", times["201-D"]
    )
