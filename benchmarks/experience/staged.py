"""Trains each library on settings in the experience's own terms, and predicts along the way.

Each function yields a number of rounds and the predictions for the validation rows, so one
training gives the result of every shorter one. It ends early once ``is_late()``.
"""

from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from benchmarks.problems.training.tables import Split

Settings = dict[str, float]
Stages = Iterator[tuple[int, Any]]
IsLate = Callable[[], bool]

CHECKPOINTS = (4, 8, 16, 32, 45, 64, 100, 140, 200, 280, 400, 560, 800, 1100, 1500, 2000)


def _named(settings: Settings, **names: str) -> dict[str, Any]:
    return {theirs: settings[ours] for ours, theirs in names.items() if ours in settings}


def _checkpoints(settings: Settings, is_late: IsLate) -> Iterator[int]:
    for rounds in CHECKPOINTS:
        yield rounds
        if rounds >= settings["rounds"] or is_late():
            return


def lightgbm(data: Split, settings: Settings, is_late: IsLate) -> Stages:
    import lightgbm as lgb

    params = _named(
        settings,
        rate="learning_rate",
        leaves="num_leaves",
        depth="max_depth",
        leaf_rows="min_child_samples",
        leaf_weight="min_child_weight",
        row_share="subsample",
        tree_features="colsample_bytree",
        split_features="colsample_bynode",
        l1="reg_alpha",
        l2="reg_lambda",
        split_gain="min_split_gain",
        bins="max_bin",
    )
    objective = {0: "regression", 2: "binary"}.get(data.classes, "multiclass")
    params |= {"objective": objective, "num_class": data.classes if data.classes > 2 else 1}
    params |= {"subsample_freq": 1, "metric": "None", "verbose": -1, "num_threads": 1}
    trained = lgb.Dataset(*data.trained, params=params)
    booster = lgb.Booster(params, trained).add_valid(trained.create_valid(*data.validated), "v")
    seen = []

    def keep(predicted: Any, _: Any) -> tuple[str, float, bool]:
        seen.append(predicted.copy())
        return "kept", 0.0, False

    done = 0
    for rounds in _checkpoints(settings, is_late):
        for _ in range(rounds - done):
            booster.update()
        done = rounds
        booster.eval_valid(keep)
        yield rounds, seen.pop()


def xgboost(data: Split, settings: Settings, is_late: IsLate) -> Stages:
    import xgboost as xgb

    params = _named(
        settings,
        rate="learning_rate",
        leaves="max_leaves",
        depth="max_depth",
        leaf_weight="min_child_weight",
        row_share="subsample",
        tree_features="colsample_bytree",
        split_features="colsample_bylevel",
        l1="reg_alpha",
        l2="reg_lambda",
        split_gain="gamma",
        bins="max_bin",
    )
    objectives = {0: "reg:squarederror", 2: "binary:logistic"}
    params |= {"objective": objectives.get(data.classes, "multi:softprob"), "nthread": 1}
    if data.classes > 2:
        params["num_class"] = data.classes
    trained, validated = (xgb.DMatrix(*rows, nthread=1) for rows in data[:2])
    booster = xgb.Booster(params, [trained, validated])
    done = 0
    for rounds in _checkpoints(settings, is_late):
        for round_ in range(done, rounds):
            booster.update(trained, round_)
        done = rounds
        yield rounds, booster.predict(validated)


def catboost(data: Split, settings: Settings, is_late: IsLate) -> Stages:
    from catboost import CatBoostClassifier, CatBoostRegressor, Pool

    params = _named(
        settings,
        rounds="iterations",
        rate="learning_rate",
        depth="depth",
        row_share="subsample",
        split_features="rsm",
        l2="l2_leaf_reg",
        bins="border_count",
        score_noise="random_strength",
        temperature="bagging_temperature",
    )
    if "bagging_temperature" in params:
        params.pop("subsample", None)
        params["bootstrap_type"] = "Bayesian"
    elif "subsample" in params and data.classes > 2:
        params["bootstrap_type"] = "Bernoulli"
    kind = CatBoostClassifier if data.classes else CatBoostRegressor
    model = kind(**params, thread_count=1, verbose=False, allow_writing_files=False)
    goes_on = SimpleNamespace(
        after_iteration=lambda info: info.iteration not in CHECKPOINTS or not is_late()
    )
    model.fit(*data.trained, callbacks=[goes_on])
    predict = model.predict_proba if data.classes else model.predict
    validated = Pool(data.validated.x)
    for rounds in CHECKPOINTS:
        if rounds <= model.tree_count_:
            yield rounds, predict(validated, ntree_end=rounds, thread_count=1)


def hist_gradient_boosting(data: Split, settings: Settings, is_late: IsLate) -> Stages:
    from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

    params = _named(
        settings,
        rate="learning_rate",
        leaves="max_leaf_nodes",
        depth="max_depth",
        leaf_rows="min_samples_leaf",
        split_features="max_features",
        l2="l2_regularization",
        bins="max_bins",
    )
    kind = HistGradientBoostingClassifier if data.classes else HistGradientBoostingRegressor
    model = kind(**params, early_stopping=False, warm_start=True, random_state=0)
    # Each warm start bins the rows again, so it takes longer strides.
    for rounds in (32, 100, 200, 400, 800, 2000):
        model.set_params(max_iter=min(rounds, settings["rounds"])).fit(*data.trained)
        if rounds >= settings["rounds"] or is_late():
            break
    yield from _staged(model, data)


def gradient_boosting(data: Split, settings: Settings, is_late: IsLate) -> Stages:
    from sklearn.ensemble import GradientBoostingClassifier, GradientBoostingRegressor

    params = _named(
        settings,
        rounds="n_estimators",
        rate="learning_rate",
        depth="max_depth",
        leaf_rows="min_samples_leaf",
        split_rows="min_samples_split",
        row_share="subsample",
        split_features="max_features",
    )
    kind = GradientBoostingClassifier if data.classes else GradientBoostingRegressor
    model = kind(**params, random_state=0)
    model.fit(*data.trained, monitor=lambda done, *_: done + 1 in CHECKPOINTS and is_late())
    yield from _staged(model, data)


def _staged(model: Any, data: Split) -> Stages:
    predict = model.staged_predict_proba if data.classes else model.staged_predict
    for rounds, predicted in enumerate(predict(data.validated.x), start=1):
        if rounds in CHECKPOINTS:
            yield rounds, predicted


def random_forest(data: Split, settings: Settings, is_late: IsLate) -> Stages:
    from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

    params = _named(
        settings,
        leaves="max_leaf_nodes",
        depth="max_depth",
        leaf_rows="min_samples_leaf",
        split_rows="min_samples_split",
        row_share="max_samples",
        split_features="max_features",
    )
    if not settings.get("bootstrap", True):
        params |= {"bootstrap": False, "max_samples": None}
    kind = RandomForestClassifier if data.classes else RandomForestRegressor
    model = kind(**params, warm_start=True, random_state=0)
    total, done = np.zeros(1), 0
    for rounds in _checkpoints(settings, is_late):
        for tree in model.set_params(n_estimators=rounds).fit(*data.trained).estimators_[done:]:
            predict = tree.predict_proba if data.classes else tree.predict
            total = total + predict(data.validated.x, check_input=False)
        done = rounds
        yield rounds, total / rounds
