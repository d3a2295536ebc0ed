"""Studies with one trouble each, scored by the true value of the trial that the study calls best.

What goes wrong, and when, comes from the problem's seed, so it is the same for every competitor.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import optuna
from optuna.trial import FixedTrial, TrialState

from benchmarks import cases
from benchmarks.competitors.entry import Contest
from benchmarks.problems.problem import Floats
from benchmarks.problems.space import Space

FREE_TRIALS = 40
_SAMPLE = 200
_CORNER = 0.75  # a triangle with these legs covers 28% of the square
_NARROWEST = 0.3
_FOLDS = 10


class _Failed(Exception):
    pass


class Trouble:
    """A clean study. Each kind changes one step of it."""

    def __init__(self, contest: Contest) -> None:
        assert contest.problem.space is not None
        self.contest, self.space = contest, contest.problem.space
        self.rng = np.random.default_rng(contest.case.problem_seed)
        numeric = [p for p in self.space.parameters if not p.choices and not p.needs]
        if len(numeric) < 2:
            raise ValueError("a trouble needs two numeric parameters that every trial has")
        pair = sorted(self.rng.choice(len(numeric), 2, replace=False))
        self.first, self.second = numeric[pair[0]], numeric[pair[1]]
        budget = contest.case.budget
        self.unlucky = set(self.rng.permutation(budget)[: cases.tenth(budget)].tolist())
        self.lowest_seen = self.score = math.inf

    def run(self, sampler: Any) -> None:
        study = optuna.create_study(sampler=sampler, pruner=self.pruner())
        while True:
            trial = self.ask(study)
            error = self.true_error(self.suggest(trial))
            try:
                seen = self.observe(trial, error + self.contest.problem.offset)
            except _Failed:
                study.tell(trial, state=TrialState.FAIL)
            except optuna.TrialPruned:
                study.tell(trial, state=TrialState.PRUNED)
            else:
                study.tell(trial, seen)
                if seen < self.lowest_seen:
                    self.lowest_seen, self.score = seen, error
            self.contest.meter.record_standing(self.score)

    def pruner(self) -> Any:
        return None

    def ask(self, study: Any) -> Any:
        return study.ask()

    def suggest(self, trial: Any) -> dict[str, Any]:
        return self.space.suggest(trial)

    def observe(self, trial: Any, value: float) -> float:
        return value

    def true_error(self, params: dict[str, Any]) -> float:
        return self.contest.problem.objective(FixedTrial(params))

    @cached_property
    def random_trials(self) -> list[dict[str, Any]]:
        """They give a trouble the problem's own scale."""
        points = self.rng.random((_SAMPLE, len(self.space.parameters)))
        return [self.space.params_at(point) for point in points]

    @cached_property
    def random_errors(self) -> Floats:
        return np.array([self.true_error(params) for params in self.random_trials])

    @cached_property
    def noise(self) -> float:
        """A tenth of the range of the best tenth of random trials."""
        return float(np.quantile(self.random_errors, 0.1) - self.random_errors.min()) / 10


class RandomFailures(Trouble):
    def observe(self, trial: Any, value: float) -> float:
        if trial.number in self.unlucky:
            raise _Failed
        return value


class FailedStart(Trouble):
    def observe(self, trial: Any, value: float) -> float:
        if trial.number < cases.FAILED_AT_START:
            raise _Failed
        return value


class FailingRegion(Trouble):
    @cached_property
    def corner(self) -> Any:
        return self.rng.integers(2, size=2)

    def observe(self, trial: Any, value: float) -> float:
        place = [p.to_unit(trial.params[p.name]) for p in (self.first, self.second)]
        if np.abs(place - self.corner).sum() < _CORNER:
            raise _Failed
        return value


class Collapses(Trouble):
    def observe(self, trial: Any, value: float) -> float:
        if trial.number not in self.unlucky:
            return value
        return max(value, float(self.random_errors.max()) + self.contest.problem.offset)


class Noise(Trouble):
    def observe(self, trial: Any, value: float) -> float:
        return value + self.noise * self.rng.standard_normal()


class FixedLater(Trouble):
    def ask(self, study: Any) -> Any:
        if self.contest.meter.evaluations == FREE_TRIALS:
            decent = self.random_trials[np.argsort(self.random_errors)[_SAMPLE // 10]]
            fixed = {self.first.name: decent[self.first.name]}
            study.sampler = optuna.samplers.PartialFixedSampler(fixed, study.sampler)
            self.lowest_seen = self.score = math.inf  # earlier trials no longer qualify
        return study.ask()


class DependentRange(Trouble):
    def suggest(self, trial: Any) -> dict[str, Any]:
        place = self.first.to_unit(self.first.suggest(trial))
        high = self.second.value_at(_NARROWEST + (1 - _NARROWEST) * place)
        narrowed = replace(self.second, high=high)
        parameters = (narrowed if p is self.second else p for p in self.space.parameters)
        return Space(tuple(parameters)).suggest(trial)


class Wilcoxon(Trouble):
    """Folds come in a new order each trial, and differ in hardness far more than good trials do."""

    def pruner(self) -> Any:
        return optuna.pruners.WilcoxonPruner()

    @cached_property
    def hardness(self) -> Floats:
        spread = np.median(self.random_errors) - self.random_errors.min()
        hardness = self.rng.exponential(spread, _FOLDS)
        return hardness - hardness.mean()

    def observe(self, trial: Any, value: float) -> float:
        values = value + self.hardness + self.noise * self.rng.standard_normal(_FOLDS)
        order = self.rng.permutation(_FOLDS).tolist()
        for fold in order:
            trial.report(values[fold], fold)
            if fold != order[-1] and trial.should_prune():
                raise optuna.TrialPruned
        return float(values.mean())


_KINDS = (RandomFailures, FailedStart, FailingRegion, Collapses, Noise, FixedLater)
BY_CONDITION = dict(zip(cases.TROUBLES, (*_KINDS, DependentRange, Wilcoxon), strict=True))
