"""The speed plan: CPU time an evaluation, with each comparison made side by side in one run."""

import gc
import json
import os
import sqlite3
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.cases import Case
from benchmarks.runner import run_case
from tadpso_adapters import minimize
from tadpso_adapters.suite import make_function

_ROUNDS = 5  # competitors take turns, and each one's quickest round counts


class Figure(NamedTuple):
    group: str
    subject: str
    value: float
    baseline: str
    baseline_value: float
    unit: str = "µs an evaluation"


def _quickest(jobs: dict[str, Callable[[], Any]], evaluations: float) -> dict[str, float]:
    best = dict.fromkeys(jobs, np.inf)
    for _ in range(_ROUNDS):
        for name, job in jobs.items():
            best[name] = min(best[name], _microseconds(job) / evaluations)
    return best


def _in_turns(
    jobs: Mapping[str, Callable[[], Any]], turns: int, evaluations: int
) -> dict[str, float]:
    """The mean, for jobs that go on from turn to turn."""
    times = dict.fromkeys(jobs, 0.0)
    for _ in range(turns):
        for name, job in jobs.items():
            times[name] += _microseconds(job) / evaluations
    return times


def _microseconds(job: Callable[[], Any]) -> float:
    gc.disable()  # a collection would charge one competitor for the objects of all
    try:
        start = time.process_time()
        job()
        return (time.process_time() - start) * 1e6
    finally:
        gc.enable()


def _peak_kilobytes(job: Callable[[], Any]) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e3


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
    times = _quickest({**jobs, **longer, "pyswarms": partial(_pyswarms, sphere, budget)}, budget)
    for (name, job), (label, long_job) in zip(jobs.items(), longer.items(), strict=True):
        yield Figure("core", name, times[name], "pyswarms", times["pyswarms"])
        yield Figure("core", label, times[label] / 10, name, times[name])
        peaks = _peak_kilobytes(long_job), _peak_kilobytes(job)
        yield Figure("core", label, peaks[0], name, peaks[1], "peak kB")

    def arena_time(algorithm: str) -> float:
        case = Case("strict", "f16", 30, 1, "plain", budget, 0, algorithm)
        return _microseconds(partial(run_case, case, 3600)) / budget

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


def _objective(size: int, trial: Any) -> float:
    x = np.array([trial.suggest_float(f"x{i}", -5, 5) for i in range(size)])
    return float(np.sum((x - 1) ** 2 - 3 * np.cos(5 * x)))


def optuna_trials() -> Iterator[Figure]:
    import optuna

    from tadpso_adapters import TADPSOSampler

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    for size in (10, 30):
        objective = partial(_objective, size)

        def grown(sampler: Any, length: int, objective: Any = objective) -> Any:
            study = optuna.create_study(sampler=sampler)
            study.optimize(objective, n_trials=length)
            return study

        late = grown(TADPSOSampler(seed=0), 9950)
        studies = {
            "auto": grown(TADPSOSampler(seed=0), 950),
            "auto at trial 10,000": late,
            "paper": grown(TADPSOSampler(seed=0, preset="paper"), 950),
            "Random": grown(optuna.samplers.RandomSampler(0), 950),
            "TPE": grown(optuna.samplers.RandomSampler(0), 950),  # its cost depends on the count
        }
        studies["TPE"].sampler = optuna.samplers.TPESampler(seed=0)
        jobs = {name: partial(study.optimize, objective, 10) for name, study in studies.items()}
        times = _in_turns(jobs, 10, 100)
        group = f"Optuna, {size} parameters, trial 1,000"
        for name, baseline in (
            ("auto", "TPE"),
            ("paper", "Random"),
            ("auto at trial 10,000", "auto"),
        ):
            yield Figure(group, name, times[name], baseline, times[baseline])
        yield _loading(late, objective, f"Optuna, {size} parameters, 10,000 trials in SQLite")


def _loading(study: Any, objective: Any, group: str) -> Figure:
    import optuna

    from tadpso_adapters import TADPSOSampler

    with tempfile.TemporaryDirectory() as folder:
        url = f"sqlite:///{folder}/study.db"
        optuna.create_study(storage=url)
        _copy_to_sqlite(study.get_trials(deepcopy=False), f"{folder}/study.db")
        loaded = optuna.load_study(study_name=None, storage=url, sampler=TADPSOSampler(seed=0))
        reading = _microseconds(partial(loaded.get_trials, deepcopy=False))
        added = _microseconds(partial(loaded.optimize, objective, 1))
    return Figure(group, "the first trial", added / 1e6, "Optuna's reading", reading / 1e6, "s")


def _copy_to_sqlite(trials: list[Any], path: str) -> None:
    """``add_trials`` would take a quarter of an hour."""
    from optuna.distributions import distribution_to_json

    with closing(sqlite3.connect(path)) as database, database:

        def insert(table: str, **row: Any) -> None:
            marks = ", ".join("?" * len(row))
            database.execute(
                f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks})", [*row.values()]
            )

        for trial in trials:
            key = {"trial_id": trial.number + 1}
            times = {
                "datetime_start": str(trial.datetime_start),
                "datetime_complete": str(trial.datetime_complete),
            }
            insert("trials", **key, **times, number=trial.number, study_id=1, state="COMPLETE")
            insert("trial_values", **key, objective=0, value=trial.value, value_type="FINITE")
            for name, value in trial.system_attrs.items():
                insert("trial_system_attributes", **key, key=name, value_json=json.dumps(value))
            for name, value in trial.params.items():
                text = distribution_to_json(trial.distributions[name])
                insert(
                    "trial_params",
                    **key,
                    param_name=name,
                    param_value=value,
                    distribution_json=text,
                )


def nevergrad_evaluations() -> Iterator[Figure]:
    import nevergrad as ng

    import tadpso_adapters.nevergrad as ours

    class Idle(ng.optimization.base.Optimizer):
        def _internal_ask(self) -> Any:
            return self._rng.uniform(-3, 3, self.dimension)

    def start(factory: Any, size: int) -> Any:
        box = ng.p.Array(shape=(size,), lower=-5, upper=5)
        box.random_state = np.random.RandomState(0)
        return factory(box, budget=budget)

    def run(optimizer: Any) -> None:
        for _ in range(turn):
            candidate = optimizer.ask()
            optimizer.tell(candidate, float(np.sum((candidate.value - 1) ** 2)))

    budget, turn = 5000, 100  # short turns share any drift in the machine's speed evenly
    names = ("PaperTADPSO", "PSOG", "PSOL", "CLPSO", "HPSOTVAC", "OLPSOG", "OLPSOL")
    baselines = {"doing nothing": Idle, "RealSpacePSO": ng.optimizers.RealSpacePSO}
    factories = {name: getattr(ours, name) for name in names} | baselines
    for size in (10, 100):
        jobs = {name: partial(run, start(factory, size)) for name, factory in factories.items()}
        times = _in_turns(jobs, budget // turn, budget)
        for name in names:
            for baseline in baselines:
                yield Figure(f"Nevergrad, {size}-D", name, times[name], baseline, times[baseline])


def measure(path: Path) -> None:
    import pandas as pd
    from threadpoolctl import threadpool_limits

    from benchmarks.competitors.versions import package_version, preset_version

    names = ("numpy", "optuna", "nevergrad", "pyswarms", "cma")
    versions = "; ".join([*map(preset_version, ("auto", "paper")), *map(package_version, names)])
    figures = []
    path.parent.mkdir(parents=True, exist_ok=True)
    with threadpool_limits(1):
        for part in core, optuna_trials, nevergrad_evaluations:
            for figure in part():
                figures.append(figure)
                print(_describe(figure), flush=True)
                table = pd.DataFrame(figures).assign(format=1, packages=versions)
                table.to_csv(path, index=False, float_format="%.4g")


def _describe(figure: Figure) -> str:
    return (
        f"{figure.group}: {figure.subject} {figure.value:.4g} {figure.unit}, "
        f"{figure.value / figure.baseline_value:.2f} times {figure.baseline}"
    )
