"""References for trainings in steps, from random whole ones. A run may lower the best."""

import warnings
from typing import Any

import numpy as np
import optuna

from benchmarks.problems import curves

_TRIALS = {curves.LIVE: 80, curves.RECORDED: 1000, curves.FORMS: 200}


def tasks() -> list[dict[str, Any]]:
    sources = curves.SOURCES.items()
    return [{"suite": suite, "function": name} for suite, each in sources for name in each.NAMES]


def measure(suite: str, function: str) -> dict[str, Any]:
    objective = curves.make(suite, function).objective
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        errors = np.array([objective(study.ask()) for _ in range(_TRIALS[suite])])
    errors[np.isnan(errors)] = np.inf
    return {"best": float(errors.min()), "median": float(np.median(errors))}
