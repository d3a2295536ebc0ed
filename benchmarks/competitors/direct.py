"""Optimizers that are called directly: ours on a front, NSGA-II, SMAC3 and BlendSearch."""

from functools import partial
from typing import Any

from benchmarks.cases import BLEND_SEARCH, NSGA2, SMAC
from benchmarks.competitors.entry import Competitor, Contest, FrontContest
from tadpso_adapters.comparison.competitors import from_entry
from tadpso_adapters.comparison.competitors.entry import Entry
from tadpso_adapters.comparison.competitors.versions import package_version


def _smac(contest: Contest) -> None:
    from benchmarks.competitors import smac3

    smac3.run(contest)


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


def competitor(entry: Entry) -> Competitor:
    if entry.options and entry.name in (SMAC, NSGA2):
        raise ValueError(f"{entry.name} takes no options")
    if entry.name == BLEND_SEARCH:
        from benchmarks.competitors import blend_search

        if unknown := set(entry.options) - {"low_cost_start"}:
            raise ValueError(f"{BLEND_SEARCH} has no option {', '.join(sorted(unknown))}")
        return Competitor(partial(blend_search.run, **entry.options), package_version("flaml"))
    if entry.name == NSGA2:
        return Competitor(None, package_version("pymoo"), run_front=_nsga2)
    if entry.name == SMAC:
        return Competitor(_smac, package_version("smac"))
    run_front = partial(_ours_on_front, entry.swarm_options) if entry.is_ours else None
    return Competitor(**vars(from_entry(entry)), run_front=run_front)
