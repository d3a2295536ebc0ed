"""Boxes with inequality constraints: CEC 2006's problems from pymoo, and two design problems."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from benchmarks.problems import constrained
from benchmarks.problems.problem import Box, Floats, Problem

SUITE = "inequalities"
# Left out: those with equality constraints, g12, whose optimum is the box's centre, and g18,
# where differential evolution is slow to find any feasible point.
_DEVELOPMENT = ("g1", "g6", "g9", "spring")
_HELD_OUT = ("g2", "g4", "g7", "g8", "g10", "g16", "g19", "g24", "vessel")
NAMES = (*_HELD_OUT, *_DEVELOPMENT)


def names(development: bool) -> list[str]:
    return list(_DEVELOPMENT if development else _HELD_OUT)


def make(name: str) -> Problem:
    task, bounds = constrained.TASKS.get(name) or _from_pymoo(name)
    outcome = lru_cache(1)(task)  # a point's value and its constraints are asked for in turn

    def values(points: Floats) -> Floats:
        return np.array([outcome(*point)[0] for point in points.tolist()])

    box = Box(np.array(bounds, float), values, lambda x: np.array(outcome(*x.tolist())[1]))
    return Problem(box.objective, box, constraints=lambda params: outcome(*params.values())[1])


def _from_pymoo(name: str) -> tuple[Callable[..., constrained.Outcome], Any]:
    from pymoo.problems import get_problem

    problem = get_problem(name)

    def task(*x: float) -> constrained.Outcome:
        values, constraints = problem.evaluate(np.array(x), return_values_of=["F", "G"])
        return float(values[0]), constraints.tolist()

    return task, np.column_stack([problem.xl, problem.xu])
