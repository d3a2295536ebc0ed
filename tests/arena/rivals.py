"""Competitors that misbehave, entered by import path."""

import time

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
