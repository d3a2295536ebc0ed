"""Competitors that misbehave, entered by import path."""

import time

import numpy as np
import optuna


class Crashing(optuna.samplers.RandomSampler):
    def before_trial(self, study, trial):
        raise RuntimeError("<b>no</b> | luck")


class Hanging(optuna.samplers.RandomSampler):
    def before_trial(self, study, trial):
        time.sleep(60)


class Named(optuna.samplers.RandomSampler):
    def __init__(self, seed, note):
        super().__init__(seed)


class Noting(optuna.samplers.RandomSampler):
    """Keeps what the arena gives it, and what its cost function says."""

    latest = None

    def __init__(self, seed, source_studies=None, cost=None):
        super().__init__(seed)
        self.sources, self.cost, self.costs, self.params = source_studies, cost, [], []
        Noting.latest = self

    def after_trial(self, study, trial, state, values):
        self.params.append(trial.params)
        if self.cost:
            self.costs.append(self.cost(trial))


def random_search(func, bounds, budget, seed, batch=False, budgets=1):
    points = np.random.default_rng(seed).uniform(*bounds.T, (budgets * budget, len(bounds)))
    for x in [points] if batch else points:
        func(x)


def outside(func, bounds, budget, seed):
    func(bounds[:, 1] + 1)


def idle(func, bounds, budget, seed):
    pass


def fragile(func, bounds, budget, seed):
    if len(bounds) > 2:
        raise KeyError("too many")
    func(bounds[:, 0])
