"""Seeded functions with a known optimum, for findings that need one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from benchmarks.findings.bench import seed_of
from benchmarks.problems.problem import Floats

IDLE = "idle"  # how the names of parameters with no effect on the final value begin
# Each is least where its argument, the weighted offset from the optimum, is zero.
_DEVELOPMENT: dict[str, Callable[[Floats], Any]] = {
    "bowl": lambda d: d @ d,
    "well": lambda d: 1 - np.exp(-2 * d @ d),
    "lopsided": lambda d: np.sum(np.exp(3 * d) - 3 * d - 1) / 4,
    "coupled": lambda d: d @ d / 2 + d.sum() ** 2 / 2,
}
_HELD_OUT: dict[str, Callable[[Floats], Any]] = {
    "cone": lambda d: np.sqrt(d @ d),
    "funnel": lambda d: np.log1p(10 * d @ d) / 3,
    "valley": lambda d: d @ d / 2 + 2 * np.sum((d[1:] - d[:-1] ** 2) ** 2),
    "rippled": lambda d: np.sum(d * d + 0.01 * (1 - np.cos(25 * d))),
}


@dataclass(frozen=True)
class Shape:
    """Two to five parameters count, with weights from 0.4 to 1, and up to three more are idle."""

    formula: Callable[[Floats], Any]
    optimum: Floats  # from 0.25 to 0.75 of each range
    weights: Floats
    idle: int

    @cached_property
    def span(self) -> float:
        """What tuning can gain: from the median draw to the optimum."""
        draws = np.random.default_rng(0).random((200, len(self.optimum)))
        return float(np.median([self.formula(self.weights * (x - self.optimum)) for x in draws]))

    def value(self, params: dict[str, Any]) -> float:
        x = np.array([params[f"x{i}"] for i in range(len(self.optimum))])
        return float(self.formula(self.weights * (x - self.optimum)))

    def suggest(self, trial: Any, ranges: dict[str, tuple[float, float]]) -> dict[str, float]:
        names = [f"x{i}" for i in range(len(self.optimum))]
        names += [f"{IDLE} {i}" for i in range(self.idle)]
        return {name: trial.suggest_float(name, *ranges.get(name, (0, 1))) for name in names}


def shapes(development: bool, each: int) -> dict[str, Shape]:
    """Held-out ones have new draws of the development formulas, and four formulas more."""
    formulas, found = _DEVELOPMENT | ({} if development else _HELD_OUT), {}
    for name, formula in formulas.items():
        for index in range(2 * each if development else each):
            label = f"{name}-{'development' if development else 'held-out'}-{index}"
            rng = np.random.default_rng(seed_of(label))
            count = int(rng.integers(2, 6))
            optimum, weights = rng.uniform(0.25, 0.75, count), rng.uniform(0.4, 1, count)
            found[label] = Shape(formula, optimum, weights, int(rng.integers(4)))
    return found
