"""Four kinds of model, with spaces as wide and careless as people write them.

Each trains on a trial's parameters, and returns a function that predicts: numbers for a
regression, and otherwise a score for each class.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.problems.problem import Floats
from benchmarks.problems.training.tables import Rows

Predict = Callable[[Floats], Floats]


def boosting(trial: Any, rows: Rows, classes: int) -> Predict:
    options = boosting_options(trial)
    return _boosted(options, trial.suggest_int("rounds", 5, 150, log=True), rows, classes)


def boosting_options(trial: Any) -> dict[str, Any]:
    return {
        "learning_rate": trial.suggest_float("learning_rate", 1e-3, 1, log=True),
        "num_leaves": trial.suggest_int("num_leaves", 2, 128, log=True),
        "min_data_in_leaf": trial.suggest_int("min_data_in_leaf", 2, 100),
        "feature_fraction": trial.suggest_float("feature_fraction", 0.1, 1),
        "bagging_fraction": trial.suggest_float("bagging_fraction", 0.2, 1),
        "lambda_l1": trial.suggest_float("lambda_l1", 1e-8, 100, log=True),
        "lambda_l2": trial.suggest_float("lambda_l2", 1e-8, 100, log=True),
        "extra_trees": trial.suggest_categorical("extra_trees", [False, True]),
    }


def fixed_boosting_options(classes: int) -> dict[str, Any]:
    """Those that are not tuned: the loss, and what makes a training quick and repeatable."""
    return {
        "objective": {0: "regression", 2: "binary"}.get(classes, "multiclass"),
        "num_class": classes if classes > 2 else 1,
        "bagging_freq": 1,
        "max_bin": 31,
        "num_threads": 1,
        "seed": 0,
        "verbose": -1,
        "deterministic": True,
        "force_col_wise": True,
    }


def choice_boosting(trial: Any, rows: Rows, classes: int) -> Predict:
    options = {
        "learning_rate": trial.suggest_float("learning_rate", 1e-3, 1, log=True),
        "num_leaves": trial.suggest_categorical("num_leaves", [2, 4, 8, 16, 32, 64]),
        "min_data_in_leaf": trial.suggest_categorical("min_data_in_leaf", [5, 10, 20, 50, 100]),
        "feature_fraction": trial.suggest_categorical(
            "feature_fraction", [0.2, 0.4, 0.6, 0.8, 1.0]
        ),
        "bagging_fraction": trial.suggest_float("bagging_fraction", 0.2, 1),
        "lambda_l2": trial.suggest_float("lambda_l2", 1e-8, 100, log=True),
    }
    rounds = trial.suggest_categorical("rounds", [5, 10, 20, 50, 100])
    return _boosted(options, rounds, rows, classes)


def _boosted(options: dict[str, Any], rounds: int, rows: Rows, classes: int) -> Predict:
    import lightgbm

    options = options | fixed_boosting_options(classes)
    booster = lightgbm.train(options, lightgbm.Dataset(*rows), rounds)

    def predict(x: Floats) -> Floats:
        found = np.asarray(booster.predict(x, num_threads=1))
        return np.column_stack([1 - found, found]) if classes == 2 else found

    return predict


def network(trial: Any, rows: Rows, classes: int) -> Predict:
    return _fitted(untrained_network(trial, classes, max_iter=10, random_state=0), rows, classes)


def untrained_network(trial: Any, classes: int, **fixed: Any) -> Any:
    from sklearn.neural_network import MLPClassifier, MLPRegressor

    solver = trial.suggest_categorical("solver", ["adam", "sgd"])
    return (MLPClassifier if classes else MLPRegressor)(
        hidden_layer_sizes=[trial.suggest_int("width", 4, 96, log=True)]
        * trial.suggest_int("layers", 1, 3),
        activation=trial.suggest_categorical("activation", ["relu", "tanh", "logistic"]),
        alpha=trial.suggest_float("alpha", 1e-8, 100, log=True),
        learning_rate_init=trial.suggest_float("learning_rate", 1e-5, 1, log=True),
        batch_size=trial.suggest_int("batch_size", 40, 200, step=40),
        solver=solver,
        momentum=trial.suggest_float("momentum", 0, 0.99) if solver == "sgd" else 0.9,
        **fixed,
    )


def choice_network(trial: Any, rows: Rows, classes: int) -> Predict:
    from sklearn.neural_network import MLPClassifier, MLPRegressor

    width = trial.suggest_categorical("width", [8, 16, 32, 64, 128])
    model = (MLPClassifier if classes else MLPRegressor)(
        hidden_layer_sizes=[width] * trial.suggest_categorical("layers", [1, 2]),
        activation=trial.suggest_categorical("activation", ["relu", "tanh", "logistic"]),
        alpha=trial.suggest_float("alpha", 1e-8, 100, log=True),
        learning_rate_init=trial.suggest_float("learning_rate", 1e-5, 1, log=True),
        batch_size=trial.suggest_categorical("batch_size", [32, 64, 128, 256]),
        max_iter=trial.suggest_categorical("epochs", [2, 4, 8, 16]),
        random_state=0,
    )
    return _fitted(model, rows, classes)


def kernel_svm(trial: Any, rows: Rows, classes: int) -> Predict:
    """No linear kernel offers an easy way off the plateau where one class is always predicted."""
    return _fitted(_svm(trial, classes, ["rbf", "poly", "sigmoid"]), rows, classes)


def svm(trial: Any, rows: Rows, classes: int) -> Predict:
    return _fitted(_svm(trial, classes, ["linear", "rbf", "poly", "sigmoid"]), rows, classes)


def pipeline(trial: Any, rows: Rows, classes: int) -> Predict:
    from sklearn import decomposition, pipeline, preprocessing

    steps = []
    scaling = trial.suggest_categorical("scaling", ["standard", "range", "pca"])
    if scaling == "range":
        steps.append(preprocessing.MinMaxScaler())
    elif scaling == "pca":
        kept = trial.suggest_float("variance_kept", 0.3, 0.999)
        steps.append(decomposition.PCA(kept, svd_solver="covariance_eigh"))
    family = _FAMILIES[trial.suggest_categorical("family", list(_FAMILIES))]
    return _fitted(pipeline.make_pipeline(*steps, family(trial, classes)), rows, classes)


def _svm(trial: Any, classes: int, kernels: list[str] | None = None) -> Any:
    from sklearn.svm import SVC, SVR

    kernel = trial.suggest_categorical("kernel", kernels) if kernels else "rbf"
    options = {"C": trial.suggest_float("C", 1e-4, 1e4, log=True)}
    if kernel != "linear":
        options["gamma"] = trial.suggest_float("gamma", 1e-6, 10, log=True)
    if kernel in ("poly", "sigmoid"):
        options["coef0"] = trial.suggest_float("coef0", -2, 2)
    if kernel == "poly":
        options["degree"] = trial.suggest_int("degree", 2, 5)
    if not classes:
        options["epsilon"] = trial.suggest_float("epsilon", 1e-3, 1, log=True)
    return (SVC if classes else SVR)(kernel=kernel, max_iter=2000, **options)


def _linear(trial: Any, classes: int) -> Any:
    from sklearn.linear_model import Ridge, RidgeClassifier

    return (RidgeClassifier if classes else Ridge)(
        trial.suggest_float("alpha", 1e-5, 1e5, log=True)
    )


def _neighbours(trial: Any, classes: int) -> Any:
    from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor

    return (KNeighborsClassifier if classes else KNeighborsRegressor)(
        trial.suggest_int("neighbours", 1, 100),
        weights=trial.suggest_categorical("weights", ["uniform", "distance"]),
        p=trial.suggest_int("p", 1, 2),
        algorithm="brute",
    )


def _tree(trial: Any, classes: int) -> Any:
    from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor

    return (DecisionTreeClassifier if classes else DecisionTreeRegressor)(
        max_depth=trial.suggest_int("tree_depth", 1, 30),
        min_samples_leaf=trial.suggest_int("tree_leaf", 1, 50),
        random_state=0,
    )


def _forest(trial: Any, classes: int) -> Any:
    from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor

    return (ExtraTreesClassifier if classes else ExtraTreesRegressor)(
        trial.suggest_int("trees", 2, 24, log=True),
        max_depth=trial.suggest_int("forest_depth", 1, 30),
        min_samples_leaf=trial.suggest_int("forest_leaf", 1, 50, log=True),
        max_features=trial.suggest_float("features", 0.05, 1),
        random_state=0,
    )


_FAMILIES = {
    "linear": _linear,
    "neighbours": _neighbours,
    "svm": _svm,
    "tree": _tree,
    "forest": _forest,
}


def _fitted(model: Any, rows: Rows, classes: int) -> Predict:
    model.fit(*rows)
    if not classes:
        return model.predict
    if hasattr(model, "n_layers_"):  # only the network is ever scored by its probabilities
        return model.predict_proba
    return lambda x: np.eye(classes)[model.predict(x)]


MODELS = {
    "boosting": boosting,
    "network": network,
    "svm": svm,
    "pipeline": pipeline,
    "kernel-svm": kernel_svm,
    "choice-network": choice_network,
    "choice-boosting": choice_boosting,
}
