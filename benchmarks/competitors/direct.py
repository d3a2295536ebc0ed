"""Optimizers that are called directly: our core, IPOP-CMA-ES, SADE, SciPy's, and others.

Each gets whole batches where it can take them, and starts again if it stops before the budget.
"""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.cases import BLEND_SEARCH, NELDER_MEAD, NSGA2, SCIPY_DE, SMAC
from benchmarks.competitors import scipy_methods
from benchmarks.competitors.entry import Competitor, Contest, Entry, FrontContest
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

    given: dict[str, Any] = {"func": contest.evaluate, "vectorized": True}
    if contest.constraints:
        given = {
            "func": scipy_methods.one_at_a_time(contest),
            "constraints": scipy_methods.constraint(contest),
        }
    budget, seed = contest.case.budget, contest.case.algorithm_seed
    minimize(bounds=contest.bounds, budget=budget, seed=seed, x0=contest.start, **given, **options)


def _ours_on_front(options: dict[str, Any], contest: FrontContest) -> None:
    from tadpso_adapters import Swarm

    case, problem, meter = contest
    given = {"objectives": problem.objectives, "budget": case.budget, "seed": case.algorithm_seed}
    swarm = Swarm([(0, 1)] * problem.dimension, **{**given, **options})
    while True:
        batch = swarm.ask_ready(case.budget - meter.evaluations)
        values, constraints = contest.evaluate(batch.x)
        violation = constraints.clip(0).sum(axis=1) if problem.constraints else None
        swarm.tell(batch, values, violation=violation)


def _nsga2(contest: FrontContest) -> None:
    """pymoo's defaults, with 100 members."""
    from pymoo.algorithms.moo.nsga2 import NSGA2 as Algorithm
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    class Adapter(Problem):
        def _evaluate(self, x: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
            out["F"], out["G"] = contest.evaluate(x)

    case, problem, _ = contest
    adapter = Adapter(problem.dimension, problem.objectives, problem.constraints, xl=0.0, xu=1.0)
    minimize(adapter, Algorithm(), ("n_eval", case.budget), seed=case.algorithm_seed)


_OTHERS = {
    "IPOP-CMA-ES": (_ipop_cma_es, "cma"),
    SCIPY_DE: (scipy_methods.differential_evolution, "scipy"),
    NELDER_MEAD: (scipy_methods.nelder_mead, "scipy"),
    "SADE": (_sade, "pygmo"),
    SMAC: (_smac, "smac"),
}


def competitor(entry: Entry) -> Competitor:
    if entry.options and entry.name in (*_OTHERS, NSGA2):
        raise ValueError(f"{entry.name} takes no options")
    if entry.name == BLEND_SEARCH:
        from benchmarks.competitors import blend_search

        if unknown := set(entry.options) - {"low_cost_start"}:
            raise ValueError(f"{BLEND_SEARCH} has no option {', '.join(sorted(unknown))}")
        return Competitor(partial(blend_search.run, **entry.options), package_version("flaml"))
    if entry.name == NSGA2:
        return Competitor(None, package_version("pymoo"), _nsga2)
    if entry.name in _OTHERS:
        run, package = _OTHERS[entry.name]
        return Competitor(
            run,
            package_version(package),
            takes_start=entry.name == NELDER_MEAD,
            takes_constraints=entry.name == SCIPY_DE,
        )
    from tadpso_adapters import minimize

    options = entry.swarm_options
    minimize(np.sum, [(0, 1)], budget=1, **options)  # a wrong name or option fails now
    version = preset_version(options.get("preset", "auto"))
    return Competitor(
        partial(_ours, options),
        version,
        partial(_ours_on_front, options),
        takes_start=True,
        takes_constraints=True,
    )
