"""References for real training, from random trials. Any run in a report may lower the best."""

import warnings
from typing import Any

import numpy as np
import optuna

from benchmarks.cases import Case
from benchmarks.problems import make_problem, recorded, training

_TRIALS = {training.SUITE: 150, recorded.SUITE: 1000}


def tasks() -> list[dict[str, Any]]:
    names = {
        training.SUITE: training.NAMES,
        recorded.SUITE: [*recorded.chosen_names(False), *recorded.chosen_names(True)],
    }
    return [{"suite": suite, "function": name} for suite in names for name in names[suite]]


def measure(suite: str, function: str) -> dict[str, Any]:
    problem = make_problem(Case(suite, function, 0, 0, "plain", 0, 0, ""))
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        seen, unseen = np.transpose(
            [
                (problem.objective(study.ask()), problem.unseen() if problem.unseen else np.nan)
                for _ in range(_TRIALS[suite])
            ]
        )
    return {
        f"{name}{suffix}": float(statistic(errors))
        for suffix, errors in (("", seen), ("_unseen", unseen))
        for name, statistic in (("best", np.min), ("median", np.median))
    }
