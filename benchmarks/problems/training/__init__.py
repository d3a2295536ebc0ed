"""Real models, trained on each trial. A function is ``model/table``."""

from functools import cache
from typing import Any

import numpy as np

from benchmarks.problems.problem import Floats, Problem
from benchmarks.problems.training.models import MODELS, Predict
from benchmarks.problems.training.stopwatch import timed
from benchmarks.problems.training.tables import SOURCES, Rows, split

SUITE = "training"
UNSEEN = "training-unseen"  # the same runs, scored on rows that the study never saw
NAMES = tuple(f"{model}/{table}" for table in SOURCES for model in MODELS)
_DIVERGED = 1e6
_WARM_UP = 20  # random trials, enough to meet every family


def chosen_names(development: bool) -> list[str]:
    tables = [table for index, table in enumerate(SOURCES) if (index % 3 == 0) == development]
    return [f"{model}/{table}" for table in tables for model in MODELS]


def make(name: str, draw: int = 0) -> Problem:
    model, table = name.split("/")
    data, latest = split(table, draw), dict[str, Predict | None]()
    # Where a model gives probabilities, it is scored by them on every other table.
    is_smooth = (list(SOURCES).index(table) % 2, model) in ((0, "boosting"), (1, "network"))

    def loss(rows: Rows) -> float:
        if (predict := latest["model"]) is None:
            return _DIVERGED
        found = _loss(predict(rows.x), rows.y, data.classes, is_smooth)
        return found if found < _DIVERGED else _DIVERGED

    def objective(trial: Any) -> float:
        try:
            latest["model"] = MODELS[model](trial, data.trained, data.classes)
        except ValueError as error:
            if "finite" not in str(error):  # how scikit-learn says that a fit has diverged
                raise
            latest["model"] = None
        return loss(data.validated)

    return Problem(objective, unseen=lambda: loss(data.unseen))


def make_timed(name: str, draw: int = 0) -> Problem:
    """Each trial also notes its real seconds."""
    _warm_up(name.partition("/")[0])
    return Problem(timed(make(name, draw).objective))


@cache
def _warm_up(model: str) -> None:
    """Else a process's first trials would pay for its imports."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    study.optimize(make(f"{model}/concrete").objective, _WARM_UP)


def _loss(predicted: Floats, truth: Any, classes: int, is_smooth: bool) -> float:
    if not classes:
        return float(np.sqrt(np.mean((predicted - truth) ** 2)))
    if is_smooth:
        return float(-np.log(predicted[np.arange(len(truth)), truth].clip(1e-15)).mean())
    return float(np.mean(predicted.argmax(axis=1) != truth))
