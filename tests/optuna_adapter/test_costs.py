"""The sampler's ``cost``."""

import datetime
import pickle

import optuna
import pytest
from optuna.trial import TrialState

from tadpso_adapters import TADPSOSampler
from tests.optuna_adapter.studies import points, run


def objective(trial):
    trial.set_user_attr("dollars", 100 ** trial.suggest_float("size", 0, 1))
    return abs(trial.suggest_float("x", 0, 1) - 0.3) + abs(trial.suggest_float("y", 0, 1) - 0.3)


def dollars(trial):
    return trial.user_attrs["dollars"]


def test_a_cost_function_saves_and_a_resume_changes_nothing():
    def spent(**options):
        studies = (run(objective, 20, seed=seed, **options) for seed in range(4))
        return sum(dollars(trial) for study in studies for trial in study.trials)

    assert spent(cost=dollars) < 0.6 * spent()
    resumed = pickle.loads(pickle.dumps(run(objective, 8, cost=dollars)))
    resumed.optimize(objective, 4)
    assert points(resumed) == points(run(objective, 12, cost=dollars))


def test_stored_durations_act_as_the_same_costs():
    trials = run(objective, 12).trials
    for trial in trials:
        trial.datetime_complete = trial.datetime_start + datetime.timedelta(hours=dollars(trial))

    def following(cost):
        study = optuna.create_study(sampler=TADPSOSampler(seed=0, cost=cost))
        study.add_trials(trials)
        objective(trial := study.ask())
        return trial.params

    assert following("duration") == pytest.approx(following(dollars), abs=1e-6)
    assert following("duration") != following(None)


def test_the_function_sees_the_finished_trial():
    seen = []
    run(objective, 2, cost=lambda trial: seen.append((trial.value, trial.duration, trial.state)))
    assert len(seen) == 2
    assert all(None not in facts and facts[2] == TrialState.COMPLETE for facts in seen)


@pytest.mark.parametrize("cost", [lambda t: t.user_attrs["euros"], lambda t: "3", lambda t: [1, 2]])
def test_a_broken_cost_function_is_named_and_loses_no_trial(cost):
    study = optuna.create_study(sampler=TADPSOSampler(seed=0, cost=cost))
    with pytest.raises((RuntimeError, TypeError), match=r"cost function.*trial 0"):
        study.optimize(objective, 3)
    assert [trial.state for trial in study.trials] == [TrialState.COMPLETE]
    study.sampler = TADPSOSampler(seed=0, cost=dollars)
    study.optimize(objective, 3)
    assert len(study.get_trials(states=[TrialState.COMPLETE])) == 4


def test_a_trial_that_ended_early_need_not_have_a_cost():
    def fragile(trial):
        if trial.number % 3:
            trial.suggest_float("size", 0, 1)
            raise optuna.TrialPruned if trial.number % 3 == 1 else ArithmeticError
        return objective(trial)

    study = optuna.create_study(sampler=TADPSOSampler(seed=0, cost=dollars))
    study.optimize(fragile, 15, catch=ArithmeticError)
    assert len(study.get_trials(states=[TrialState.COMPLETE])) == 5


@pytest.mark.parametrize(
    "options", [{"cost": "time"}, {"cost": 3}, {"cost": dollars, "preset": "paper"}]
)
def test_a_wrong_cost_is_refused(options):
    with pytest.raises((TypeError, ValueError), match="cost"):
        TADPSOSampler(**options)
