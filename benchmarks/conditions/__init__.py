"""How an Optuna study is run under each condition. Every loop is ended by the meter."""

from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
import optuna

from benchmarks.cases import CLOCKED, PARALLEL, PRUNERS, Case
from benchmarks.competitors.entry import Contest
from benchmarks.conditions.pruning import run_pruned
from benchmarks.conditions.timed import random_trials, run_timed
from benchmarks.conditions.transfer import source_studies
from benchmarks.conditions.troubles import BY_CONDITION

OPEN_TRIALS = 8


def prepare_studies(case: Case) -> None:
    """Makes those that a run builds on, so that their time and errors are not the competitor's."""
    source_studies(case)
    if case.condition in CLOCKED:
        random_trials(case)


def run_study(sampler: Any, contest: Contest, enqueued: Sequence[dict[str, Any]] = ()) -> None:
    if contest.case.condition in PRUNERS:
        run_pruned(sampler, contest)
    elif contest.case.condition in BY_CONDITION:
        BY_CONDITION[contest.case.condition](contest).run(sampler)
    else:
        study = optuna.create_study(sampler=sampler)
        for params in enqueued:
            study.enqueue_trial(params)
        (run_timed if contest.case.condition in CLOCKED else _run_whole_trials)(study, contest)


def _run_whole_trials(study: optuna.Study, contest: Contest) -> None:
    case, problem = contest.case, contest.problem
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
