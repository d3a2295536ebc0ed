"""pymoo's problems in the unit cube, named as ``problem/objectives``."""

from typing import Any

import numpy as np

from benchmarks.problems.fronts.tradeoff import Outcome, Tradeoff
from benchmarks.problems.problem import Floats

_DIMENSION = 10
_CONSTRAINED = ("bnh/2", "osy/2", "tnk/2", "truss2d/2", "welded_beam/2", "carside/3")


def _scalable(family: str, count: int) -> list[list[str]]:
    return [[f"{family}{n}/{m}" for m in (2, 3, 4)] for n in range(1, count + 1)]


_FAMILIES = (
    [[f"zdt{n}/2"] for n in (1, 2, 3, 4, 6)],
    _scalable("dtlz", 7),
    _scalable("wfg", 9),
    [[name] for name in _CONSTRAINED],
)


def names(development: bool) -> list[str]:
    """Every third problem of a family is for development, with any number of objectives."""
    return [
        name
        for family in _FAMILIES
        for index, variants in enumerate(family)
        if (index % 3 == 0) == development
        for name in variants
    ]


def is_constrained(name: str) -> bool:
    return name in _CONSTRAINED


def make(name: str, seed: int) -> Tradeoff:
    from pymoo.problems import get_problem

    kind, objectives = name.split("/")
    options = {} if is_constrained(name) else {"n_var": _DIMENSION}
    if kind.startswith(("dtlz", "wfg")):
        options["n_obj"] = int(objectives)
    problem = get_problem(kind, **options)
    knots = moved_knots(problem.n_var, seed)

    def batch(points: Floats) -> Outcome:
        if not kind.startswith("wfg"):  # WFG's optimum is off the centre and the bounds already
            points = warp(points, knots)
        x = problem.xl + points * (problem.xu - problem.xl)
        values, constraints = problem.evaluate(x, return_values_of=["F", "G"])
        return values, constraints

    def objective(trial: Any) -> Outcome:
        point = [trial.suggest_float(f"x{i}", 0, 1) for i in range(problem.n_var)]
        values, constraints = batch(np.array([point]))
        return values[0], constraints[0]

    return Tradeoff(problem.n_obj, objective, problem.n_var, batch, problem.n_ieq_constr)


def moved_knots(dimension: int, seed: int) -> Floats:
    """For each coordinate: 0, where the lower bound, the centre and the upper bound go, and 1."""
    rng = np.random.default_rng(seed)
    low, high = rng.uniform(0.05, 0.15, (2, dimension))
    centre = 0.5 + rng.choice([-1, 1], dimension) * rng.uniform(0.12, 0.25, dimension)
    return np.column_stack([np.zeros(dimension), low, centre, 1 - high, np.ones(dimension)])


def warp(points: Floats, knots: Floats) -> Floats:
    """Piecewise linear, and folded back beyond the old bounds, so the front stays as it was."""
    columns = zip(points.T, knots, strict=True)
    return np.column_stack([np.interp(x, at, [0.2, 0, 0.5, 1, 0.8]) for x, at in columns])
