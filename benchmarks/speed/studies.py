"""The studies that samplers are timed on."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import optuna


def grown(sampler: Any, objective: Callable[[Any], Any], trials: int, objectives: int = 1) -> Any:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=sampler, directions=["minimize"] * objectives)
    study.optimize(objective, n_trials=trials)
    return study


def rippled_bowl(size: int, trial: Any) -> float:
    x = np.array([trial.suggest_float(f"x{i}", -5, 5) for i in range(size)])
    return float(np.sum((x - 1) ** 2 - 3 * np.cos(5 * x)))


def bowls(count: int, trial: Any) -> list[float]:
    """One for each objective, with ten parameters."""
    x = np.array([trial.suggest_float(f"x{i}", -5, 5) for i in range(10)])
    return np.sum((x - 1 - 2 * np.eye(count, 10)) ** 2, axis=1).tolist()


def tree(dependent: bool, trial: Any) -> float:
    """A tree's depth may limit its leaves."""
    depth = trial.suggest_int("depth", 2, 10)
    leaves = trial.suggest_int("leaves", 2, 2 ** (depth if dependent else 10))
    return (depth - 7) ** 2 + math.log(leaves / 50) ** 2 + rippled_bowl(4, trial)
