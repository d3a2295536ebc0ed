"""Tuning tasks as notebooks write them: the libraries' own estimators, names and usual ranges."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from optuna.distributions import BaseDistribution
from optuna.distributions import CategoricalDistribution as Choice
from optuna.distributions import FloatDistribution as Float
from optuna.distributions import IntDistribution as Int

from benchmarks.problems.training.tables import Rows, Split

Params = dict[str, Any]
_MOST_ROUNDS, _PATIENCE = 600, 20  # under early stopping


class Space(NamedTuple):
    library: str
    distributions: dict[str, BaseDistribution]
    stops_early: bool = False


_RATE, _SHARE, _PENALTY = Float(0.01, 0.3, log=True), Float(0.5, 1), Float(1e-8, 10, log=True)
SPACES = {
    "lightgbm": Space(
        "lightgbm",
        {
            "n_estimators": Int(50, 300),
            "learning_rate": _RATE,
            "num_leaves": Int(8, 128),
            "max_depth": Int(3, 12),
            "min_child_samples": Int(5, 100),
            "subsample": _SHARE,
            "colsample_bytree": _SHARE,
            "reg_alpha": _PENALTY,
            "reg_lambda": _PENALTY,
        },
    ),
    "lightgbm-100-rounds": Space(
        "lightgbm",
        {
            "learning_rate": _RATE,
            "lambda_l1": _PENALTY,
            "lambda_l2": _PENALTY,
            "num_leaves": Int(2, 256),
            "feature_fraction": Float(0.4, 1),
            "bagging_fraction": Float(0.4, 1),
            "bagging_freq": Int(1, 7),
            "min_child_samples": Int(5, 100),
        },
    ),
    "xgboost": Space(
        "xgboost",
        {
            "n_estimators": Int(50, 300),
            "max_depth": Int(3, 10),
            "learning_rate": _RATE,
            "subsample": _SHARE,
            "colsample_bytree": _SHARE,
            "min_child_weight": Int(1, 10),
            "gamma": Float(0, 5),
            "reg_lambda": Float(1e-3, 10, log=True),
        },
    ),
    "xgboost-short": Space(
        "xgboost",
        {
            "n_estimators": Int(50, 250, step=50),
            "max_depth": Int(2, 8),
            "learning_rate": Float(0.01, 0.3),
            "subsample": _SHARE,
        },
    ),
    "lightgbm-stopped": Space(
        "lightgbm",
        {
            "learning_rate": Float(0.02, 0.3, log=True),
            "num_leaves": Int(8, 256, log=True),
            "min_child_samples": Int(5, 100),
            "subsample": _SHARE,
            "colsample_bytree": Float(0.4, 1),
            "reg_alpha": Float(1e-3, 10, log=True),
            "reg_lambda": Float(1e-3, 10, log=True),
        },
        stops_early=True,
    ),
    "xgboost-stopped": Space(
        "xgboost",
        {
            "learning_rate": Float(0.02, 0.3, log=True),
            "max_depth": Int(3, 10),
            "min_child_weight": Int(1, 20),
            "subsample": _SHARE,
            "colsample_bytree": _SHARE,
            "reg_alpha": _PENALTY,
            "reg_lambda": _PENALTY,
        },
        stops_early=True,
    ),
    "catboost": Space(
        "catboost",
        {
            "iterations": Int(50, 200),
            "learning_rate": _RATE,
            "depth": Int(3, 8),
            "l2_leaf_reg": Float(1, 10),
            "random_strength": Float(1e-3, 10, log=True),
            "border_count": Choice([32, 64, 128]),
        },
    ),
    "hist_gradient_boosting": Space(
        "hist_gradient_boosting",
        {
            "max_iter": Int(30, 150),
            "learning_rate": _RATE,
            "max_leaf_nodes": Int(4, 48),
            "min_samples_leaf": Int(5, 100),
            "l2_regularization": Float(1e-6, 10, log=True),
        },
    ),
    "random_forest": Space(
        "random_forest",
        {
            "n_estimators": Int(10, 100),
            "max_depth": Int(2, 32),
            "min_samples_split": Int(2, 20),
            "min_samples_leaf": Int(1, 20),
            "max_features": Choice(["sqrt", "log2", 0.5]),
        },
    ),
}
# The libraries' defaults, under each name that a space above uses. 99 stands for no limit.
_COMMON = {"n_estimators": 100, "subsample": 1, "colsample_bytree": 1, "reg_alpha": 0}
DEFAULTS = {
    "lightgbm": _COMMON
    | {"learning_rate": 0.1, "num_leaves": 31, "max_depth": 99, "min_child_samples": 20}
    | {"reg_lambda": 0, "lambda_l1": 0, "lambda_l2": 0}
    | {"feature_fraction": 1, "bagging_fraction": 1, "bagging_freq": 0},
    "xgboost": _COMMON
    | {"learning_rate": 0.3, "max_depth": 6, "min_child_weight": 1, "gamma": 0, "reg_lambda": 1},
}
_LIGHTGBM_ALIASES = {
    "lambda_l1": "reg_alpha",
    "lambda_l2": "reg_lambda",
    "feature_fraction": "colsample_bytree",
    "bagging_fraction": "subsample",
    "bagging_freq": "subsample_freq",
}


def zero_shot(space: Space, data: Split) -> Params:
    """FLAML's configuration for this table, with the defaults where it says nothing."""
    from flaml.default import suggest_hyperparams

    learner = {"lightgbm": "lgbm", "xgboost": "xgb_limitdepth"}[space.library]
    task = "classification" if data.classes else "regression"
    found = suggest_hyperparams(task, *data.trained, learner)[0]
    aliased = {alias: found[name] for alias, name in _LIGHTGBM_ALIASES.items() if name in found}
    return DEFAULTS[space.library] | found | aliased


def train(space: Space, params: Params, data: Split) -> Callable[[Rows], float]:
    """Returns the trained model's loss on given rows: RMSE, or log loss."""
    model, options = _ESTIMATORS[space.library](params, data, space.stops_early)
    model.fit(*data.trained, **options)

    def loss(rows: Rows) -> float:
        if not data.classes:
            return float(np.sqrt(np.mean((model.predict(rows.x) - rows.y) ** 2)))
        chances = model.predict_proba(rows.x)[np.arange(len(rows.y)), rows.y]
        return float(-np.log(chances.clip(1e-7)).mean())

    return loss


def _lightgbm(params: Params, data: Split, stops_early: bool) -> tuple[Any, Params]:
    import lightgbm as lgb

    params = {"subsample_freq": 1} | {_LIGHTGBM_ALIASES.get(n, n): v for n, v in params.items()}
    kind = lgb.LGBMClassifier if data.classes else lgb.LGBMRegressor
    model = kind(**params, n_jobs=1, verbose=-1)
    if not stops_early:
        return model, {}
    stop = lgb.early_stopping(_PATIENCE, verbose=False)
    options = {"eval_set": [tuple(data.validated)], "callbacks": [stop]}
    return model.set_params(n_estimators=_MOST_ROUNDS), options


def _xgboost(params: Params, data: Split, stops_early: bool) -> tuple[Any, Params]:
    import xgboost as xgb

    model = (xgb.XGBClassifier if data.classes else xgb.XGBRegressor)(**params, n_jobs=1)
    if not stops_early:
        return model, {}
    model.set_params(n_estimators=_MOST_ROUNDS, early_stopping_rounds=_PATIENCE)
    return model, {"eval_set": [tuple(data.validated)], "verbose": False}


def _catboost(params: Params, data: Split, _: bool) -> tuple[Any, Params]:
    from catboost import CatBoostClassifier, CatBoostRegressor

    kind = CatBoostClassifier if data.classes else CatBoostRegressor
    return kind(**params, thread_count=1, verbose=False, allow_writing_files=False), {}


def _hist_gradient_boosting(params: Params, data: Split, _: bool) -> tuple[Any, Params]:
    from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

    kind = HistGradientBoostingClassifier if data.classes else HistGradientBoostingRegressor
    return kind(**params, random_state=0), {}


def _random_forest(params: Params, data: Split, _: bool) -> tuple[Any, Params]:
    from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

    kind = RandomForestClassifier if data.classes else RandomForestRegressor
    return kind(**params, random_state=0), {}


_ESTIMATORS = {
    "lightgbm": _lightgbm,
    "xgboost": _xgboost,
    "catboost": _catboost,
    "hist_gradient_boosting": _hist_gradient_boosting,
    "random_forest": _random_forest,
}
