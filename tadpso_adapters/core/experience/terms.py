"""The settings of tree models in terms that all libraries share, and each library's defaults."""

import math
from typing import NamedTuple


class Term(NamedTuple):
    """A setting, measured from ``low`` to ``high``, on the scale of ``log(value + offset)``."""

    low: float
    high: float
    offset: float = 0.0  # values far below it all act as zero


TERMS = {
    "rounds": Term(8, 2000),  # or the trees of a forest
    "rate": Term(0.004, 0.6),
    "leaves": Term(3, 1000),
    "depth": Term(1, 40),
    "leaf_rows": Term(1, 400, 2),
    "split_rows": Term(2, 100, 4),
    "leaf_weight": Term(0, 200, 0.5),
    "row_share": Term(0.3, 1, 0.5),
    "tree_features": Term(0.15, 1, 0.2),
    "split_features": Term(0.1, 1, 0.1),
    "l1": Term(0, 100, 0.1),
    "l2": Term(0, 100, 0.3),
    "split_gain": Term(0, 15, 0.03),
    "bins": Term(15, 511),
    "score_noise": Term(0, 20, 0.2),
    "temperature": Term(0, 10, 0.5),
    "bootstrap": Term(0, 1, 1),
}
SHARES = ("row_share", "tree_features", "split_features")
LIMITS = ("leaves", "depth")  # of which None, -1 and 0 mean that there is none

# What a term amounts to in a library that lacks it.
NEUTRAL = {name: term.low for name, term in TERMS.items()} | {
    **dict.fromkeys(SHARES, 1.0),
    **dict.fromkeys(LIMITS, math.inf),
    "rounds": 100,
    "bins": 255,
}


class Library(NamedTuple):
    title: str
    defaults: dict[str, float]  # of the terms that were measured in it


def _library(title: str, neutral: str, **defaults: float) -> Library:
    return Library(title, {name: NEUTRAL[name] for name in neutral.split()} | defaults)


FOREST = "random_forest"
_BOTH_HAVE = "rounds row_share tree_features split_features l1 split_gain bins"
LIBRARIES = {
    "xgboost": _library("XGBoost", f"{_BOTH_HAVE} leaves", rate=0.3, depth=6, leaf_weight=1, l2=1),
    "gradient_boosting": _library(
        "scikit-learn's GradientBoosting",
        "rounds leaf_rows split_rows row_share split_features",
        rate=0.1,
        depth=3,
    ),
    "lightgbm": _library(
        "LightGBM", f"{_BOTH_HAVE} depth leaf_weight l2", rate=0.1, leaves=31, leaf_rows=20
    ),
    "hist_gradient_boosting": _library(
        "scikit-learn's HistGradientBoosting",
        "rounds depth split_features l2 bins",
        rate=0.1,
        leaves=31,
        leaf_rows=20,
    ),
    "catboost": _library(
        "CatBoost",
        "split_features bins temperature",
        rounds=1000,
        rate=0.04,  # it chooses one for each table, near this
        depth=6,
        row_share=0.8,
        l2=3,
        score_noise=1,
    ),
    FOREST: _library(
        "a random forest",
        "rounds leaves depth leaf_rows split_rows row_share split_features",
        bootstrap=1,
    ),
}
