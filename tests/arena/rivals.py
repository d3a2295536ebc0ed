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
