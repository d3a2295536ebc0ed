"""Tune a forest for accuracy and for prediction time at once, and draw the front.

Times are measured, so two runs differ.
"""

import argparse
import timeit
from pathlib import Path

import numpy as np
import optuna
from matplotlib.figure import Figure
from sklearn.datasets import load_digits
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import train_test_split

from tadpso_adapters import TADPSOSampler

X, X_valid, y, y_valid = train_test_split(
    *load_digits(return_X_y=True), train_size=0.5, random_state=0
)


def objective(trial: optuna.Trial) -> tuple[float, float]:
    model = ExtraTreesClassifier(
        n_estimators=trial.suggest_int("trees", 1, 150, log=True),
        max_depth=trial.suggest_int("depth", 2, 24, log=True),
        max_features=trial.suggest_int("features", 1, 64, log=True),
        min_samples_leaf=trial.suggest_int("leaf", 1, 30, log=True),
        random_state=0,
    ).fit(X, y)
    seconds = min(timeit.repeat(lambda: model.predict(X_valid), number=1, repeat=3))
    return model.score(X_valid, y_valid), 1e6 * seconds / len(X_valid)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--trials", type=int, default=80)
trials = parser.parse_args().trials

optuna.logging.set_verbosity(optuna.logging.WARNING)
study = optuna.create_study(directions=["maximize", "minimize"], sampler=TADPSOSampler(seed=0))
study.optimize(objective, n_trials=trials)

front = sorted(study.best_trials, key=lambda trial: trial.values[1])
print("Best trade-offs: accuracy, microseconds a digit, settings")
for trial in front:
    print(f"{trial.values[0]:7.1%} {trial.values[1]:7.2f}  {trial.params}")

figure = Figure(figsize=(7, 4.5), layout="constrained")
axes = figure.subplots()
accuracy, time = np.transpose([trial.values for trial in study.trials])
axes.scatter(time, accuracy, color="silver", label="Trials")
accuracy, time = np.transpose([trial.values for trial in front])
axes.step(time, accuracy, "o-", where="post", label="Front")
axes.set(xscale="log", xlabel="Prediction time (microseconds a digit)", ylabel="Accuracy")
axes.legend(loc="lower right")
path = Path("out/accuracy_and_speed.png")
path.parent.mkdir(exist_ok=True)
figure.savefig(path, dpi=130)
print(f"The front is drawn in {path}")
