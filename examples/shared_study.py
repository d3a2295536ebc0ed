"""Three processes share one study in a journal file. Run it again, and the study goes on.

Usage: python shared_study.py [journal file]
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import optuna
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock, JournalStorage
from sklearn.datasets import load_diabetes
from sklearn.model_selection import cross_val_score
from sklearn.svm import SVR

from tadpso_adapters import TADPSOSampler

X, y = load_diabetes(return_X_y=True)
optuna.logging.set_verbosity(optuna.logging.WARNING)


def objective(trial: optuna.Trial) -> float:
    model = SVR(
        C=trial.suggest_float("C", 1e-1, 1e3, log=True),
        gamma=trial.suggest_float("gamma", 1e-2, 1e2, log=True),
        epsilon=trial.suggest_float("epsilon", 0, 50),
    )
    return cross_val_score(model, X, y, cv=3).mean()


def open_study(path: str) -> optuna.Study:
    return optuna.create_study(
        study_name="diabetes",
        storage=JournalStorage(JournalFileBackend(path, JournalFileOpenLock(path))),
        direction="maximize",
        sampler=TADPSOSampler(seed=0),  # one seed is fine: the workers still try different points
        load_if_exists=True,
    )


def work(path: str) -> None:
    open_study(path).optimize(objective, n_trials=15)


if __name__ == "__main__":
    journal = sys.argv[1] if len(sys.argv) > 1 else "diabetes.journal"
    study = open_study(journal)
    with ProcessPoolExecutor(3) as pool:
        list(pool.map(work, [journal] * 3))
    print(f"Best R2 after {len(study.trials)} trials: {study.best_value:.3f}")
