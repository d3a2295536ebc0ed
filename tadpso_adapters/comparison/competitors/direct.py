"""Optimizers that are called directly: ours, IPOP-CMA-ES, and kinds of differential evolution.

Each gets whole batches where it can take them, and starts again if it stops before the budget.
"""

import copy
from collections.abc import Mapping
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from tadpso_adapters.comparison.competitors import scipy_methods
from tadpso_adapters.comparison.competitors.entry import (
    AUTO,
    NELDER_MEAD,
    SCIPY_DE,
    Competitor,
    Entry,
)
from tadpso_adapters.comparison.competitors.versions import package_version, preset_version
from tadpso_adapters.comparison.contest import Contest
from tadpso_adapters.core.engine.presets import ALGORITHMS
from tadpso_adapters.direct.minimize import minimize

_SET_BY_THE_CONTEST = {"func", "bounds", "budget", "seed", "rng", "x0", "vectorized", "maximize"}
_SET_BY_THE_CONTEST |= {"workers", "checkpoint", "resume", "catch"}


def _ipop_cma_es(contest: Contest) -> None:
    """IPOP as ``cma.fmin2`` documents it: random starts, sigma a quarter of the range."""
    import cma

    low, high = contest.bounds.T
    rng = np.random.default_rng(contest.case.algorithm_seed)
    while True:
        cma.fmin2(
            None,
            lambda: rng.uniform(low, high),
            float(np.mean(high - low)) / 4,
            {"bounds": [low, high], "seed": int(rng.integers(1, 2**30)), "verbose": -9},
            restarts=9,
            parallel_objective=lambda points: contest.evaluate(np.array(points)).tolist(),
        )


def _sade(contest: Contest) -> None:
    """pygmo's default variant (jDE, rand/1/exp), with the 20 members of its tutorials."""
    import pygmo

    class Adapter:
        def fitness(self, x: Any) -> Any:
            return contest.evaluate(x[None])

        def get_bounds(self) -> Any:
            return tuple(contest.bounds.T)

    rng = np.random.default_rng(contest.case.algorithm_seed)
    while True:
        seed = int(rng.integers(2**31))
        sade = pygmo.sade(gen=contest.case.budget, ftol=1e-12, xtol=1e-12, seed=seed)
        pygmo.algorithm(sade).evolve(pygmo.population(Adapter(), 20, seed=seed))


def _minion(algorithm: str, contest: Contest) -> None:
    """Minion's defaults, told the budget that is left, over which its population shrinks."""
    import minionpy

    rng = np.random.default_rng(contest.case.algorithm_seed)
    while True:
        getattr(minionpy, algorithm)(
            lambda points: contest.evaluate(np.array(points)).tolist(),
            [tuple(pair) for pair in contest.bounds.tolist()],
            maxevals=contest.case.budget - contest.meter.evaluations,
            seed=int(rng.integers(2**31)),
            options={"x_tol": 0.0},  # lets it reach full accuracy
        ).optimize()


OTHERS: dict[str, tuple[Any, str]] = {  # how each runs, and its package
    "IPOP-CMA-ES": (_ipop_cma_es, "cma"),
    SCIPY_DE: (scipy_methods.differential_evolution, "scipy"),
    NELDER_MEAD: (scipy_methods.nelder_mead, "scipy"),
    "SADE": (_sade, "pygmo"),
    "L-SRTDE": (partial(_minion, "LSRTDE"), "minionpy"),
    "jSO": (partial(_minion, "jSO"), "minionpy"),
}


def competitor(entry: Entry) -> Competitor:
    if entry.is_ours:
        return ours(entry.swarm_options)
    if entry.name not in OTHERS:
        raise ValueError(
            f"no competitor is named {entry.name!r}. There are "
            f"{', '.join([AUTO, *ALGORITHMS, *OTHERS])}, "
            "and those of the frameworks, such as optuna:TPE and nevergrad:CMA"
        )
    if entry.options:
        raise ValueError(f"{entry.name} takes no options")
    run, package = OTHERS[entry.name]
    if not find_spec(package):
        raise ImportError(f"{entry.name} needs the package {package}")
    return Competitor(
        run,
        package_version(package),
        takes_start=entry.name == NELDER_MEAD,
        takes_constraints=entry.name == SCIPY_DE,
    )


def ours(options: Mapping[str, Any]) -> Competitor:
    """``minimize`` with these keywords."""
    if taken := sorted(_SET_BY_THE_CONTEST.intersection(options)):
        raise ValueError(f"a competitor cannot set {', '.join(taken)}: that is the same for all")
    try:  # a wrong name or option fails now, and not in each run
        minimize(np.sum, [(0, 1)], budget=1, **copy.deepcopy(dict(options)))
    except ValueError:
        if all(np.isscalar(value) for value in options.values()):  # else it may need other bounds
            raise
    version = preset_version(options.get("preset", AUTO))
    return Competitor(partial(_run, options), version, takes_start=True, takes_constraints=True)


def _run(options: Mapping[str, Any], contest: Contest) -> None:
    given: dict[str, Any] = {"func": contest.evaluate, "vectorized": True}
    if contest.constraints:
        given = {
            "func": scipy_methods.one_at_a_time(contest),
            "constraints": scipy_methods.constraint(contest),
        }
    given |= copy.deepcopy(dict(options))  # what a Variant keeps must not reach its next run
    budget, seed = contest.case.budget, contest.case.algorithm_seed
    minimize(bounds=contest.bounds, budget=budget, seed=seed, x0=contest.start, **given)
