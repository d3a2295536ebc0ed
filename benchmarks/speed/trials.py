"""The sampler's cost of a trial, in memory."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

from optuna.samplers import GPSampler, TPESampler
from threadpoolctl import threadpool_limits

from benchmarks.speed.studies import grown, rippled_bowl
from benchmarks.speed.timing import Figure, microseconds
from tadpso_adapters import TADPSOSampler


def first_trials(trials: int = 100) -> Iterator[Figure]:
    if not find_spec("torch"):
        print("Skipped: GPSampler needs torch.")
        return
    objective, times = partial(rippled_bowl, 10), {}
    for name, sampler in ("auto", TADPSOSampler), ("GP", GPSampler):
        grown(sampler(seed=0), objective, 12)  # imports are no part of a trial
        with threadpool_limits(1):  # again, now that torch is loaded
            times[name] = microseconds(partial(grown, sampler(seed=0), objective, trials)) / trials
    group = f"Optuna, 10 parameters, the first {trials} trials"
    yield Figure(group, "auto", times["auto"], "GP", times["GP"])


def many_categories(count: int = 200, choices: int = 30, trials: int = 60) -> Iterator[Figure]:
    labels = [f"choice {index}" for index in range(choices)]

    def objective(trial: Any) -> float:
        return sum(trial.suggest_categorical(f"c{i}", labels) > "choice 2" for i in range(count))

    ours, tpe = (
        microseconds(partial(grown, sampler(seed=0), objective, trials)) / trials
        for sampler in (TADPSOSampler, TPESampler)
    )
    yield Figure(f"Optuna, {count} categories of {choices} choices", "auto", ours, "TPE", tpe)
