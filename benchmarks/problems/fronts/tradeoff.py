"""The shape in which a problem with several objectives is handed to a competitor."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from benchmarks.problems.problem import Floats

Outcome: TypeAlias = tuple[Floats, Floats]  # values, all minimized; constraints, feasible if <= 0


@dataclass(frozen=True)
class Tradeoff:
    objectives: int
    objective: Callable[[Any], Outcome]  # of an Optuna trial
    # Only problems in the unit cube are open to competitors outside Optuna.
    dimension: int = 0
    batch: Callable[[Floats], Outcome] | None = None  # one row for each point
    constraints: int = 0
