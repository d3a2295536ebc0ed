"""The studies that samplers are timed on."""

from collections.abc import Callable
from typing import Any

import numpy as np
import optuna


def grown(sampler: Any, objective: Callable[[Any], Any], trials: int) -> Any:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=sampler)
    study.optimize(objective, n_trials=trials)
    return study


def rippled_bowl(size: int, trial: Any) -> float:
    x = np.array([trial.suggest_float(f"x{i}", -5, 5) for i in range(size)])
    return float(np.sum((x - 1) ** 2 - 3 * np.cos(5 * x)))
