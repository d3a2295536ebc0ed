"""What ten times the open trials, choices or parameter names cost the sampler."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from optuna.distributions import CategoricalDistribution
from optuna.samplers import RandomSampler, TPESampler

from benchmarks.speed.studies import grown, rippled_bowl
from benchmarks.speed.timing import Figure, in_turns, quickest
from tadpso_adapters import TADPSOSampler

_FINISHED = 12  # before the open ones; TPE's first ten are random


def tenfold(size: int = 10, trials: int = 60) -> Iterator[Figure]:
    """Each ratio should stay below 12, and the one to TPE below 3."""
    yield from _open_trials(32 * size // 10, trials // 3)
    yield _trials("choices for each of 5 parameters", _choices, 2 * size, trials)
    yield _trials("parameters", rippled_bowl, size, trials)
    yield _trials("branches, each with its own name", _branches, size, trials)
    yield _resume(10 * size)


def _open_trials(few: int, asks: int) -> Iterator[Figure]:
    space = {f"c{i}": CategoricalDistribution(range(200)) for i in range(5)}

    def crowded(sampler: Any, count: int) -> Callable[[], Any]:
        study = grown(RandomSampler(0), partial(_choices, 200), _FINISHED)
        for _ in range(count):
            study.ask(space)
        study.sampler = sampler

        def ask() -> None:
            trial = study.ask(space)
            study.tell(trial, sum(trial.params.values()))  # so that as many stay open

        ask()  # it meets the trials for the first time
        return ask

    many, some = f"auto with {10 * few}", f"auto with {few}"
    jobs = {
        many: crowded(TADPSOSampler(seed=0), 10 * few),
        some: crowded(TADPSOSampler(seed=0), few),
        f"TPE with {10 * few}": crowded(TPESampler(seed=0), 10 * few),
    }
    times = in_turns(jobs, asks, asks)
    for baseline in list(jobs)[1:]:
        yield Figure("Optuna, open trials", many, times[many], baseline, times[baseline])


def _trials(what: str, objective: Callable[[int, Any], float], few: int, trials: int) -> Figure:
    jobs = {}
    for count in 10 * few, few:
        study = grown(TADPSOSampler(seed=0), sized := partial(objective, count), 0)
        jobs[f"auto with {count}"] = partial(study.optimize, sized, 1)
    many, some = in_turns(jobs, trials, trials).items()
    return Figure(f"Optuna, the first {trials} trials, {what}", *many, *some)


def _resume(few: int) -> Figure:
    def go_on(study: Any) -> None:
        study.sampler = TADPSOSampler(seed=0)
        study.optimize(_throwaway, 1)

    studies = {f"auto with {n}": grown(RandomSampler(0), _throwaway, n) for n in (10 * few, few)}
    many, some = quickest({name: partial(go_on, s) for name, s in studies.items()}, 1e3).items()
    return Figure("Optuna, a resume, trials that each have a new name", *many, *some, "ms")


def _choices(count: int, trial: Any) -> float:
    return sum(trial.suggest_categorical(f"c{i}", range(count)) for i in range(5))


def _branches(count: int, trial: Any) -> float:
    branch = trial.suggest_categorical("branch", range(count))
    return branch / count + (trial.suggest_int(f"depth{branch}", 0, 9) - branch % 10) ** 2 / 100


def _throwaway(trial: Any) -> float:
    return rippled_bowl(2, trial) + 1e-3 * trial.suggest_float(f"n{trial.number}", 0, 1)
