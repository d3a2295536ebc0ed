import math
import warnings

import numpy as np
import optuna
import pytest
from optuna.trial import TrialState

from tadpso_adapters import TADPSOSampler
from tests.common import SEVEN, seeds
from tests.optuna_adapter.studies import conditional, points, quadratic, run


@pytest.mark.parametrize("algorithm", SEVEN)
def test_both_directions_search_alike(algorithm):
    up = run(lambda t: -quadratic(t), 40, study={"direction": "maximize"}, algorithm=algorithm)
    assert points(up) == points(run(quadratic, 40, algorithm=algorithm))


def test_points_on_a_bound_are_not_replaced_by_random_ones(monkeypatch):
    def objective(trial):
        return (
            trial.suggest_float("log", 1e-5, 0.3, log=True)
            - trial.suggest_float("upper_log", 1e-5, 0.3, log=True)
            - trial.suggest_float("step", 0.1, 0.7, step=0.1)
            - trial.suggest_int("int", 3, 1000, log=True) / 1000
            + trial.suggest_int("odd", -9, 9, step=3) / 10
        )

    study = run(objective, 2)
    monkeypatch.setattr(study.sampler, "sample_independent", None)
    study.optimize(objective, n_trials=80)
    best = study.best_params
    assert [best[name] for name in ("upper_log", "step", "int", "odd")] == pytest.approx(
        [0.3, 0.7, 1000, -9]
    )


@seeds
def test_conditional_parameters_are_optimised_without_warnings(seed, caplog):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        study = run(conditional, 120, seed=seed)
    assert study.best_value < 1e-2
    assert not caplog.records


def test_a_discrete_conditional_space_is_covered_with_few_repeats():
    def objective(trial):
        family = trial.suggest_categorical("family", ["a", "b"])
        return trial.suggest_int(family, 0, 14)

    assert len(set(points(run(objective, 30)))) == 30


def test_open_trials_do_not_repeat_a_discrete_point():
    study = run(quadratic, 0)
    for _ in range(24):
        trial = study.ask()
        trial.suggest_int("a", 0, 5)
        trial.suggest_categorical("b", list("wxyz"))
    assert len(set(points(study))) == 24


@seeds
def test_parameters_and_ranges_change_in_mid_study(seed):
    def moved(trial):
        x, new = trial.suggest_float("x", 10, 20), trial.suggest_float("new", 0, 9)
        return (x - 17) ** 2 + (new - 2) ** 2 + (trial.suggest_float("y", 0, 2) - 1.3) ** 2 + 5

    study = run(quadratic, 30, seed=seed)
    study.optimize(moved, n_trials=90)
    assert min(trial.value for trial in study.trials[30:]) < 5.05


@seeds
def test_a_range_that_depends_on_another_parameter(seed):
    def objective(trial):
        high = trial.suggest_float("high", 1, 10)
        return (trial.suggest_float("x", 0, high) - 6) ** 2 + (high - 7) ** 2

    assert run(objective, 100, seed=seed).best_value < 0.05


@seeds
@pytest.mark.parametrize("source", ["enqueued", "added", "other sampler"])
def test_it_learns_from_trials_that_it_did_not_propose(source, seed):
    def needle(trial):
        return min(sum((trial.suggest_float(name, -50, 50) - 31) ** 2 for name in "abcd"), 400)

    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(seed))
    sampler = TADPSOSampler(seed=seed)
    if source == "enqueued":
        study.sampler = sampler
    study.enqueue_trial(dict.fromkeys("abcd", 36.0))
    study.optimize(needle, n_trials=3)
    if source == "added":
        trials, study = study.trials, optuna.create_study()
        study.add_trials(trials)
    study.sampler = sampler
    study.optimize(needle, n_trials=100)
    assert sum(trial.value < 400 for trial in study.trials[3:]) > 6  # by chance: about 1


def test_a_proposal_far_outside_a_narrow_range_does_not_pile_up_on_its_bound():
    def objective(trial):
        high = trial.suggest_categorical("high", [1, 100])
        return (trial.suggest_float("x", 0, high) - 0.7) ** 2 + high

    assert [trial.params["x"] for trial in run(objective, 80).trials].count(0) < 3


@pytest.mark.parametrize("pruner", [None, optuna.pruners.HyperbandPruner(1, 9)])
def test_the_swarm_is_not_rebuilt_on_every_trial(pruner):
    def objective(trial):
        value = trial.suggest_float("x", [0.1, 0.4][trial.number % 2], 2, step=0.1)
        trial.report(value, 1)
        trial.should_prune()
        return value

    study, builds = run(objective, 0, study={"pruner": pruner}), []
    make = study.sampler._make_swarm
    study.sampler._make_swarm = lambda *args, **options: builds.append(1) or make(*args, **options)
    study.optimize(objective, n_trials=30)
    assert len(builds) == 1


def test_a_point_that_is_pruned_before_its_later_parameters_is_not_tried_again():
    def objective(trial):
        if (x := trial.suggest_int("x", 0, 9)) > 4:
            raise optuna.TrialPruned
        return x + trial.suggest_int("y", 0, 9)

    assert len(set(points(run(objective, 55)))) == 55


def test_huge_integers_stay_in_range():
    given = []
    run(lambda trial: given.append(trial.suggest_int("x", 0, 2**63 - 1)) or -given[-1], 40)
    assert max(given) == 2**63 - 1


def test_partly_fixed_and_retried_trials():
    sampler = optuna.samplers.PartialFixedSampler({"x": 3.0}, TADPSOSampler(seed=0))
    study = optuna.create_study(sampler=sampler)
    study.optimize(quadratic, n_trials=20)
    failed = study.ask()
    quadratic(failed)
    failed = study.tell(failed, state=TrialState.FAIL)
    optuna.storages.RetryFailedTrialCallback()(study, study.trials[failed.number])
    study.optimize(quadratic, n_trials=50)
    assert study.trials[21].params == failed.params
    assert study.best_value == pytest.approx(1.7**2, abs=0.02)


@pytest.mark.parametrize("algorithm", SEVEN)
def test_failed_pruned_and_abandoned_trials_stall_nothing(algorithm):
    study = run(quadratic, 0, algorithm=algorithm)
    for number in range(100 if algorithm == "TAD-PSO" else 500):
        trial = study.ask()
        value = quadratic(trial)
        if number % 8 < 2:
            study.tell(trial, state=[TrialState.FAIL, TrialState.PRUNED][number % 8])
        elif number % 40 != 2:
            study.tell(trial, value)
    assert study.best_value < 1


@seeds
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_it_steers_away_from_a_failing_region(seed):
    def objective(trial):
        value = quadratic(trial)
        return math.nan if trial.params["x"] < 0.5 or trial.params["y"] > 2.5 else value

    study = run(objective, 100, seed=seed)
    assert sum(trial.state == TrialState.FAIL for trial in study.trials[40:]) < 25  # random: 40
    assert study.best_value < 0.1


@pytest.mark.parametrize(
    "pruner", [optuna.pruners.MedianPruner, lambda: optuna.pruners.HyperbandPruner(1, 9)]
)
def test_pruners(pruner):
    def objective(trial):
        final = quadratic(trial)
        for step in range(1, 10):
            trial.report(final * step / 9, step)  # early values look better than final ones
            if trial.should_prune():
                raise optuna.TrialPruned
        return final

    study = run(objective, 120, study={"pruner": pruner(), "study_name": "fixes the brackets"})
    assert any(trial.state == TrialState.PRUNED for trial in study.trials)
    assert study.best_value < 0.1


@seeds
def test_an_early_value_does_not_pass_for_a_final_one(seed):
    def objective(trial):
        value = quadratic(trial)
        if trial.params["x"] < -1:
            trial.report(-1000 + trial.params["x"], 0)
            raise optuna.TrialPruned
        return value

    assert run(objective, 80, seed=seed).best_value < 0.05


@seeds
@pytest.mark.parametrize("by", ["constraints_func", "set_constraint"])
def test_constraints(by, seed):
    if by == "set_constraint" and not hasattr(optuna.Trial, by):
        pytest.skip("needs Optuna 5")

    def objective(trial):
        value = quadratic(trial)
        if by == "set_constraint":
            trial.set_constraint("left", trial.params["x"] + 3)
        return value

    options = {by: lambda trial: [trial.params["x"] + 3, -1]} if by == "constraints_func" else {}
    study = run(objective, 90, seed=seed, **options)
    assert min(trial.value for trial in study.trials if trial.params["x"] <= -3) < 4.3**2 + 1.5


def test_a_converged_study_goes_on_with_new_points():
    study = run(lambda trial: trial.suggest_float("x", -1, 1) ** 2, 500, model_trials=100)
    x = [trial.params["x"] for trial in study.trials]
    assert len(set(x)) == 500
    assert np.ptp(x[250:]) > 0.5


@pytest.mark.parametrize(
    "option",
    [{"n_trials": 0}, {"seed": "a"}, {"algorithm": "x"}, {"constraints_func": 1}, {"budget": 9}],
)
def test_bad_options_fail_at_once(option):
    with pytest.raises((ValueError, TypeError), match=next(iter(option))):
        TADPSOSampler(**option)


def test_optunas_plots_open_a_study():
    from optuna.visualization import matplotlib as plots

    study = run(conditional, 30)
    for plot in plots.plot_optimization_history, plots.plot_param_importances, plots.plot_timeline:
        assert plot(study).has_data()


def test_the_optunahub_package(request):
    import optunahub

    root = str(request.config.rootpath / "hub" / "package")
    module = optunahub.load_local_module("samplers/tadpso", registry_root=root)
    assert module.TADPSOSampler is TADPSOSampler
