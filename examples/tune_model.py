"""Tune a neural network on handwritten digits, starting from scikit-learn's defaults.

Each study may train for the same number of epochs. Optuna's own sampler and pruner compete with
TADPSOSampler and TADPSOPruner, and the chosen models are scored on digits that no study saw.
"""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import optuna
from matplotlib.figure import Figure
from sklearn.datasets import load_digits
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import log_loss
from sklearn.model_selection import train_test_split
from sklearn.neural_network import MLPClassifier

from tadpso_adapters import TADPSOPruner, TADPSOSampler
from tadpso_adapters.optuna import summarize

EPOCHS = 30
DEFAULTS = {"width": 100, "rate": 1e-3, "alpha": 1e-4, "batch_size": 200, "activation": "relu"}
PAIRS = {
    "TAD-PSO": (TADPSOSampler, TADPSOPruner),
    "TPE": (optuna.samplers.TPESampler, optuna.pruners.MedianPruner),
}
pixels, digits = load_digits(return_X_y=True)
X, X_rest, y, y_rest = train_test_split(pixels / 16, digits, train_size=600, random_state=0)
X_valid, X_test, y_valid, y_test = train_test_split(X_rest, y_rest, train_size=600, random_state=0)


def train(trial: optuna.trial.BaseTrial) -> Iterator[MLPClassifier]:
    """The network after each epoch."""
    network = MLPClassifier(
        [trial.suggest_int("width", 16, 256, log=True)],
        activation=trial.suggest_categorical("activation", ["relu", "tanh", "logistic"]),
        alpha=trial.suggest_float("alpha", 1e-6, 10, log=True),
        batch_size=trial.suggest_categorical("batch_size", [50, 100, 200]),
        learning_rate_init=trial.suggest_float("rate", 1e-4, 0.3, log=True),
        random_state=np.random.RandomState(0),
    )
    for _ in range(EPOCHS):
        yield network.partial_fit(X, y, classes=range(10))


def objective(trial: optuna.Trial) -> float:
    for epoch, network in enumerate(train(trial), start=1):
        chances = network.predict_proba(X_valid)[range(len(y_valid)), y_valid]
        loss = -np.log(chances.clip(1e-15)).mean()
        trial.report(loss, epoch)
        if trial.should_prune():
            raise optuna.TrialPruned
    return loss


def tune(name: str, seed: int, trainings: int) -> optuna.Study:
    sampler, pruner = PAIRS[name]
    study = optuna.create_study(sampler=sampler(seed=seed), pruner=pruner())
    study.enqueue_trial(DEFAULTS)
    while (
        sum(len(trial.intermediate_values) for trial in study.get_trials(False))
        < trainings * EPOCHS
    ):
        study.optimize(objective, n_trials=1)
    return study


def on_unseen_digits(network: MLPClassifier) -> tuple[float, float]:
    return log_loss(y_test, network.predict_proba(X_test)), network.score(X_test, y_test)


def draw(studies: dict[str, list[optuna.Study]], path: Path) -> None:
    """The curves of each pair's first study, with a cross where one was stopped."""
    figure = Figure(figsize=(10, 4), layout="constrained")
    for axes, (name, [study, *_]) in zip(
        figure.subplots(1, 2, sharey=True), studies.items(), strict=True
    ):
        for trial in study.trials:
            epochs, losses = zip(*trial.intermediate_values.items(), strict=True)
            is_stopped = trial.state == optuna.trial.TrialState.PRUNED
            axes.plot(epochs, losses, color="0.7" if is_stopped else "C0", linewidth=1)
            if is_stopped:
                axes.plot(epochs[-1], losses[-1], "x", color="C3")
        title = f"{name}: {len(study.trials)} trials, crossed where stopped"
        axes.set(title=title, xlabel="Epoch", ylabel="Validation log loss", yscale="log")
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=15, help="the budget, in whole trainings")
    parser.add_argument("--seeds", type=int, default=5)
    given = parser.parse_args()
    if given.trials < 2 or given.seeds < 1:
        parser.error("--trials must be at least 2, and --seeds at least 1")
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    warnings.simplefilter("ignore", ConvergenceWarning)

    print(f"The mean of {given.seeds} seeds. Each study has {given.trials * EPOCHS} epochs.\n")
    print(f"{'':22}{'Best validation':>17}{'Unseen digits:':>17}")
    print(f"{'':22}{'log loss':>17}{'log loss':>17}{'accuracy':>11}")
    untuned = [MLPClassifier(random_state=seed).fit(X, y) for seed in range(given.seeds)]
    validated = np.mean([log_loss(y_valid, each.predict_proba(X_valid)) for each in untuned])
    show("Defaults, 200 epochs", validated, untuned)
    studies = {}
    for name in PAIRS:
        studies[name] = [tune(name, seed, given.trials) for seed in range(given.seeds)]
        chosen = [list(train(study.best_trial))[-1] for study in studies[name]]
        show(name, np.mean([study.best_value for study in studies[name]]), chosen)

    draw(studies, path := Path("out/tune_model.png"))
    print(f"\nOne digit is {1 / len(y_test):.2%}. The learning curves are drawn in {path}")
    summary = summarize(studies["TAD-PSO"][0])
    summary.plot(path := Path("out/tune_model_summary.png"))
    print(f"\nWhat TAD-PSO's first study found, which is drawn in {path}:\n\n{summary}")


def show(name: str, validated: float, networks: list[MLPClassifier]) -> None:
    loss, accuracy = np.mean([on_unseen_digits(network) for network in networks], axis=0)
    print(f"{name:22}{validated:17.3f}{loss:17.3f}{accuracy:11.1%}", flush=True)


if __name__ == "__main__":
    main()
