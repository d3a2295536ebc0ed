"""Learning curves under a pruner. The budget counts epochs, in units of one whole training."""

import math
from typing import Any

import numpy as np
import optuna

from benchmarks.cases import MEDIAN_PRUNER
from benchmarks.competitors.entry import Contest


def run_pruned(sampler: Any, contest: Contest) -> None:
    case, learning_curve = contest.case, contest.problem.learning_curve
    assert learning_curve is not None
    median = case.condition == MEDIAN_PRUNER
    study = optuna.create_study(
        sampler=sampler,
        pruner=optuna.pruners.MedianPruner() if median else optuna.pruners.HyperbandPruner(),
        study_name=f"arena-{case.problem_seed}",  # Hyperband hashes it to choose brackets
    )
    epochs, best = 0, math.inf
    while True:
        trial = study.ask()
        curve = learning_curve(trial).tolist()
        for step, error in enumerate(curve, start=1):
            trial.report(error, step)
            completed = step == len(curve)
            if completed:
                best = min(best, error)
            epochs += 1
            if epochs % len(curve) == 0:
                contest.meter.record(np.array([best]))
            if completed:
                study.tell(trial, error)
            elif trial.should_prune():
                study.tell(trial, state=optuna.trial.TrialState.PRUNED)
                break
