"""One reference point for each problem with several objectives, from random trials alone."""

from typing import Any

import moocore
import numpy as np
import optuna

from benchmarks.problems import FUNCTIONS
from benchmarks.problems.fronts import FRONT_SUITES, make_tradeoff

_SAMPLE = 1000
_MARGIN = 0.1


def tasks() -> list[dict[str, Any]]:
    return [{"suite": s, "function": name} for s in FRONT_SUITES for name in FUNCTIONS[s]]


def measure(suite: str, function: str) -> dict[str, Any]:
    problem = make_tradeoff(suite, function, 0)
    if problem.batch:
        points = np.random.default_rng(0).random((100 * _SAMPLE, problem.dimension))
        values, constraints = problem.batch(points if problem.constraints else points[:_SAMPLE])
        values = values[(constraints <= 0).all(axis=1)][:_SAMPLE]
        # ZDT, DTLZ and WFG go down to about 0, far below what random trials find.
        low = np.minimum(values.min(axis=0), np.inf if problem.constraints else 0)
    else:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
        values = np.array([problem.objective(study.ask())[0] for _ in range(_SAMPLE)])
        low = values.min(axis=0)
    high = np.maximum(moocore.filter_dominated(values).max(axis=0), np.median(values, axis=0))
    corners = {"low": low, "reference": high + _MARGIN * (high - low)}
    return {name: " ".join(f"{x:.5g}" for x in corner) for name, corner in corners.items()}
