"""Tune a classifier of handwritten digits with TADPSOSampler, TPE and random search.

The model is a kernel approximation, whose five settings depend on one another. Left at
scikit-learn's defaults, it is no better than guessing.
"""

import argparse
from pathlib import Path

import numpy as np
import optuna
from matplotlib.figure import Figure
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.kernel_approximation import RBFSampler
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import train_test_split
from sklearn.pipeline import Pipeline, make_pipeline

from tadpso_adapters import TADPSOSampler
from tadpso_adapters.optuna import summarize

SAMPLERS = {
    "TAD-PSO": TADPSOSampler,
    "TPE": optuna.samplers.TPESampler,
    "Random": optuna.samplers.RandomSampler,
}
X, X_rest, y, y_rest = train_test_split(
    *load_digits(return_X_y=True), train_size=600, random_state=0
)
X_valid, X_test, y_valid, y_test = train_test_split(X_rest, y_rest, train_size=600, random_state=0)


def fit(trial: optuna.trial.BaseTrial) -> Pipeline:
    return make_pipeline(
        PCA(
            trial.suggest_int("components", 2, 60, log=True),
            whiten=trial.suggest_categorical("whiten", [False, True]),
            random_state=0,
        ),
        RBFSampler(
            gamma=trial.suggest_float("gamma", 1e-5, 10, log=True),
            n_components=trial.suggest_int("features", 10, 400, log=True),
            random_state=0,
        ),
        RidgeClassifier(trial.suggest_float("alpha", 1e-6, 100, log=True)),
    ).fit(X, y)


def tune(sampler: optuna.samplers.BaseSampler, trials: int) -> optuna.Study:
    study = optuna.create_study(direction="maximize", sampler=sampler)
    study.optimize(lambda trial: fit(trial).score(X_valid, y_valid), n_trials=trials)
    return study


def scores(study: optuna.Study) -> tuple[np.ndarray, float]:
    """The best validation accuracy after each trial, and the final choice's on unseen digits."""
    best = np.maximum.accumulate([trial.value for trial in study.trials])
    return best, fit(study.best_trial).score(X_test, y_test)


def draw(curves: dict[str, np.ndarray], path: Path) -> None:
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    for name, runs in curves.items():
        trials = np.arange(1, runs.shape[1] + 1)
        axes.plot(trials, runs.mean(axis=0), label=name)
        axes.fill_between(trials, runs.min(axis=0), runs.max(axis=0), alpha=0.15)
    settled = np.concatenate(list(curves.values()))[:, len(trials) // 3 :]
    axes.set_ylim(settled.min() - 0.01, settled.max() + 0.005)  # the first trials would dwarf all
    axes.set(xlabel="Trial", ylabel="Best validation accuracy")
    axes.legend(title=f"Mean and range of {len(runs)} seeds", loc="lower right")
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--seeds", type=int, default=5)
    given = parser.parse_args()
    if given.trials < 4 or given.seeds < 1:
        parser.error("--trials must be at least 4, and --seeds at least 1")
    optuna.logging.set_verbosity(optuna.logging.WARNING)

    untuned = make_pipeline(PCA(), RBFSampler(random_state=0), RidgeClassifier()).fit(X, y)
    print(f"Accuracy without tuning: {untuned.score(X_valid, y_valid):.1%}")
    print(f"Best validation accuracy, as the mean of {given.seeds} seeds:\n")
    marks, curves, studies = [given.trials // 4, given.trials // 2, given.trials], {}, {}
    titles = [*(f"{mark} trials" for mark in marks), "worst seed", "on test set"]
    print(" " * 8 + "".join(f"{title:>13}" for title in titles), flush=True)
    for name, sampler in SAMPLERS.items():
        studies[name] = [tune(sampler(seed=seed), given.trials) for seed in range(given.seeds)]
        runs = [scores(study) for study in studies[name]]
        curves[name] = best = np.array([curve for curve, _ in runs])
        row = [best[:, mark - 1].mean() for mark in marks]
        row += [best[:, -1].min(), np.mean([unseen for _, unseen in runs])]
        print(f"{name:8}" + "".join(f"{score:13.1%}" for score in row), flush=True)

    path = Path("out/tune_model.png")
    draw(curves, path)
    print(f"\nOne digit is {1 / len(y_valid):.2%}. The best score over trials is drawn in {path}")

    summary, path = summarize(studies["TAD-PSO"][0]), Path("out/tune_model_summary.png")
    summary.plot(path)
    print(f"\nWhat TAD-PSO's first study found, which is drawn in {path}:\n\n{summary}")


if __name__ == "__main__":
    main()
