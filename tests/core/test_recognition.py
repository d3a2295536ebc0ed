"""Which spaces are taken for tree models, and what their parameters mean."""

import math

import numpy as np
import pytest

from tadpso_adapters import Range
from tadpso_adapters.core.experience.network import WEIGHTS
from tadpso_adapters.core.experience.parameters import Parameter
from tadpso_adapters.core.experience.recognition import recognise

SHARE, COUNT = Range(0.01, 0.9), Range(2, 200, step=1)
SHARES = ("rate", "lr", "eta", "sample", "fraction", "dropout", "contamination", "gamma")


def libraries(names, values=None, library=None, **domains):
    def domain(name):
        is_share = any(word in name.lower() for word in SHARES) and "samples" not in name
        return SHARE if is_share else COUNT

    domains = {name: domain(name) for name in names.split()} | domains
    return [" ".join(model.libraries) for model in recognise(domains, values or {}, library)]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("num_leaves", "lightgbm"),
        ("clf__learning_rate clf__numLeaves pca__n_components", "lightgbm"),
        ("lambda_l1 lambda_l2 feature_fraction bagging_freq", "lightgbm"),
        ("max_depth_lgbm learning_rate_lgbm", "lightgbm"),
        ("eta max_depth", "xgboost"),
        ("max_depth gamma alpha lambda", "xgboost"),
        ("xgbclassifier__n_estimators xgbclassifier__learning_rate", "xgboost"),
        ("max_depth min_child_weight focal_gamma batch_size", "xgboost"),
        ("n_estimators max_depth learning_rate subsample", "xgboost gradient_boosting"),
        ("n_estimators learning_rate max_depth min_samples_split", "gradient_boosting"),
        ("iterations depth learning_rate", "catboost"),
        ("depth l2_leaf_reg", "catboost"),
        ("max_iter max_leaf_nodes learning_rate", "hist_gradient_boosting"),
        ("n_estimators max_depth", "random_forest"),
        ("rf_max_depth rf_min_samples_leaf", "random_forest"),
    ],
)
def test_a_tree_model_is_recognised(names, expected):
    assert libraries(names) == [expected]


@pytest.mark.parametrize(
    "names",
    [
        "learning_rate depth",
        "learning_rate max_depth dropout",
        "learning_rate gamma n_steps",
        "lr gamma alpha lambda iterations",
        "learning_rate max_iter alpha",
        "C gamma",
        "n_estimators learning_rate",
        "ada_n_estimators ada_learning_rate ada_max_depth",
        "n_estimators max_features bootstrap max_samples",
        "max_depth min_samples_leaf max_features",
        "x y gamma",
        "cat_alpha hist_bins",
    ],
)
def test_a_namesake_is_not(names):
    assert libraries(names) == []


def test_ranges_tell_a_namesake():
    assert libraries("max_depth", learning_rate=Range(-5, -1)) == []
    assert libraries("n_estimators", max_depth=Range(0, 1)) == []


def test_each_of_several_models_is_recognised():
    names = "xgb_max_depth xgb_lr rf_n_estimators rf_max_depth svc_gamma"
    assert libraries(names) == ["xgboost", "random_forest"]


def test_the_chosen_model_and_a_named_library_settle_a_doubt():
    names = "n_estimators learning_rate max_depth"
    assert libraries(names, {"classifier": "LightGBM"}) == ["lightgbm"]
    assert libraries(names, {"classifier": "AdaBoost"}) == []
    assert libraries("eta max_depth", {"tree_method": "hist"}) == ["xgboost"]
    assert libraries("learning_rate", library="catboost") == ["catboost"]
    assert libraries("svc_gamma svc_max_iter", library="xgboost") == []


@pytest.mark.parametrize(
    ("term", "domain", "values", "expected"),
    [
        ("depth", Range(-1, 12, step=1), [-1, 0, 5], [math.inf, math.inf, 5]),
        ("depth", (None, 5), [0, 1, math.nan], [math.inf, 5, math.nan]),
        ("split_features", ("sqrt", None, 0.5, "?"), [0, 1, 2, 3], [0.25, 1, 0.5, math.nan]),
        ("split_features", Range(1, 20, step=1), [5], [0.25]),
        ("leaf_rows", Range(0.001, 0.5), [0.01], [30]),
        ("leaf_rows", (1,), [0], [1]),
    ],
)
def test_values_are_read_in_real_units(term, domain, values, expected):
    found = Parameter(term, domain).settings(np.array(values, float))
    np.testing.assert_allclose(found, expected)


def test_candidates_stay_within_what_was_measured_if_they_can():
    ends = np.array([0.0, 1.0])
    assert Parameter("rounds", Range(100, 10_000, step=100)).values_at(ends).tolist() == [100, 2000]
    assert Parameter("rounds", Range(5000, 9000, step=1)).values_at(ends).tolist() == [5000, 5000]


def test_the_stored_experience_is_small_and_plain():
    assert WEIGHTS.stat().st_size < 1e6
    with np.load(WEIGHTS, allow_pickle=False) as arrays:
        assert len(arrays["tables"]) >= 20
        assert all(np.isfinite(arrays[name]).all() for name in arrays if "_" in name)
