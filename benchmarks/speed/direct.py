"""The cost of an evaluation through ``minimize``."""

import itertools
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.scratch import in_scratch_folder
from benchmarks.speed.timing import Figure, microseconds, peak_kilobytes, quickest
from tadpso_adapters import Flight, Variant, minimize
from tadpso_adapters.core.engine.presets import ALGORITHMS
from tadpso_adapters.suite import make_function


class UsersPSO(Variant):
    """PSO-G as a user would copy it from the paper. It gives the same points as ours."""

    def velocity(self, flight: Flight) -> Any:
        r1, r2 = flight.rng.random((2, len(flight.x), 1))
        inertia = 0.9 - 0.5 * flight.progress
        homewards, onwards = flight.best_x - flight.x, flight.guide - flight.x
        return inertia * flight.velocity + 2 * r1 * homewards + 2 * r2 * onwards


def seven(budget: int = 200_000) -> Iterator[Figure]:
    """The paper's algorithms in whole generations, as pyswarms flies them."""
    jobs = {name: _on_the_sphere(name, budget) for name in ALGORITHMS}
    others: dict[str, Callable[..., Any]] = {
        "pyswarms": partial(_pyswarms, _sphere(), budget),
        "copy": _on_the_sphere(UsersPSO(), budget),
    }
    times = quickest(jobs | others, budget)
    for name in jobs:
        yield Figure("core", _label(name), times[name], "pyswarms", times["pyswarms"])
    yield Figure("core", "PSO-G as a user's Variant", times["copy"], "PSO-G", times["PSO-G"])


def trace(budget: int = 200_000) -> Iterator[Figure]:
    plain = _on_the_sphere("PSO-G", budget)
    traced, longer = (
        partial(_on_the_sphere("PSO-G", n), trace=True) for n in (budget, 10 * budget)
    )
    times = quickest({"plain": plain, "traced": traced}, budget)
    yield Figure("core", "PSO-G with a trace", times["traced"], "PSO-G", times["plain"])
    peaks = peak_kilobytes(longer), peak_kilobytes(traced)
    yield Figure("core", "a trace, 10 times the budget", peaks[0], "a trace", peaks[1], "peak kB")


def checkpoint(budget: int = 10_000) -> Iterator[Figure]:
    """Writing, with the default in 10 dimensions, and replaying ten times as many lines."""
    sphere = make_function("f4", 10)
    run = partial(minimize, sphere, sphere.bounds, seed=0, model_trials=0)
    with tempfile.TemporaryDirectory() as folder:
        paths = (Path(folder) / f"{number}.jsonl" for number in itertools.count())
        jobs: dict[str, Callable[[], Any]] = {
            "plain": partial(run, budget=budget),
            "saved": lambda: run(budget=budget, checkpoint=next(paths)),
        }
        times = quickest(jobs, budget)
        yield Figure("checkpoint", "with a checkpoint", times["saved"], "without", times["plain"])
        replays = []
        for count in budget, 10 * budget:
            job = partial(run, budget=count, checkpoint=next(paths))
            job()
            replays.append(microseconds(job) / count)
        names = [f"replaying {count:,}" for count in (budget, 10 * budget)]
        yield Figure("checkpoint", names[1], replays[1], names[0], replays[0])


def _sphere() -> Any:
    return make_function("f4", 30)


def _on_the_sphere(algorithm: str | Variant, budget: int) -> Callable[..., Any]:
    how: dict[str, Any] = {"preset": "paper", "vectorized": True, "synchronous": True, "seed": 0}
    sphere = _sphere()
    return partial(minimize, sphere, sphere.bounds, algorithm=algorithm, budget=budget, **how)


def _label(algorithm: str) -> str:
    is_asynchronous_by_default = algorithm in ("HPSO-TVAC", "TAD-PSO")
    return f"{algorithm}, whole batches" if is_asynchronous_by_default else algorithm


def _pyswarms(function: Any, budget: int) -> None:
    with in_scratch_folder():
        from pyswarms.single import GlobalBestPSO

        options, bounds = {"c1": 1.5, "c2": 1.5, "w": 0.7}, tuple(function.bounds.T)
        swarm = GlobalBestPSO(40, function.dimension, options, bounds)
        swarm.optimize(function, budget // 40, verbose=False)


def dimensions(budget: int = 150) -> Iterator[Figure]:
    """One more coordinate should change little."""
    spheres = {f"{size}-D": make_function("f4", size) for size in (200, 201)}
    jobs = {n: partial(minimize, f, f.bounds, budget=budget, seed=0) for n, f in spheres.items()}
    times = quickest(jobs, budget)
    yield Figure(
        f"minimize, {budget} evaluations", "200-D", times["200-D"], "201-D", times["201-D"]
    )
