"""The pruner, with our sampler and with others."""

import math
import pickle
import subprocess
from functools import partial

import numpy as np
import optuna
import pytest
from optuna.trial import TrialState

from tadpso_adapters import TADPSOPruner, TADPSOSampler
from tests.common import seeds
from tests.optuna_adapter.studies import command, open_storage, points, stepwise


def new_study(seed=0, sampler=TADPSOSampler, max_steps=None, **options):
    pruner = TADPSOPruner(max_steps)
    return optuna.create_study(sampler=sampler(seed=seed), pruner=pruner, **options)


def lengths(study):
    return [len(trial.intermediate_values) for trial in study.trials]


@seeds
@pytest.mark.parametrize("sampler", [TADPSOSampler, optuna.samplers.RandomSampler])
def test_it_saves_steps_and_keeps_nearly_the_best_trial(seed, sampler):
    study = new_study(seed, sampler)
    study.optimize(stepwise, 30)
    finals = [math.log1p(sum((x - 1.3) ** 2 for x in t.params.values())) for t in study.trials]
    assert sum(lengths(study)) < 0.75 * 30 * 15
    assert finals[study.best_trial.number] < min(finals) + 0.2
    assert all((t.state == TrialState.COMPLETE) == (t.last_step == 14) for t in study.trials)


def test_the_direction_does_not_matter():
    low, high = new_study(), new_study(direction="maximize")
    low.optimize(stepwise, 20)
    high.optimize(partial(stepwise, sign=-1), 20)
    assert (points(low), lengths(low)) == (points(high), lengths(high))


def test_a_study_is_identical_after_a_resume_or_a_pickle():
    whole, storage = new_study(), optuna.storages.InMemoryStorage()
    whole.optimize(stepwise, 24)
    for _ in range(3):
        parts = new_study(storage=storage, study_name="parts", load_if_exists=True)
        parts.optimize(stepwise, 6)
    parts = pickle.loads(pickle.dumps(parts))
    parts.optimize(stepwise, 6)
    assert (points(parts), lengths(parts)) == (points(whole), lengths(whole))


def test_four_processes_share_a_pruned_study(tmp_path):
    address = str(tmp_path / "journal")
    study = optuna.create_study(storage=open_storage(address), study_name="shared")
    workers = [subprocess.Popen(command(address, "shared", "stepwise", 8, {})) for _ in range(4)]
    assert [worker.wait() for worker in workers] == [0] * 4
    assert {trial.state for trial in study.trials} == {TrialState.COMPLETE, TrialState.PRUNED}
    assert len(set(points(study))) == 32


@pytest.mark.parametrize("max_steps", [7, 8])
def test_the_last_step_is_never_stopped(max_steps):
    study = new_study(max_steps=max_steps)
    study.optimize(stepwise, 3)
    trial, verdicts = study.ask(), []
    for step in range(8):
        trial.report(99.0, step)
        verdicts.append(trial.should_prune())
    assert verdicts[5] and not verdicts[7]


def test_only_a_feasible_trial_must_be_beaten():
    def objective(trial):
        level = trial.suggest_float("level", 0, 10)
        for epoch in range(1, 11):
            trial.report(value := level + 1 / epoch, epoch)
            if trial.should_prune():
                raise optuna.TrialPruned
        return value

    study = new_study(
        sampler=partial(TADPSOSampler, constraints_func=lambda t: [4 - t.params["level"]])
    )
    for level in 0, 1, 8, 5:
        study.enqueue_trial({"level": level})
    study.optimize(objective, 4)
    assert lengths(study) == [10] * 4


def test_odd_reports_cost_no_trial():
    rng = np.random.default_rng(0)
    odd = [math.nan, math.inf, -math.inf, 1e308, -1e308, 0.0, 1e-300, 1.0]

    def objective(trial):
        trial.suggest_categorical("kind", [None, "a", 1.5])
        trial.suggest_float(f"x{trial.number % 3}", 0, 1)
        assert not trial.should_prune()
        for step in rng.permutation(40)[: rng.integers(12)].tolist():
            trial.report(value := rng.choice(odd) if rng.random() < 0.3 else rng.random(), step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return value if trial.number % 4 and "value" in locals() else rng.choice(odd[1:])

    study = new_study()
    study.optimize(objective, 80)
    assert len(study.get_trials(states=[TrialState.COMPLETE])) > 10


def test_the_user_may_ask_for_more_patience():
    pruner = pickle.loads(pickle.dumps(TADPSOPruner(n_startup_trials=8, n_warmup_steps=6)))
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0), pruner=pruner)
    study.optimize(stepwise, 20)
    assert lengths(study)[:8] == [15] * 8 and min(lengths(study)) == 7


def test_a_trial_from_before_the_constraints_is_not_the_value_to_beat():
    storage = optuna.storages.InMemoryStorage()
    new_study(storage=storage, study_name="s").optimize(stepwise, 12)
    sampler = partial(
        TADPSOSampler, constraints_func=lambda trial: [4 - min(trial.params.values())]
    )
    study = new_study(sampler=sampler, storage=storage, study_name="s", load_if_exists=True)
    for _ in range(2):
        study.enqueue_trial(dict.fromkeys(study.best_params, 4.5))
    study.optimize(stepwise, 2)
    assert study.trials[-1].state == TrialState.COMPLETE


@pytest.mark.parametrize("name", ["max_steps", "n_startup_trials", "n_warmup_steps"])
@pytest.mark.parametrize("wrong", [-1, 2.5, "50"])
def test_the_arguments_are_checked(name, wrong):
    with pytest.raises((TypeError, ValueError), match=name):
        TADPSOPruner(**{name: wrong})
