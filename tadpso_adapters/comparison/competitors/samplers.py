"""Optuna samplers, each at its defaults, driven through a real study."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tadpso_adapters.comparison.competitors.entry import AUTO, Competitor, Entry
from tadpso_adapters.comparison.competitors.versions import package_version, preset_version
from tadpso_adapters.comparison.contest import Contest
from tadpso_adapters.optuna import TADPSOSampler

# isort: split
import optuna  # after the adapter, which explains a missing Optuna

BUILT_IN = {
    "TPE": "TPESampler",
    "CMA-ES": "CmaEsSampler",
    "GP": "GPSampler",
    "NSGA-II": "NSGAIISampler",
    "QMC": "QMCSampler",
    "Random": "RandomSampler",
}
MakeSampler = Callable[..., Any]  # of a seed, a budget and further keywords


def competitor(entry: Entry) -> Competitor:
    make, version = find_sampler(entry)
    return Competitor(partial(run, make), version, "optuna")


def from_class(factory: Any) -> Competitor:
    if not callable(factory):
        name = type(factory).__name__
        raise TypeError(
            f"each run needs a new sampler with its own seed: give the class {name}, or "
            f"functools.partial({name}, ...), and not an instance"
        )
    version = package_version("optuna")
    if getattr(factory, "func", factory) is TADPSOSampler:
        version += f"; {preset_version(AUTO)}"
    return Competitor(partial(run, partial(_make_foreign, factory)), version, "optuna")


def find_sampler(entry: Entry) -> tuple[MakeSampler, str]:
    """What makes the sampler of a run, and its version."""
    if entry.is_import_path:
        factory, version = entry.load(), entry.source_version()
    elif entry.name in BUILT_IN:
        factory, version = getattr(optuna.samplers, BUILT_IN[entry.name]), package_version("optuna")
    elif entry.is_ours:
        make = partial(_make_ours, entry)
        make(0, 1)  # a wrong option fails now, and not in each run
        return make, preset_version(entry.swarm_options.get("preset", AUTO))
    else:
        raise ValueError(
            f"no sampler is named {entry.name!r}. After optuna: comes one of "
            f"{', '.join(BUILT_IN)}, {AUTO}, one of the paper's seven, or an import path"
        )
    return partial(_make_foreign, partial(factory, **entry.options)), version


def _make_ours(entry: Entry, seed: int, budget: int, **more: Any) -> Any:
    # The default competes as people use it: told no budget. The paper always has one.
    n_trials = None if entry.name == AUTO else budget
    return TADPSOSampler(**{"seed": seed, "n_trials": n_trials, **entry.swarm_options, **more})


def _make_foreign(factory: Any, seed: int, budget: int, **more: Any) -> Any:
    is_open = "seed" not in getattr(factory, "keywords", {})
    seeded = {"seed": seed} if is_open and "seed" in inspect.signature(factory).parameters else {}
    return factory(**seeded, **more)


def run(make_sampler: MakeSampler, contest: Contest) -> None:
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        sampler = make_sampler(contest.case.algorithm_seed, contest.case.budget)
        study, ranges = optuna.create_study(sampler=sampler), contest.bounds.tolist()
        while True:  # the meter ends it
            trial = study.ask()
            x = [trial.suggest_float(f"x{i}", *pair) for i, pair in enumerate(ranges)]
            study.tell(trial, float(contest.evaluate(np.array([x]))[0]))
    finally:
        optuna.logging.set_verbosity(verbosity)
