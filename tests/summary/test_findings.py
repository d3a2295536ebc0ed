"""Each finding, on studies whose answer is known."""

from datetime import timedelta

import numpy as np
import optuna
import pytest
from optuna.importance import get_param_importances

from tadpso_adapters.optuna import ImportanceEvaluator, TADPSOSampler, summarize
from tests.common import seeds
from tests.summary.studies import bowl, run, unit, words


@seeds
def test_importances_are_in_the_objectives_units_though_trials_cluster(seed):
    study = run(bowl, 50, sampler=TADPSOSampler(seed=seed))
    summary = summarize(study)
    assert summary.importances["a"] > 0.93 and summary.importances["c"] < 0.01
    assert get_param_importances(study, evaluator=ImportanceEvaluator()) == pytest.approx(
        summary.importances
    )
    assert summary.edges == {}
    assert max(study.trials[number].value for number in summary.tied) < 0.01


@seeds
def test_a_typical_change_is_in_the_objectives_units(seed):
    # The variance of (u - 0.4)² is 2/225, and a difference of two draws has twice as much.
    changes = summarize(run(bowl, 40, seed)).objectives[0].changes
    assert changes["a"] == pytest.approx(9 * (4 / 225) ** 0.5, rel=0.15)


@seeds
def test_pruned_trials_count(seed):
    def objective(trial):
        loss = 0.1 * unit(trial, "fine") + (unit(trial, "coarse") > 0.5)
        trial.report(loss, 0)
        if loss > 0.5:
            raise optuna.TrialPruned
        return loss

    study = run(objective, 40, seed)
    summary, evaluator = summarize(study), ImportanceEvaluator()
    assert summary.importances["coarse"] > 0.8
    assert "pruned trials" in words(summary)
    assert all(study.trials[number].state.name == "COMPLETE" for number in summary.tied)
    assert evaluator.evaluate(study, target=lambda t: t.value) == summary.importances
    assert evaluator.evaluate(study, target=lambda t: 2 * t.value)["fine"] > 0.9


def test_many_choices_are_kept_apart():
    study = run(lambda t: t.suggest_categorical("c", range(64)) // 32 + unit(t, "x") / 2, 200)
    assert ImportanceEvaluator().evaluate(study)["c"] > 0.8


def test_a_few_of_many_parameters_are_found():
    study = run(lambda t: sum((i in (7, 31)) * unit(t, f"x{i}") for i in range(40)), 40)
    summary = summarize(study)
    assert summary.importances["x7"] + summary.importances["x31"] > 0.9
    assert summary.objectives[0].obstacle is None


@seeds
@pytest.mark.parametrize("sign", [1, -1])
def test_edges_name_the_end_and_leave_out_what_hardly_matters(seed, sign):
    def objective(trial):
        rate = np.log10(trial.suggest_float("rate", 1e-3, 1, log=True))
        slight = 1e-3 * unit(trial, "slight") + trial.suggest_int("flag", 0, 1)
        inside = 4 * (unit(trial, "inside") - 0.5) ** 2
        return sign * (rate - trial.suggest_int("trees", 1, 9) / 4 + slight + inside)

    study = run(objective, 40, seed, direction="minimize" if sign > 0 else "maximize")
    study.enqueue_trial({"rate": 1e-3, "trees": 9, "slight": 0, "flag": 0, "inside": 0.5})
    study.optimize(objective, 1)
    summary = summarize(study)
    assert summary.edges == {"rate": "low", "trees": "high"}
    assert "rate below 0.001" in words(summary) and "trees above 9" in words(summary)
    assert summary.expected == pytest.approx(sign * -5.25, abs=0.1)


def test_a_range_that_was_widened_is_not_named_again():
    study = run(lambda t: (t.suggest_int("n", 0, 9) - 15) ** 2, 30)
    assert summarize(study).edges == {"n": "high"}
    study.optimize(lambda t: (t.suggest_int("n", 0, 30) - 15) ** 2, 30)
    assert summarize(study).edges == {}


@pytest.mark.parametrize("sign", [1, -1])
def test_under_noise_a_plateau_is_tied_and_luck_is_taken_out(sign):
    covered = 0
    for seed in range(6):
        rng = np.random.default_rng(seed)

        def objective(trial, rng=rng):
            level = trial.suggest_categorical("kind", ["good", "bad"]) == "bad"
            return sign * (5 + level + 0 * unit(trial, "x") + 0.1 * rng.normal())

        study = run(objective, 40, seed, direction="minimize" if sign > 0 else "maximize")
        summary = summarize(study)
        assert summary.tied[0] == study.best_trial.number and len(summary.tied) > 3
        assert {study.trials[number].params["kind"] for number in summary.tied} == {"good"}
        assert abs(summary.expected - sign * 5) < abs(study.best_value - sign * 5)
        assert 0.05 < summary.objectives[0].noise < 0.2
        covered += summary.interval[0] < sign * 5 < summary.interval[1]
    assert covered >= 4


def test_repeats_that_agree_show_that_there_is_no_noise_and_the_quickest_is_named():
    trials = run(lambda t: [3, 1, 4, 1.01, 5][t.suggest_int("n", 0, 4)], 50).trials
    tied = [trial.number for trial in trials if trial.value == 1]
    for trial in trials:
        seconds = {tied[1]: 0, tied[2]: 2}.get(trial.number, 9 if trial.value == 1 else 1)
        trial.datetime_complete = trial.datetime_start + timedelta(seconds=seconds)
    (study := optuna.create_study()).add_trials(trials)
    summary = summarize(study)
    assert (summary.tied, summary.interval, summary.quickest) == (tied, (1, 1), tied[2])


def failing(fails):
    def objective(trial):
        value, kind = bowl(trial), trial.suggest_categorical("kind", ["p", "q", "r"])
        if fails(trial.number, kind, trial.params["b"]):
            raise MemoryError
        return value

    return objective


@seeds
def test_failures_that_follow_the_parameters(seed):
    summary = summarize(run(failing(lambda _, kind, b: kind == "q" and b > 0.5), 120, seed))
    [region] = summary.failures
    assert sorted(region.conditions) == [
        ("b", ">=", pytest.approx(0.5, abs=0.15)),
        ("kind", "=", "q"),
    ]
    assert region.failed >= 0.85 * max(summary.counts.failed, region.trials)
    assert "kind = q" in words(summary)


def test_scattered_failures_and_an_outage_blame_no_parameter():
    summary = summarize(run(failing(lambda number, *_: number % 4 == 0), 60))
    assert summary.failures == [] and "no clear link" in words(summary)
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    for b in np.linspace(0, 1, 40):  # a search that drifts, while a server goes down
        study.enqueue_trial({"b": b})
    study.optimize(failing(lambda number, *_: number >= 28), 40, catch=MemoryError)
    assert summarize(study).failures == []


@seeds
def test_a_conditional_space(seed):
    def objective(trial):
        if trial.suggest_categorical("model", ["tree", "line"]) == "tree":
            return -trial.suggest_int("depth", 1, 5) / 5
        return 1 + 0 * unit(trial, "penalty")

    summary = summarize(run(objective, 50, seed))
    assert list(summary.importances) == ["model", "depth", "penalty"]
    assert summary.edges == {"depth": "high"}


def test_several_objectives():
    def objective(trial):
        size, a = trial.suggest_int("size", 0, 4), unit(trial, "a")
        return size - 30 * (a - 0.5) ** 2, size

    study = run(objective, 50, directions=["maximize", "minimize"])
    study.set_metric_names(["accuracy", "time"])
    summary = summarize(study)
    assert [next(iter(each.importances)) for each in summary.objectives] == ["a", "size"]
    assert summary.tied == [trial.number for trial in study.best_trials]
    assert (summary.edges, summary.expected) == ({"size": "both"}, None)
    assert sum(summary.importances.values()) == pytest.approx(1)
    assert "For accuracy, which is maximized" in words(summary)
    found = ImportanceEvaluator().evaluate(study, target=lambda trial: trial.values[0])
    assert found == summary.objectives[0].importances


def test_only_trials_known_to_be_feasible_can_be_best():
    study = run(lambda trial: unit(trial, "x"), 10)  # no constraint was measured yet
    study.sampler = TADPSOSampler(seed=0, constraints_func=lambda t: [0.4 - t.params["x"]])
    study.optimize(lambda trial: unit(trial, "x"), 20)
    summary = summarize(study)
    assert all(n >= 10 and study.trials[n].params["x"] >= 0.4 for n in summary.tied)
    assert summary.tied and summary.edges == {} and summary.counts.infeasible > 10


def test_an_end_that_no_trial_came_near():
    study = optuna.create_study()
    for x in np.linspace(0.3, 1, 12):
        study.enqueue_trial({"x": x})
    study.optimize(lambda trial: unit(trial, "x"), 12)
    assert summarize(study).edges == {"x": "low"}
