"""The sampler's cost of a trial, in memory."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

from optuna.samplers import GPSampler, RandomSampler, TPESampler
from threadpoolctl import threadpool_limits

from benchmarks.speed.storage import loading
from benchmarks.speed.studies import bowls, grown, rippled_bowl, tree
from benchmarks.speed.timing import Figure, in_turns, microseconds
from tadpso_adapters import TADPSOSampler

_WINDOW = 100  # "trial N" is the mean of so many around it


def _next_trials(
    studies: dict[str, Any], objectives: dict[str, Any], window: int
) -> dict[str, float]:
    jobs = {
        name: partial(s.optimize, objectives[name], window // 10) for name, s in studies.items()
    }
    return in_turns(jobs, 10, window)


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


def late_trials(trial: int = 1000, window: int = _WINDOW) -> Iterator[Figure]:
    before, late = trial - window // 2, f"auto at trial {10 * trial:,}"
    for size in (10, 30):
        objective = partial(rippled_bowl, size)
        studies = {
            "auto": grown(TADPSOSampler(seed=0), objective, before),
            late: grown(TADPSOSampler(seed=0), objective, before + 9 * trial),
            "paper": grown(TADPSOSampler(seed=0, preset="paper"), objective, before),
            "Random": grown(RandomSampler(0), objective, before),
            "TPE": grown(RandomSampler(0), objective, before),  # its cost depends on the count
        }
        studies["TPE"].sampler = TPESampler(seed=0)
        times = _next_trials(studies, dict.fromkeys(studies, objective), window)
        group = f"Optuna, {size} parameters"
        for name, baseline in ("auto", "TPE"), ("paper", "Random"), (late, "auto"):
            yield Figure(f"{group}, trial {trial:,}", name, times[name], baseline, times[baseline])
        yield loading(studies[late], objective, f"{group}, {10 * trial:,} trials in SQLite")


def several_objectives(trial: int = 1000, window: int = _WINDOW) -> Iterator[Figure]:
    before, late = trial - window // 2, f"auto at trial {10 * trial:,}"
    for count in (2, 4):
        objective = partial(bowls, count)
        studies = {
            "auto": grown(TADPSOSampler(seed=0), objective, before, count),
            late: grown(TADPSOSampler(seed=0), objective, before + 9 * trial, count),
            "TPE": grown(TPESampler(seed=0), objective, 0, count),
        }
        studies["TPE"].add_trials(studies["auto"].trials)  # its cost depends on the front
        times = _next_trials(studies, dict.fromkeys(studies, objective), window)
        group = f"Optuna, {count} objectives, trial {trial:,}"
        for name, baseline in ("auto", "TPE"), (late, "auto"):
            yield Figure(group, name, times[name], baseline, times[baseline])


def dependent_ranges(trial: int = 1500, window: int = _WINDOW) -> Iterator[Figure]:
    objectives = {"dependent ranges": partial(tree, True), "fixed ranges": partial(tree, False)}
    before = trial - window // 2
    studies = {name: grown(TADPSOSampler(seed=0), f, before) for name, f in objectives.items()}
    dependent, fixed = _next_trials(studies, objectives, window).items()
    yield Figure(f"Optuna, 6 parameters, trial {trial:,}", *dependent, *fixed)


def many_categories(count: int = 200, choices: int = 30, trials: int = 60) -> Iterator[Figure]:
    labels = [f"choice {index}" for index in range(choices)]

    def objective(trial: Any) -> float:
        return sum(trial.suggest_categorical(f"c{i}", labels) > "choice 2" for i in range(count))

    ours, tpe = (
        microseconds(partial(grown, sampler(seed=0), objective, trials)) / trials
        for sampler in (TADPSOSampler, TPESampler)
    )
    yield Figure(f"Optuna, {count} categories of {choices} choices", "auto", ours, "TPE", tpe)
