"""Choose a model and its settings together, and prune poor trials after a fold or two."""

import numpy as np
import optuna
from sklearn.datasets import load_breast_cancer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from tadpso_adapters import TADPSOSampler

X, y = load_breast_cancer(return_X_y=True)


def suggest_model(trial: optuna.Trial) -> object:
    family = trial.suggest_categorical("family", ["svm", "neighbours", "linear"])
    if family == "svm":
        return SVC(
            C=trial.suggest_float("svm_C", 1e-2, 1e3, log=True),
            gamma=trial.suggest_float("svm_gamma", 1e-5, 1, log=True),
        )
    if family == "neighbours":
        return KNeighborsClassifier(trial.suggest_int("neighbours", 1, 60, log=True))
    return LogisticRegression(C=trial.suggest_float("linear_C", 1e-4, 1e2, log=True), max_iter=500)


def objective(trial: optuna.Trial) -> float:
    model, scores = make_pipeline(StandardScaler(), suggest_model(trial)), []
    for fold, (train, test) in enumerate(StratifiedKFold(5).split(X, y)):
        scores.append(model.fit(X[train], y[train]).score(X[test], y[test]))
        trial.report(np.mean(scores), fold)
        if trial.should_prune():
            raise optuna.TrialPruned
    return np.mean(scores)


optuna.logging.set_verbosity(optuna.logging.WARNING)
study = optuna.create_study(
    direction="maximize", sampler=TADPSOSampler(seed=0), pruner=optuna.pruners.MedianPruner()
)
study.optimize(objective, n_trials=60)
print(f"Best accuracy {study.best_value:.3f} with {study.best_params}")
