"""Moments of real studies at which a curve had to be forecast, with how that curve ended."""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import optuna
from optuna.distributions import BaseDistribution

from benchmarks.problems import curves
from tadpso_adapters import TADPSOSampler
from tadpso_adapters.core.curves.stopping import StoppingRule
from tadpso_adapters.core.curves.training import Training, as_curve

_BUDGET = 10  # whole trainings
_FROM_EACH_STUDY = 10
_MOST_PARAMETERS = 9


class Episode(NamedTuple):
    suite: str
    known: list[Training]  # what the pruner had to go by
    training: Training  # whole, whether or not it was stopped

    def until(self, share: float) -> Training:
        steps, values, point, *_ = self.training
        count = max(round(share * len(steps)), 1)
        return Training(steps[:count], values[:count], point)


def episodes(development: bool, studies: int) -> list[Episode]:
    """From so many studies of each of the two real suites."""
    found = []
    for suite in curves.RECORDED, curves.LIVE:
        names = curves.SOURCES[suite].chosen_names(development)
        for seed in range(studies):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                own = list(_study(suite, names[seed % len(names)], seed))
            # Evenly over the budget. Each is the first to begin after its mark, since the one that
            # runs at a mark is likely to be one that went well.
            spent = np.cumsum([steps for _, steps in own])
            marks = (np.arange(_FROM_EACH_STUDY) + 0.5) / _FROM_EACH_STUDY * spent[-1:]
            found += [
                own[row][0]
                for row in np.unique(spent.searchsorted(marks) + 1).tolist()
                if row < len(own)
            ]
    return found


def _study(suite: str, name: str, seed: int) -> Iterator[tuple[Episode, int]]:
    """Each trial after the first whole one, and the steps that it was given."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    task, rule = curves.SOURCES[suite].make(name), StoppingRule([])
    study = optuna.create_study(sampler=TADPSOSampler(seed=seed, experience=None))
    left = _BUDGET * task.usual_length
    while left > 0:
        trial = study.ask()
        reports = list(task.reports(trial))
        steps, values, _ = as_curve(*np.array(reports).T)
        point = _point(trial.params, trial.distributions)
        so_far = (Training(steps[:n], values[:n], point) for n in range(1, len(steps)))
        stopped = next(filter(rule.stops, so_far), None)
        whole = Training(steps, values, point, values.min())
        ended = stopped or whole
        if any(training.is_whole for training in rule.known):
            yield Episode(suite, rule.known, whole), len(ended.steps)
        for step, value in zip(ended.steps.tolist(), ended.values.tolist(), strict=True):
            trial.report(value, int(step))
        state = optuna.trial.TrialState.PRUNED if stopped else None
        study.tell(trial, None if stopped else whole.final, state)
        rule, left = rule.extended(ended), left - len(ended.steps)


def _point(params: dict[str, object], distributions: dict[str, BaseDistribution]) -> np.ndarray:
    """A parameter that a trial may leave unused is the last that it asks for."""
    numbers = [distributions[name].to_internal_repr(value) for name, value in params.items()]
    return np.pad(numbers, (0, _MOST_PARAMETERS - len(numbers)), constant_values=np.nan)
