"""Objectives and helpers for the Optuna tests. As a script, one worker of a shared study."""

import json
import math
import os
import signal
import sys

import optuna
from optuna.storages.journal import JournalFileBackend, JournalStorage

from tadpso_adapters import TADPSOPruner, TADPSOSampler


def quadratic(trial):
    return sum((trial.suggest_float(name, -5, 5) - 1.3) ** 2 for name in "xyz")


def conditional(trial):
    shared = (trial.suggest_float("shared", -5, 5) - 2) ** 2
    family = trial.suggest_categorical("family", ["a", "b", None])
    if family == "a":
        return shared + 1 + trial.suggest_int("depth", 1, 64, log=True) / 10
    if family == "b":
        rate = trial.suggest_float("rate", 1e-6, 1, log=True)
        return shared + (math.log10(rate) + 2) ** 2 / 4
    return shared + 2 + trial.suggest_float("share", 0, 1, step=0.1)


def stepwise(trial, sign=1):
    final = math.log1p(quadratic(trial))
    for epoch in range(15):
        trial.report(value := sign * (final + 2 / (epoch + 1)), epoch)
        if trial.should_prune():
            raise optuna.TrialPruned
    return value


def run(objective, n_trials, *, seed=0, study=None, **options):
    study = optuna.create_study(sampler=TADPSOSampler(seed=seed, **options), **study or {})
    study.optimize(objective, n_trials=n_trials)
    return study


def points(study):
    return [tuple(sorted(trial.params.items())) for trial in study.trials]


def open_storage(address):
    return address if "://" in address else JournalStorage(JournalFileBackend(address))


def command(address, name, objective, n_trials, options, die_at=-1):
    job = json.dumps([address, name, objective, n_trials, options, die_at])
    return [sys.executable, "-m", __name__, job]


def work(address, name, objective, n_trials, options, die_at):
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    calls = []

    def mortal(trial):
        value = globals()[objective](trial)
        if len(calls) == die_at:
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        calls.append(value)
        return value

    sampler = TADPSOSampler(seed=0, **options)
    given = {"storage": open_storage(address), "sampler": sampler, "pruner": TADPSOPruner()}
    study = optuna.load_study(study_name=name, **given)
    study.optimize(mortal, n_trials=n_trials)


if __name__ == "__main__":
    work(*json.loads(sys.argv[1]))
