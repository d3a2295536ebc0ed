"""Tune a classifier of handwritten digits again on new data: cold, and warm from the first study.

The first study sees only the digits 0 to 4. The later ones have to tell 5 to 9 apart.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
import optuna
from matplotlib.figure import Figure
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from tadpso_adapters import TADPSOSampler

X, y = load_digits(return_X_y=True)


def objective_on(rows: np.ndarray) -> Callable[[optuna.Trial], float]:
    def error(trial: optuna.Trial) -> float:
        model = make_pipeline(
            PCA(trial.suggest_int("components", 2, 60, log=True), random_state=0),
            SVC(
                C=trial.suggest_float("C", 1e-4, 1e3, log=True),
                gamma=trial.suggest_float("gamma", 1e-6, 100, log=True),
            ),
        )
        return 1 - cross_val_score(model, X[rows][:450], y[rows][:450], cv=3).mean()

    return error


def tune(rows: np.ndarray, trials: int, **options: object) -> optuna.Study:
    study = optuna.create_study(sampler=TADPSOSampler(**options))
    study.optimize(objective_on(rows), n_trials=trials)
    return study


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=15)
    parser.add_argument("--seeds", type=int, default=4)
    given = parser.parse_args()
    if given.trials < 1 or given.seeds < 1:
        parser.error("--trials and --seeds must be at least 1")
    optuna.logging.set_verbosity(optuna.logging.WARNING)

    first = tune(y < 5, 3 * given.trials, seed=0)
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes, trials = figure.subplots(), np.arange(1, given.trials + 1)
    for name, sources in ("cold", None), ("warm", [first]):
        studies = [
            tune(y >= 5, given.trials, seed=seed, source_studies=sources)
            for seed in range(given.seeds)
        ]
        best = np.minimum.accumulate([[trial.value for trial in s.trials] for s in studies], axis=1)
        axes.plot(trials, best.mean(axis=0), label=name)
        axes.fill_between(trials, best.min(axis=0), best.max(axis=0), alpha=0.15)
        start, end = best.mean(axis=0)[[0, -1]]
        print(f"Best error, {name}: {start:.1%} after one trial, {end:.1%} after {given.trials}")

    axes.set(xlabel="Trial", ylabel="Best error on the new digits", yscale="log")
    axes.legend(title=f"Mean and range of {given.seeds} seeds")
    path = Path("out/tune_again.png")
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=130)
    print(f"Both are drawn in {path}")


if __name__ == "__main__":
    main()
