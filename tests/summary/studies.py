"""Small studies with known answers. Random trials keep them apart from changes to the search."""

import optuna


def run(objective, trials, seed=0, sampler=None, **options):
    sampler = sampler or optuna.samplers.RandomSampler(seed)
    study = optuna.create_study(sampler=sampler, **options)
    study.optimize(objective, trials, catch=MemoryError)
    return study


def unit(trial, name):
    return trial.suggest_float(name, 0, 1)


def bowl(trial):
    """``a`` causes 81 of 82 parts of the variance."""
    return 9 * (unit(trial, "a") - 0.4) ** 2 + (unit(trial, "b") - 0.4) ** 2 + 0 * unit(trial, "c")


def words(summary):
    return " ".join(str(summary).split())
