"""Optimizers that are called without a framework: our core, IPOP-CMA-ES, two DEs and SMAC3.

Each gets whole batches where it can take them, and starts again if it stops before the budget.
"""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.cases import SMAC
from benchmarks.competitors.entry import Competitor, Contest, Entry
from benchmarks.competitors.versions import package_version, preset_version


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


def _scipy_de(contest: Contest) -> None:
    """SciPy's defaults, with its final polish; ``tol=0`` lets it reach full accuracy."""
    from scipy.optimize import differential_evolution

    rng = np.random.default_rng(contest.case.algorithm_seed)
    while True:
        differential_evolution(
            lambda x: contest.evaluate(x.T.reshape(-1, len(contest.bounds))),
            contest.bounds,
            seed=rng,
            tol=0,
            vectorized=True,
            updating="deferred",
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


def _smac(contest: Contest) -> None:
    from benchmarks.competitors import smac3

    smac3.run(contest)


def _ours(options: dict[str, Any], contest: Contest) -> None:
    from tadpso_adapters import minimize

    budget, seed = contest.case.budget, contest.case.algorithm_seed
    minimize(contest.evaluate, contest.bounds, budget=budget, seed=seed, vectorized=True, **options)


_OTHERS = {
    "IPOP-CMA-ES": (_ipop_cma_es, "cma"),
    "SciPy-DE": (_scipy_de, "scipy"),
    "SADE": (_sade, "pygmo"),
    SMAC: (_smac, "smac"),
}


def competitor(entry: Entry) -> Competitor:
    if entry.name in _OTHERS:
        if entry.options:
            raise ValueError(f"{entry.name} takes no options")
        run, package = _OTHERS[entry.name]
        return Competitor(run, package_version(package))
    from tadpso_adapters import minimize

    options = entry.swarm_options
    minimize(np.sum, [(0, 1)], budget=1, **options)  # a wrong name or option fails now
    return Competitor(partial(_ours, options), preset_version(options.get("preset", "auto")))
