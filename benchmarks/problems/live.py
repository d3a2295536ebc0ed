"""scikit-learn models, trained on each trial and scored on a held-out half of the data."""

from collections.abc import Callable
from typing import Any

from benchmarks.problems.problem import Problem

CONDITIONAL_DATA = ("digits", "breast_cancer", "diabetes")
_MOST_ROWS = 700  # keeps a trial to tens of milliseconds


def _svm(trial: Any, regression: bool) -> Any:
    from sklearn.svm import SVC, SVR

    return (SVR if regression else SVC)(
        C=trial.suggest_float("C", 1e-3, 1e3, log=True),
        gamma=trial.suggest_float("gamma", 1e-5, 10, log=True),
        kernel=trial.suggest_categorical("kernel", ["rbf", "poly", "sigmoid"]),
        coef0=trial.suggest_float("coef0", -1, 1),
        max_iter=5000,
    )


def _pca_svm(trial: Any, regression: bool) -> Any:
    from sklearn.decomposition import PCA
    from sklearn.pipeline import make_pipeline

    whiten = trial.suggest_categorical("whiten", [False, True])
    pca = PCA(trial.suggest_int("components", 2, 50), whiten=whiten, svd_solver="full")
    return make_pipeline(pca, _svm(trial, regression))


def _boosting(trial: Any, regression: bool) -> Any:
    from sklearn.ensemble import GradientBoostingClassifier, GradientBoostingRegressor

    return (GradientBoostingRegressor if regression else GradientBoostingClassifier)(
        n_estimators=trial.suggest_int("n_estimators", 5, 60, log=True),
        learning_rate=trial.suggest_float("learning_rate", 1e-3, 1, log=True),
        max_depth=trial.suggest_int("max_depth", 1, 8),
        min_samples_leaf=trial.suggest_int("min_samples_leaf", 1, 64, log=True),
        subsample=trial.suggest_float("subsample", 0.2, 1),
        max_features=trial.suggest_float("max_features", 0.1, 1, step=0.1),
        random_state=0,
    )


def _network(trial: Any, regression: bool) -> Any:
    from sklearn.neural_network import MLPClassifier, MLPRegressor

    return (MLPRegressor if regression else MLPClassifier)(
        hidden_layer_sizes=[trial.suggest_int("width", 4, 64, log=True)]
        * trial.suggest_int("layers", 1, 3),
        activation=trial.suggest_categorical("activation", ["relu", "tanh", "logistic"]),
        alpha=trial.suggest_float("alpha", 1e-6, 10, log=True),
        learning_rate_init=trial.suggest_float("learning_rate", 1e-5, 1, log=True),
        batch_size=trial.suggest_int("batch_size", 32, 192, step=32),
        beta_1=trial.suggest_float("beta_1", 0, 0.99),
        max_iter=10,
        random_state=0,
    )


def _neighbours(trial: Any, regression: bool) -> Any:
    from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor

    return (KNeighborsRegressor if regression else KNeighborsClassifier)(
        n_neighbors=trial.suggest_int("n_neighbors", 1, 100, log=True),
        weights=trial.suggest_categorical("weights", ["uniform", "distance"]),
        p=trial.suggest_int("p", 1, 2),
    )


def _forest(trial: Any, regression: bool) -> Any:
    from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor

    return (ExtraTreesRegressor if regression else ExtraTreesClassifier)(
        n_estimators=trial.suggest_int("trees", 2, 24, log=True),
        max_depth=trial.suggest_int("depth", 1, 20),
        min_samples_leaf=trial.suggest_int("leaf", 1, 32, log=True),
        max_features=trial.suggest_float("features", 0.05, 1),
        random_state=0,
    )


def _any_family(trial: Any, regression: bool) -> Any:
    families = {"svm": _svm, "forest": _forest, "neighbours": _neighbours}
    return families[trial.suggest_categorical("family", list(families))](trial, regression)


TASKS = {
    "svm_digits": ("digits", _pca_svm),
    "boosting_diabetes": ("diabetes", _boosting),
    "network_digits": ("digits", _network),
}


def make(name: str, seed: int) -> Problem:
    return _problem(*TASKS[name], seed)


def make_conditional(data: str, seed: int) -> Problem:
    return _problem(data, _any_family, seed)


def _problem(data: str, build: Callable[[Any, bool], Any], seed: int) -> Problem:
    from sklearn import datasets
    from sklearn.model_selection import train_test_split
    from sklearn.preprocessing import scale
    from sklearn.utils import shuffle

    x, y = shuffle(*getattr(datasets, f"load_{data}")(return_X_y=True), random_state=seed)
    regression = data == "diabetes"
    x, y = scale(x)[:_MOST_ROWS], (scale(y) if regression else y)[:_MOST_ROWS]
    x_train, x_test, y_train, y_test = train_test_split(x, y, test_size=0.5, shuffle=False)

    def objective(trial: Any) -> float:
        return 1 - float(build(trial, regression).fit(x_train, y_train).score(x_test, y_test))

    return Problem(objective)
