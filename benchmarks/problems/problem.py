"""The one shape in which every suite hands a problem to a competitor."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.problems.space import Parameter, Space

Floats = NDArray[np.float64]
SECONDS = "seconds"  # the user attribute with a trial's time, where a task knows it


@dataclass(frozen=True)
class Box:
    bounds: Floats
    errors: Callable[[Floats], Floats]  # (n, D) to (n,)
    constraints: Callable[[Floats], Floats] | None = None  # of one point; feasible if <= 0
    optimum: Floats | None = None

    @property
    def space(self) -> Space:
        return Space(
            tuple(Parameter(f"x{i}", *pair) for i, pair in enumerate(self.bounds.tolist()))
        )

    def objective(self, trial: Any) -> float:
        x = [trial.suggest_float(f"x{i}", *pair) for i, pair in enumerate(self.bounds.tolist())]
        return float(self.errors(np.array([x]))[0])


def best_report(reports: list[float]) -> float:
    return float(np.fmin.reduce(reports))


@dataclass(frozen=True)
class Stepwise:
    """A training that goes step by step, so that a pruner can stop it."""

    reports: Callable[[Any], Iterable[tuple[int, float]]]  # of a trial: each step and its value
    usual_length: int  # the reports of a whole training, which are the unit of the budget
    result: Callable[[Any, list[float]], float] = lambda trial, reports: best_report(reports)

    def objective(self, trial: Any) -> float:
        return self.result(trial, [value for _, value in self.reports(trial)])


@dataclass(frozen=True)
class Problem:
    objective: Callable[[Any], float]  # of an Optuna trial; lower is better
    box: Box | None = None  # only box problems are open to competitors outside Optuna
    offset: float = 0.0  # competitors see error + offset, so they cannot rely on a minimum of 0
    constraints: Callable[[dict[str, Any]], list[float]] | None = None
    space: Space | None = None  # declared in advance, which SMAC3 and the troubles need
    learning_curve: Callable[[Any], Floats] | None = None  # of a trial: the error at each epoch
    unseen: Callable[[], float] | None = None  # the latest trial's error on rows kept back
    stepwise: Stepwise | None = None
