"""Optuna samplers, each at its defaults, driven through a real study."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import optuna

from benchmarks.cases import NSGA2
from benchmarks.competitors.entry import AUTO, Competitor, Contest, Entry, FrontContest
from benchmarks.competitors.versions import package_version, preset_version
from benchmarks.conditions import run_study

BUILT_IN = {
    "TPE": "TPESampler",
    "CMA-ES": "CmaEsSampler",
    "GP": "GPSampler",
    NSGA2: "NSGAIISampler",
    "QMC": "QMCSampler",
    "Random": "RandomSampler",
}


def competitor(entry: Entry) -> Competitor:
    if entry.name in BUILT_IN or entry.is_import_path:
        built_in = BUILT_IN.get(entry.name)
        factory = getattr(optuna.samplers, built_in) if built_in else entry.load()
        version = package_version(factory.__module__.split(".")[0])
        return _competitor(partial(_foreign, factory, entry.options), version)
    from tadpso_adapters import TADPSOSampler

    options = entry.swarm_options
    TADPSOSampler(**options)  # a wrong name or option fails now, not in each run

    def ours(seed: int, budget: int) -> Any:
        # The default competes as people use it: told no budget. The paper always has one.
        n_trials = None if entry.name == AUTO else budget
        return TADPSOSampler(**{"seed": seed, "n_trials": n_trials, **options})

    return _competitor(ours, preset_version(options.get("preset", "auto")))


def _competitor(make_sampler: Callable[[int, int], Any], version: str) -> Competitor:
    return Competitor(partial(_run, make_sampler), version, partial(_run_front, make_sampler))


def _foreign(factory: Any, options: dict[str, Any], seed: int, budget: int) -> Any:
    seeded = "seed" in inspect.signature(factory).parameters
    return factory(**{"seed": seed, **options} if seeded else options)


def _run(make_sampler: Callable[[int, int], Any], contest: Contest) -> None:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    run_study(make_sampler(contest.case.algorithm_seed, contest.case.budget), contest)


def _run_front(make_sampler: Callable[[int, int], Any], contest: FrontContest) -> None:
    case, problem, meter = contest
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = make_sampler(case.algorithm_seed, case.budget)
    study = optuna.create_study(sampler=sampler, directions=["minimize"] * problem.objectives)
    while True:  # the meter ends it
        trial = study.ask()
        values, constraints = problem.objective(trial)
        for index, value in enumerate(constraints.tolist()):
            trial.set_constraint(str(index), value)
        meter.record_points(values[None], constraints[None])
        study.tell(trial, values.tolist())
