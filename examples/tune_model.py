"""Tune a support vector machine on scikit-learn's handwritten digits."""

import optuna
from sklearn.datasets import load_digits
from sklearn.model_selection import cross_val_score, train_test_split
from sklearn.svm import SVC

from tadpso_adapters import TADPSOSampler

X, X_test, y, y_test = train_test_split(
    *load_digits(return_X_y=True), train_size=0.4, random_state=0
)


def objective(trial: optuna.Trial) -> float:
    model = SVC(
        C=trial.suggest_float("C", 1e-3, 1e3, log=True),
        gamma=trial.suggest_float("gamma", 1e-6, 1, log=True),
        kernel=trial.suggest_categorical("kernel", ["rbf", "poly", "sigmoid"]),
    )
    return cross_val_score(model, X, y, cv=3).mean()


optuna.logging.set_verbosity(optuna.logging.WARNING)
study = optuna.create_study(direction="maximize", sampler=TADPSOSampler())
study.optimize(objective, n_trials=50, show_progress_bar=True)

print(f"Best parameters: {study.best_params}")
print(f"Cross-validated accuracy: {study.best_value:.3f}")
print(f"Accuracy on unseen digits: {SVC(**study.best_params).fit(X, y).score(X_test, y_test):.3f}")
