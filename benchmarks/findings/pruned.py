"""Studies under a pruner, in which each trial's true value and the idle parameters are known."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import optuna

from benchmarks.findings.bench import TRUE_VALUE, Bench, seed_of
from benchmarks.findings.cases import Case
from benchmarks.findings.shapes import IDLE, Shape, shapes
from benchmarks.problems.curves import replayed
from benchmarks.problems.problem import Floats
from tadpso_adapters.optuna import TADPSOPruner

PRUNERS: dict[str, Callable[[], optuna.pruners.BasePruner]] = {
    "TADPSOPruner": TADPSOPruner,
    "MedianPruner": optuna.pruners.MedianPruner,
    "NopPruner": optuna.pruners.NopPruner,
}
_EACH, _SEEDS = 4, 2  # shapes of a formula, and studies of a recorded task
_NOISES = 0.05, 0.2  # of the final value, as shares of what tuning can gain
_EPOCHS = np.arange(1, 21)


def _follow(trial: Any, curve: Iterable[float]) -> None:
    for step, value in enumerate(curve):
        trial.report(value, step)
        if trial.should_prune():
            raise optuna.TrialPruned


def _true_value(shape: Shape, trial: Any) -> float:
    trial.suggest_float(IDLE, 0, 1)
    trial.set_user_attr(TRUE_VALUE, value := 1 + shape.value(shape.suggest(trial, {})))
    return value


def _folds(shape: Shape, noise: float, rng: np.random.Generator, trial: Any) -> float:
    """It reports the mean so far of three or five folds, some of which are harder."""
    count = 3 + 2 * (len(shape.optimum) % 2)
    hardness = np.linspace(0.3, -0.3, count) * shape.span
    scores = _true_value(shape, trial) + hardness + noise * count**0.5 * rng.normal(size=count)
    _follow(trial, np.cumsum(scores) / np.arange(1, count + 1))
    return float(scores.mean())


def _epochs(shape: Shape, noise: float, rng: np.random.Generator, trial: Any) -> float:
    """One parameter sets how soon the curve falls, and has no effect on where it ends."""
    speed = trial.suggest_float(f"{IDLE} speed", 0.1, 1, log=True)
    left = 3 * shape.span * (np.exp(-speed * _EPOCHS) - np.exp(-speed * _EPOCHS[-1]))
    luck = noise * (0.8 * rng.normal() + 0.6 * rng.normal(size=len(_EPOCHS)))
    _follow(trial, curve := _true_value(shape, trial) + left + luck)
    return float(curve[-1])


def _recorded_curve(task: str, trial: Any) -> Floats:
    return np.array([value for _, value in replayed.make(task).reports(trial)])


def _recorded(task: str, noise: float, rng: np.random.Generator, trial: Any) -> float:
    """The luck of a seed shifts the whole recorded curve."""
    trial.suggest_float(IDLE, 0, 1)
    curve = _recorded_curve(task, trial)
    trial.set_user_attr(TRUE_VALUE, float(np.fmin.reduce(curve)))
    _follow(trial, curve := curve + noise * rng.normal())
    return float(np.fmin.reduce(curve))


def _span_of(task: str) -> float:
    draws = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    bests = [np.fmin.reduce(_recorded_curve(task, draws.ask())) for _ in range(40)]
    return float(np.nanmedian(bests) - np.nanmin(bests))


def pruned_cases(bench: Bench, kind: str, pruner: str) -> Iterator[Case]:
    """``kind`` is one of ``KINDS``. Each pruner meets the same problems."""
    if kind == "recorded curves":
        spans = {task: _span_of(task) for task in replayed.chosen_names(bench.development)}
        problems = [(t, partial(_recorded, t), spans[t]) for t in spans for _ in range(_SEEDS)]
    else:
        found = shapes(bench.development, _EACH).items()
        problems = [(label, partial(_SYNTHETIC[kind], s), s.span) for label, s in found]
    for index, (group, objective, span) in enumerate(problems):
        label = f"{kind}/{group}/{index}"
        noisy = partial(objective, _NOISES[index % 2] * span, np.random.default_rng(seed_of(label)))
        yield Case(group, bench.study(label, noisy, pruner=PRUNERS[pruner]()))


_SYNTHETIC = {"folds": _folds, "epochs": _epochs}
KINDS = *_SYNTHETIC, "recorded curves"
