"""How an Optuna study is run under each condition. Every loop is ended by the meter."""

from collections import deque
from typing import Any

import numpy as np
import optuna

from benchmarks.cases import PARALLEL, PRUNERS
from benchmarks.competitors.entry import Contest
from benchmarks.conditions.pruning import run_pruned
from benchmarks.conditions.troubles import BY_CONDITION

OPEN_TRIALS = 8


def run_study(sampler: Any, contest: Contest) -> None:
    if contest.case.condition in PRUNERS:
        run_pruned(sampler, contest)
    elif contest.case.condition in BY_CONDITION:
        BY_CONDITION[contest.case.condition](contest).run(sampler)
    else:
        _run_whole_trials(sampler, contest)


def _run_whole_trials(sampler: Any, contest: Contest) -> None:
    case, problem = contest.case, contest.problem
    study = optuna.create_study(sampler=sampler)
    running: deque[tuple[Any, float]] = deque()
    while True:
        while len(running) < (OPEN_TRIALS if case.condition == PARALLEL else 1):
            trial = study.ask()
            running.append((trial, problem.objective(trial)))
        trial, error = running.popleft()
        constraints = problem.constraints(trial.params) if problem.constraints else []
        for index, value in enumerate(constraints):
            trial.set_constraint(str(index), value)
        if problem.unseen and not running:
            contest.meter.record_unseen(error, problem.unseen)
        contest.meter.record(np.array([error if max(constraints, default=0) <= 0 else np.inf]))
        study.tell(trial, float(contest.observed(np.array([error]))[0]))
