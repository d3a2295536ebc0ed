"""Runs that last a time, in tenths of the time of an average random trial."""

from functools import lru_cache
from typing import Any

import numpy as np
import optuna
from optuna.trial import FrozenTrial

from benchmarks.cases import EQUAL_COSTS, TICKS, Case
from benchmarks.competitors.entry import Contest
from benchmarks.meter import TimeMeter
from benchmarks.problems import training
from benchmarks.problems.problem import SECONDS
from benchmarks.stored_studies import StoredStudy

_SAMPLE, _LIVE_SAMPLE = 500, 100
_JITTER = 0.2  # of the logarithm of equal costs
_LEAST_SECONDS = 1e-4  # a surrogate may predict no time at all, and a clock may be coarse


@lru_cache(maxsize=4)
def _random_trials(suite: str, function: str) -> list[FrozenTrial]:
    length = _LIVE_SAMPLE if suite == training.SUITE else _SAMPLE
    return StoredStudy(suite, function, "RandomSampler", length).trials()


def random_trials(case: Case) -> list[FrozenTrial]:
    return _random_trials(case.suite, case.function)


def seconds_of(trial: Any) -> float:
    return max(trial.user_attrs[SECONDS], _LEAST_SECONDS)


class Clock:
    """Evaluates trials, and charges their time to the meter."""

    def __init__(self, contest: Contest) -> None:
        assert isinstance(contest.meter, TimeMeter)
        self._contest, self._meter = contest, contest.meter
        self._rng = np.random.default_rng(contest.case.problem_seed)
        self._average = float(np.mean([seconds_of(t) for t in random_trials(contest.case)]))
        self.limit = self._average * contest.case.budget / TICKS

    def evaluate(self, trial: Any) -> float:
        error = self._contest.problem.objective(trial)
        if self._contest.case.condition == EQUAL_COSTS:
            factor = self._rng.lognormal(-(_JITTER**2) / 2, _JITTER)  # whose mean is 1
            trial.set_user_attr(SECONDS, self._average * factor)
        self._meter.record_trial(error, TICKS * seconds_of(trial) / self._average)
        return error


def run_timed(study: optuna.Study, contest: Contest) -> None:
    clock = Clock(contest)
    while True:
        trial = study.ask()
        study.tell(trial, clock.evaluate(trial))
