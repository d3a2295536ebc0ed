"""Six kinds of study. Each trains one trial to its end, and returns its reports and its value."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.problems.curves import live
from benchmarks.problems.training import score
from benchmarks.problems.training.models import fixed_boosting_options
from benchmarks.problems.training.tables import Rows, Split, split
from benchmarks.problems.training.tasks import LOG_LOSS, RMSE

Trained = tuple[list[float], float]
_ROUNDS, _MOST_ROUNDS, _PATIENCE = 100, 1000, 20
_FOLDS, _ROUNDS_OF_A_FOLD = 5, 25
_LINEAR_EPOCHS = 15
_RARE = 0.25  # the share of a numeric target's rows that become the positive class


def error_rate(trial: Any, table: str) -> Trained:
    """At first every model predicts the commonest class, so that all trials tie."""
    data = split(table)
    if not data.classes:
        high = np.quantile(data.trained.y, 1 - _RARE)
        trained, validated, unseen = (Rows(x, (y > high).astype(int)) for x, y in data[:3])
        data = Split(trained, validated, unseen, 2)
    metric = "binary_error" if data.classes == 2 else "multi_error"
    curve = _boosted(_options(trial) | {"metric": metric}, data, _ROUNDS)
    return curve, curve[-1]


def tuned_rounds(trial: Any, table: str) -> Trained:
    curve = _boosted(_options(trial), split(table), trial.suggest_int("rounds", 20, 200, log=True))
    return curve, curve[-1]


def early_stopping(trial: Any, table: str) -> Trained:
    options = _options(trial) | {"early_stopping_round": _PATIENCE}
    curve = _boosted(options, split(table), _MOST_ROUNDS)
    return curve, min(curve)


def two_families(trial: Any, table: str) -> Trained:
    if trial.suggest_categorical("family", ["linear", "boosting"]) == "linear":
        curve = _linear(trial, split(table))
    else:
        curve = _boosted(_options(trial), split(table), _ROUNDS)
    return curve, curve[-1]


def network(trial: Any, table: str) -> Trained:
    curve = list(live.losses(f"network/{table}", trial))
    return curve, float(np.fmin.reduce(curve))


def folds(trial: Any, table: str) -> Trained:
    """Each step is one fold's score."""
    options, data = _options(trial), split(table)
    x, y = data.trained
    scores = []
    for fold in range(_FOLDS):
        held = np.arange(len(y)) % _FOLDS == fold
        parts = data._replace(trained=Rows(x[~held], y[~held]), validated=Rows(x[held], y[held]))
        scores.append(_boosted(options, parts, _ROUNDS_OF_A_FOLD)[-1])
    return scores, float(np.mean(scores))


KINDS: dict[str, Callable[[Any, str], Trained]] = {
    kind.__name__.replace("_", "-"): kind
    for kind in (error_rate, tuned_rounds, early_stopping, two_families, network, folds)
}


def _options(trial: Any) -> dict[str, Any]:
    """Ranges as tutorials give them. In wider ones most trials are poor, and easy to stop."""
    return {
        "learning_rate": trial.suggest_float("learning_rate", 0.01, 0.5, log=True),
        "num_leaves": trial.suggest_int("num_leaves", 4, 64, log=True),
        "min_data_in_leaf": trial.suggest_int("min_data_in_leaf", 5, 60, log=True),
        "feature_fraction": trial.suggest_float("feature_fraction", 0.4, 1),
        "bagging_fraction": trial.suggest_float("bagging_fraction", 0.5, 1),
        "lambda_l2": trial.suggest_float("lambda_l2", 1e-3, 10, log=True),
    }


def _boosted(options: dict[str, Any], data: Split, rounds: int) -> list[float]:
    import lightgbm

    seen: dict[str, Any] = {}
    trained = lightgbm.Dataset(*data.trained)
    lightgbm.train(
        options | fixed_boosting_options(data.classes),
        trained,
        rounds,
        valid_sets=[trained.create_valid(*data.validated)],
        callbacks=[lightgbm.record_evaluation(seen)],
        keep_training_booster=True,  # spares writing the model out
    )
    (curve,) = seen["valid_0"].values()
    return [float(value) for value in curve]


def _linear(trial: Any, data: Split) -> list[float]:
    """By stochastic gradient descent, with the loss that LightGBM reports by default."""
    from sklearn.linear_model import SGDClassifier, SGDRegressor

    options = {
        "alpha": trial.suggest_float("alpha", 1e-6, 1, log=True),
        "eta0": trial.suggest_float("eta0", 1e-4, 3e-2, log=True),
        "learning_rate": "constant",
        "random_state": np.random.RandomState(0),
    }
    model = SGDClassifier("log_loss", **options) if data.classes else SGDRegressor(**options)
    x, y = data.validated
    curve = []
    for _ in range(_LINEAR_EPOCHS):
        if data.classes:
            model.partial_fit(*data.trained, classes=np.arange(data.classes))
            curve.append(score(model.predict_proba(x), y, LOG_LOSS))
        else:
            curve.append(score(model.partial_fit(*data.trained).predict(x), y, RMSE) ** 2)
    return curve
