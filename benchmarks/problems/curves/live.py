"""Boosting and a network, trained step by step on the real tables. A task is ``model/table``."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.problems.problem import Stepwise
from benchmarks.problems.training import score
from benchmarks.problems.training.models import (
    boosting_options,
    fixed_boosting_options,
    untrained_network,
)
from benchmarks.problems.training.tables import DEVELOPMENT, SOURCES, Split, split
from benchmarks.problems.training.tasks import BASIC

STEPS = {"boosting": 60, "network": 20}  # rounds and epochs
NAMES = tuple(f"{model}/{table}" for table in SOURCES for model in STEPS)


def chosen_names(development: bool) -> list[str]:
    return [name for name in NAMES if (name.partition("/")[2] in DEVELOPMENT) == development]


def make(name: str) -> Stepwise:
    return Stepwise(lambda trial: enumerate(losses(name, trial), 1), STEPS[name.partition("/")[0]])


def losses(name: str, trial: Any) -> Iterator[float]:
    """The validation loss after each step, which is only trained when it is asked for."""
    task = BASIC[name]
    data = split(task.table)
    train = _boosting if task.model == "boosting" else _network
    for predicted in train(trial, data):
        is_sound = np.isfinite(predicted).all()
        yield score(predicted, data.validated.y, task.metric) if is_sound else np.nan


def _boosting(trial: Any, data: Split) -> Iterator[Any]:
    import lightgbm

    options = boosting_options(trial) | fixed_boosting_options(data.classes)
    trained = lightgbm.Dataset(*data.trained, params=options)
    booster = lightgbm.Booster(options | {"metric": "None"}, trained)
    booster.add_valid(trained.create_valid(*data.validated), "validated")
    latest = []

    def keep(predicted: Any, _: Any) -> tuple[str, float, bool]:
        """As a metric it gets the running prediction, which spares going through all trees."""
        latest.append(predicted)
        return "kept", 0.0, False

    for _ in range(STEPS["boosting"]):
        booster.update()
        booster.eval_valid(keep)
        found = latest.pop()
        yield np.column_stack([1 - found, found]) if data.classes == 2 else found


def _network(trial: Any, data: Split) -> Iterator[Any]:
    import sklearn

    # A number as the random state would shuffle each epoch alike.
    model = untrained_network(trial, data.classes, random_state=np.random.RandomState(0))
    first = {"classes": np.arange(data.classes)} if data.classes else {}
    predict = model.predict_proba if data.classes else model.predict
    for epoch in range(STEPS["network"]):
        try:
            with sklearn.config_context(assume_finite=True, skip_parameter_validation=True):
                model.partial_fit(*data.trained, **({} if epoch else first))
                predicted = predict(data.validated.x)
        except ValueError as error:
            if "finite" not in str(error):  # how scikit-learn says that a fit has diverged
                raise
            predicted = np.array([np.nan])
        yield predicted
