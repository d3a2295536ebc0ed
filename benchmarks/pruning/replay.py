"""One study of so many trials, whose curves come from a pool."""

import zlib
from typing import NamedTuple

import numpy as np
import optuna

from benchmarks.pruning.pools import Run

TRIALS = 30


class Replayed(NamedTuple):
    loss: float  # 0 if it ends with the best of its trials, and 1 if no better than their median
    steps: float  # the share of all of their steps that it took


def drawn(pool: list[Run], name: str, count: int = TRIALS) -> list[Run]:
    """The same trials for every pruner, as a random sampler would draw them."""
    order = np.random.default_rng(zlib.crc32(name.encode())).permutation(len(pool))
    return [pool[index] for index in order[:count]]


def replay(runs: list[Run], pruner: optuna.pruners.BasePruner) -> Replayed:
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0), pruner=pruner)
    steps = 0
    for run in runs:
        study.enqueue_trial(run.params)
        trial = study.ask(run.distributions)
        # As LightGBM's callback does, it asks after each round from 0, and after the last too.
        for step, value in enumerate(run.reports):
            trial.report(value, step)
            steps += 1
            if trial.should_prune():
                study.tell(trial, state=optuna.trial.TrialState.PRUNED)
                break
        else:
            study.tell(trial, run.value)
    values = np.array([run.value for run in runs])
    best, median = np.nanmin(values), np.nanmedian(values)
    missed = study.best_value - best
    loss = missed / max(median - best, missed) if missed else 0.0
    return Replayed(float(loss), steps / sum(len(run.reports) for run in runs))
