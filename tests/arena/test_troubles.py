from contextlib import suppress

import numpy as np
import optuna
import pytest
from optuna.trial import FixedTrial, TrialState

from benchmarks.cases import TROUBLES, Case, successful_trials
from benchmarks.competitors.entry import Contest
from benchmarks.conditions import run_study
from benchmarks.problems import make_problem
from tadpso_adapters.comparison.meter import Finished, Meter

TRIALS = 60


class Spy(optuna.samplers.RandomSampler):
    def before_trial(self, study, trial):
        self.study = study


def run(trouble, seed=0):
    """The trials, the true value of each, and the score."""
    case = Case("off-centre", "f4", 2, 1, trouble, TRIALS, 0, "")
    contest, sampler = Contest(case, make_problem(case), Meter(TRIALS)), Spy(seed)
    with suppress(Finished):
        run_study(sampler, contest)
    trials = sampler.study.trials
    truths = [contest.problem.objective(FixedTrial(trial.params)) for trial in trials]
    return trials, truths, contest.meter.best


def numbers(trials, state):
    return [trial.number for trial in trials if trial.state == state]


@pytest.mark.parametrize("trouble", TROUBLES)
def test_the_score_is_the_true_value_of_the_trial_called_best(trouble):
    trials, truths, score = run(trouble)
    qualified = trials[40:] if trouble == "fixed-later" else trials
    best = min(numbers(qualified, TrialState.COMPLETE), key=lambda number: trials[number].value)
    assert (len(trials), score) == (TRIALS, truths[best])


@pytest.mark.parametrize("trouble", ["random-failures", "failed-start"])
def test_chance_failures_are_the_same_for_everyone(trouble):
    first, second = (numbers(run(trouble, seed)[0], TrialState.FAIL) for seed in (0, 1))
    assert first == second
    assert TRIALS - len(first) == successful_trials(trouble, TRIALS)


@pytest.mark.parametrize(("trouble", "changed"), [("collapses", 6), ("noise", TRIALS)])
def test_values_that_are_not_the_truth(trouble, changed):
    trials, truths, _ = run(trouble)
    assert np.not_equal([trial.value for trial in trials], truths).sum() == changed


def test_the_other_troubles_happen():
    assert 5 < len(numbers(run("failing-region")[0], TrialState.FAIL)) < 30
    assert len(numbers(run("wilcoxon-pruner")[0], TrialState.PRUNED)) > 30
    assert len({trial.params["x0"] for trial in run("fixed-later")[0]}) == 41
    assert len({trial.distributions["x1"] for trial in run("dependent-range")[0]}) == TRIALS
