"""Real models, trained on each trial.

A basic task is named ``model/table``, and a harder one ``model/table/metric``.
"""

from functools import cache
from typing import Any

import numpy as np

from benchmarks.problems.problem import Floats, Problem
from benchmarks.problems.training.models import MODELS, Predict
from benchmarks.problems.training.stopwatch import timed
from benchmarks.problems.training.tables import Rows, split
from benchmarks.problems.training.tasks import BASIC, F1, HARDER, LOG_LOSS, RMSE, TASKS

SUITE = "training"
UNSEEN = "training-unseen"  # the same runs, scored on rows that the study never saw
NAMES = tuple(TASKS)
_DIVERGED = 1e6
_WARM_UP = 20  # random trials, enough to meet every family


def chosen_names(development: bool) -> list[str]:
    """The basic tasks: each of four models on each table."""
    return [name for name, task in BASIC.items() if task.is_for_development == development]


def harder_names(development: bool) -> list[str]:
    """Unbalanced classes, an SVM without a linear kernel, and sizes written as choices."""
    return [name for name, task in HARDER.items() if task.is_for_development == development]


def make(name: str, draw: int = 0) -> Problem:
    task = TASKS[name]
    data = split(task.table, draw, task.is_unbalanced)
    latest: dict[str, Predict | None] = {}

    def loss(rows: Rows) -> float:
        if (predict := latest["model"]) is None:
            return _DIVERGED
        found = score(predict(rows.x), rows.y, task.metric)
        return found if found < _DIVERGED else _DIVERGED

    def objective(trial: Any) -> float:
        try:
            latest["model"] = MODELS[task.model](trial, data.trained, data.classes)
        except ValueError as error:
            if "finite" not in str(error):  # how scikit-learn says that a fit has diverged
                raise
            latest["model"] = None
        return loss(data.validated)

    return Problem(objective, unseen=lambda: loss(data.unseen))


def make_timed(name: str, draw: int = 0) -> Problem:
    """Each trial also notes its real seconds."""
    _warm_up(TASKS[name].family)
    return Problem(timed(make(name, draw).objective))


@cache
def _warm_up(model: str) -> None:
    """Else a process's first trials would pay for its imports."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    study.optimize(make(f"{model}/concrete").objective, _WARM_UP)


def score(predicted: Floats, truth: Any, metric: str) -> float:
    """Lower is better, so F1 is given as 1 - F1, of class 1."""
    if metric == RMSE:
        return float(np.sqrt(np.mean((predicted - truth) ** 2)))
    if metric == LOG_LOSS:
        return float(-np.log(predicted[np.arange(len(truth)), truth].clip(1e-15)).mean())
    labels = predicted.argmax(axis=1)
    if metric == F1:
        return float(np.sum(labels != truth) / (labels.sum() + truth.sum()))
    return float(np.mean(labels != truth))
