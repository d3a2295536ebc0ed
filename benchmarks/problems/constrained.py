"""Classic constrained design problems. Each gives its value and constraints (feasible: <= 0)."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from benchmarks.problems.problem import Problem

Outcome = tuple[float, list[float]]


def _spring(wire: float, coil: float, turns: float) -> Outcome:
    shear = (4 * coil**2 - wire * coil) / (12566 * (coil * wire**3 - wire**4) or 1e-12)
    return (turns + 2) * coil * wire**2, [
        1 - coil**3 * turns / (71785 * wire**4),
        shear + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    ]


def _vessel(shell: float, head: float, radius: float, length: float) -> Outcome:
    cost = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    cost += 3.1661 * shell**2 * length + 19.84 * shell**2 * radius
    volume = math.pi * radius**2 * (length + 4 / 3 * radius)
    return cost, [0.0193 * radius - shell, 0.00954 * radius - head, 1 - volume / 1_296_000]


def _g04(a: float, b: float, c: float, d: float, e: float) -> Outcome:
    u = 85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e
    v = 80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c**2
    w = 9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d
    value = 5.3578547 * c**2 + 0.8356891 * a * e + 37.293239 * a - 40792.141
    return value, [-u, u - 92, 90 - v, v - 110, 20 - w, w - 25]


def _g09(a: float, b: float, c: float, d: float, e: float, f: float, g: float) -> Outcome:
    value = (a - 10) ** 2 + 5 * (b - 12) ** 2 + c**4 + 3 * (d - 11) ** 2 + 10 * e**6
    value += 7 * f**2 + g**4 - 4 * f * g - 10 * f - 8 * g
    return value, [
        2 * a**2 + 3 * b**4 + c + 4 * d**2 + 5 * e - 127,
        7 * a + 3 * b + 10 * c**2 + d - e - 282,
        23 * a + b**2 + 6 * f**2 - 8 * g - 196,
        4 * a**2 + b**2 - 3 * a * b + 2 * c**2 + 5 * f - 11 * g,
    ]


TASKS: dict[str, tuple[Callable[..., Outcome], Sequence[tuple[float, float]]]] = {
    "spring": (_spring, [(0.05, 2), (0.25, 1.3), (2, 15)]),
    "vessel": (_vessel, [(0.0625, 6.1875)] * 2 + [(10, 200)] * 2),
    "g04": (_g04, [(78, 102), (33, 45)] + [(27, 45)] * 3),
    "g09": (_g09, [(-10, 10)] * 7),
}


def make(name: str) -> Problem:
    task, bounds = TASKS[name]

    def objective(trial: Any) -> float:
        return task(*(trial.suggest_float(f"x{i}", *pair) for i, pair in enumerate(bounds)))[0]

    return Problem(objective, constraints=lambda params: task(*params.values())[1])
