"""Made-up curves, in the forms in which people report. A function is ``form/instance``.

They show whether a pruner misreads a form. They say nothing of how much it gains on real training.
"""

import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from benchmarks.problems.problem import Floats, Stepwise

_DIMENSION = 4
_EPOCHS = 30
_FOLDS = 5
_PATIENCE = 4  # epochs
_INSTANCES = 12


class _Model:
    """One trial's. It has a loss that it tends to, and a speed that says nothing of that loss."""

    def __init__(self, instance: int, trial: Any) -> None:
        x = np.array([trial.suggest_float(f"x{i}", 0, 1) for i in range(_DIMENSION)])
        task = np.random.default_rng(instance)
        optimum = task.uniform(0.15, 0.85, _DIMENSION)
        self.trial = trial
        self.limit = 0.2 + np.log1p(4 * ((x - optimum) ** 2).sum()) / 4
        self.speed = 0.5 + x[0]
        self.fold_offsets = task.normal(0, 0.05, _FOLDS)
        self.rng = np.random.default_rng([instance, zlib.crc32(x.tobytes())])

    def losses(self, epochs: int = _EPOCHS, noise: float = 0.004) -> Floats:
        left = np.arange(1.0, epochs + 1) ** -self.speed - _EPOCHS**-self.speed
        return self.limit + 0.5 * left + self.rng.normal(0, noise, epochs)

    def folds(self) -> Floats:
        return self.limit + self.fold_offsets + self.rng.normal(0, 0.01, _FOLDS)


class _Reported(NamedTuple):
    values: Floats
    result: float
    steps: Any = None  # from 0, unless they are given


def _fold_scores(model: _Model) -> _Reported:
    scores = model.folds()
    return _Reported(scores, scores.mean())


def _mean_of_folds(model: _Model) -> _Reported:
    scores = model.folds()
    return _Reported(scores.cumsum() / np.arange(1, _FOLDS + 1), scores.mean())


def _sawtooth(model: _Model) -> _Reported:
    """One training after another, each on its fold."""
    curves = model.folds()[:, None] - model.limit + model.losses()[4::5]
    return _Reported(curves.ravel(), curves[:, -1].mean())


def _first_fold(model: _Model) -> _Reported:
    scores = model.folds()
    return _Reported(model.losses() + scores[0] - model.limit, scores.mean())


def _best_so_far(model: _Model) -> _Reported:
    values = np.minimum.accumulate(model.losses(noise=0.03))
    return _Reported(values, values[-1])


def _rewards(model: _Model) -> _Reported:
    """Negated. They are noisy, flat at first, and come at steps that no two trials share."""
    steps = model.rng.integers(500, 1500, _EPOCHS).cumsum()
    learned = 1 / (1 + np.exp(10 * (1 - 0.4 * model.speed - steps / steps[-1]) - 1.5))
    values = (model.limit - 1) * learned / learned[-1] + model.rng.normal(0, 0.08, _EPOCHS)
    return _Reported(values, model.limit - 1 + model.rng.normal(0, 0.01), steps)


def _epochs_parameter(model: _Model) -> _Reported:
    values = model.losses(model.trial.suggest_int("epochs", 8, 60, log=True))
    return _Reported(values, values[-1])


def _early_stopping(model: _Model) -> _Reported:
    values = model.losses(2 * _EPOCHS)
    stalled = [n for n in range(len(values)) if n - values[: n + 1].argmin() >= _PATIENCE]
    values = values[: min(stalled, default=len(values)) + 1]
    return _Reported(values, values.min())


def _other_metric(model: _Model) -> _Reported:
    """A training loss that says nothing of the objective."""
    return _Reported(model.losses() - model.limit + model.rng.random() / 4, model.limit)


def _late_jump(model: _Model) -> _Reported:
    """A high learning rate keeps the loss up until it drops, and the best models have one."""
    values = model.losses()
    values[: 2 * _EPOCHS // 3] += 0.25 * model.speed - 0.8 * (model.limit - 0.6)
    return _Reported(values, values[-1])


def _overfitting(model: _Model) -> _Reported:
    values = model.losses() + 0.3 * model.speed * np.linspace(0, 1, _EPOCHS) ** 2
    return _Reported(values, values.min())


def _batches(model: _Model) -> _Reported:
    """Steps count batches, whose size has no other effect."""
    size = model.trial.suggest_categorical("batch_size", [16, 32, 64, 128])
    values = model.losses()
    return _Reported(values, values[-1], np.arange(1, _EPOCHS + 1) * (4096 // size))


FORMS: dict[str, Callable[[_Model], _Reported]] = {
    form.__name__[1:].replace("_", "-"): form
    for form in (
        *(_fold_scores, _mean_of_folds, _sawtooth, _first_fold, _best_so_far, _rewards),
        *(_epochs_parameter, _early_stopping, _other_metric, _late_jump, _overfitting, _batches),
    )
}
NAMES = tuple(f"{form}/{instance}" for form in FORMS for instance in range(_INSTANCES))


def chosen_names(development: bool) -> list[str]:
    return [name for name in NAMES if (int(name.partition("/")[2]) % 3 == 0) == development]


def make(function: str) -> Stepwise:
    form, instance = function.split("/")

    def trained(trial: Any) -> _Reported:
        return FORMS[form](_Model(int(instance), trial))

    def reports(trial: Any) -> list[tuple[int, float]]:
        values, _, steps = trained(trial)
        steps = range(len(values)) if steps is None else steps.tolist()
        return list(zip(steps, values.tolist(), strict=True))

    length = _FOLDS if FORMS[form] in (_fold_scores, _mean_of_folds) else _EPOCHS
    return Stepwise(reports, length, lambda trial, _: float(trained(trial).result))
