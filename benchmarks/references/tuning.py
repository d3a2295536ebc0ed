"""References for the suites of the tuning, development and ablation plans."""

from typing import Any

import numpy as np
import optuna
from scipy.optimize import NonlinearConstraint, differential_evolution

from benchmarks.cases import Case
from benchmarks.plans import PLANS
from benchmarks.problems import SUITE_TABLE, constrained, make_problem, suites_with, tables

_SUITES = ("bbob", "hpobench", "hpolib", "constrained", *suites_with(is_seeded=True))
_SAMPLE = 2000
_TRAININGS = 31  # a live model's best value comes from the runs themselves


def tasks() -> list[dict[str, Any]]:
    grids = [grid for plan in PLANS.values() for grid in plan.grids if grid.suite in _SUITES]
    keys = {
        (c.suite, c.function, c.dimension, c.run if SUITE_TABLE[c.suite].has_instances else 0)
        for grid in grids
        for c in grid.cases(0)
    }
    names = "suite", "function", "dimension", "run"
    return [dict(zip(names, key, strict=True)) for key in sorted(keys)]


def measure(suite: str, function: str, dimension: int, run: int) -> dict[str, Any]:
    if suite == "constrained":
        return _constrained(function)
    problem = make_problem(Case(suite, function, dimension, run, "plain", 0, 0, ""))
    if problem.box:
        low, high = problem.box.bounds.T
        points = np.random.default_rng(0).uniform(low, high, (_SAMPLE, dimension))
        return {"best": 0.0, "median": float(np.median(problem.box.errors(points)))}
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    live = SUITE_TABLE[suite].is_seeded
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    errors = [problem.objective(study.ask()) for _ in range(_TRAININGS if live else _SAMPLE)]
    best = min(errors) if live else tables.best_error(suite, function)
    return {"best": best, "median": float(np.median(errors))}


def _constrained(function: str) -> dict[str, Any]:
    """The median is of the feasible trials, since most random ones are not."""
    task, bounds = constrained.TASKS[function]
    low, high = np.transpose(bounds)
    points = np.random.default_rng(0).uniform(low, high, (50 * _SAMPLE, len(bounds)))
    outcomes = (task(*point) for point in points.tolist())
    median = np.median([value for value, constraints in outcomes if max(constraints) <= 0])
    feasible = NonlinearConstraint(lambda x: task(*x)[1], -np.inf, 0)
    found = differential_evolution(
        lambda x: task(*x)[0], bounds, constraints=feasible, seed=0, tol=1e-8, polish=False
    )
    return {"best": float(found.fun), "median": float(median)}
