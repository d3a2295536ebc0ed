"""Runs that last a time."""

from types import SimpleNamespace

import numpy as np
import optuna
import pytest

from benchmarks.cases import Case
from benchmarks.conditions import timed
from benchmarks.meter import MOST_TIMED_TRIALS, TimeMeter
from benchmarks.problems.training import stopwatch
from benchmarks.runner import run_case
from tadpso_adapters.comparison.meter import Finished
from tests.arena.rivals import Noting

NOTING = "optuna:tests.arena.rivals.Noting[cost=seconds]"


def case(algorithm, condition="timed", suite="recorded", function="deepar/1", budget=300):
    return Case(suite, function, 0, 1, condition, budget, 0, algorithm)


def test_a_trial_counts_only_from_the_time_at_which_it_ended():
    meter = TimeMeter(50)
    for error, time in ((9, 15), (7, 5), (5, 11)):
        meter.record_trial(error, time)
    with pytest.raises(Finished):
        meter.record_trial(1, 20)
    assert (meter.evaluations, meter.best) == (3, 5)
    assert meter.curve() == {5: np.inf, 10: np.inf, 15: 9, 20: 7, 30: 7, 50: 5}


def test_free_trials_end_too():
    meter = TimeMeter(50)
    with pytest.raises(Finished):
        for _ in range(2 * MOST_TIMED_TRIALS):
            meter.record_trial(1, 0)
    assert meter.evaluations == MOST_TIMED_TRIALS


@pytest.mark.parametrize("condition", ["timed", "equal-costs"])
def test_a_run_lasts_thirty_average_trials_and_the_sampler_reads_each_time(
    recorded_runs, condition
):
    row = run_case(case(NOTING, condition), 600)
    costs, cells = Noting.latest.costs, [params["num_cells"] for params in Noting.latest.params]
    average = np.mean([timed.seconds_of(trial) for trial in timed.random_trials(case(NOTING))])
    assert (row["status"], row["evaluations"]) == ("ok", len(costs))
    assert 28 * average < sum(costs) <= 30 * average
    assert (np.corrcoef(costs, cells)[0, 1] > 0.7) == (condition == "timed")


def test_real_seconds_leave_out_the_sampler(monkeypatch):
    now = [0]
    monkeypatch.setattr(stopwatch, "time", SimpleNamespace(process_time=lambda: now[0]))

    class Slow(optuna.trial.FixedTrial):
        def suggest_float(self, *args):
            now[0] += 100
            return super().suggest_float(*args)

    def objective(trial):
        now[0] += 3
        return trial.suggest_float("x", 0, 1)

    trial = Slow({"x": 0.5})
    assert (stopwatch.timed(objective)(trial), trial.user_attrs) == (0.5, {"seconds": 3})


def test_a_live_model_is_timed(recorded_runs):
    row = run_case(case("optuna:Random", suite="training", function="svm/OJ", budget=20), 600)
    assert row["status"] == "ok" and "unseen" not in row


@pytest.mark.parametrize("function", ["deepar/1", "oboe/1"])
def test_blend_search_runs_and_repeats_itself(recorded_runs, function):
    pytest.importorskip("flaml")
    first, second = (run_case(case("BlendSearch", function=function), 600) for _ in range(2))
    assert first["status"] == "ok" and first["evaluations"] >= 5
    assert first | {"seconds": 0} == second | {"seconds": 0}


def test_blend_search_is_told_the_branches(recorded_runs):
    pytest.importorskip("flaml")
    from benchmarks.competitors.blend_search import nested_space

    space = nested_space(timed.random_trials(case("BlendSearch", function="oboe/1")))
    plain, neighbours = space.pop("family").categories
    assert not space and plain == {"family": "GNB"}
    assert (neighbours["KNN.k"].lower, neighbours["KNN.k"].upper) == (0, 2)  # the end is excluded
    assert neighbours["KNN.p"].categories == ["l1", "l2"]
