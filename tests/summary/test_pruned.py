"""Under a pruner the summary rests on trainings that finished."""

import numpy as np
import optuna
import pytest

from tadpso_adapters.core.analysis.ties import _luck_of_survivors
from tadpso_adapters.optuna import summarize
from tests.common import seeds
from tests.summary.studies import bowl, run, unit, words


def stopping(curve_of, is_stopped, result=lambda curve: curve[-1]):
    """An objective that stops the chosen trials at their first report."""

    def objective(trial):
        for step, value in enumerate(curve := curve_of(trial)):
            trial.report(value, step)
            if is_stopped(trial):
                raise optuna.TrialPruned
        return result(curve)

    return objective


@seeds
def test_slow_starters_that_never_finished_are_not_blamed(seed):
    def curve(trial):
        return [(end := bowl(trial)) + 9 * (unit(trial, "rate") < 0.4), end]

    summary = summarize(run(stopping(curve, lambda t: t.params["rate"] < 0.4), 40, seed))
    assert summary.importances["rate"] < 0.02 and summary.counts.estimated == 0
    spot = summary.blind_spots[0]
    assert spot.condition[:2] == ("rate", "<") and spot.trials == summary.counts.pruned
    assert "Every trial with rate <" in words(summary)


def test_two_blind_spots_do_not_read_as_one():
    def is_stopped(trial):
        return trial.params["rate"] < 0.25 or trial.params["width"] > 0.75

    def curve(trial):
        return [(end := bowl(trial)) + unit(trial, "rate") + unit(trial, "width"), end]

    text = words(summarize(run(stopping(curve, is_stopped), 40, 0)))
    assert "trials) or " in text and "trials) and " not in text


@seeds
def test_a_parameter_that_only_sets_the_pace_gets_no_effect(seed):
    def curve(trial):
        return [(end := bowl(trial)) + 3 * unit(trial, "pace"), end]

    summary = summarize(run(stopping(curve, lambda t: t.number % 2), 40, seed))
    assert summary.importances["a"] > 0.9 and summary.importances["pace"] < 0.02


def test_a_dozen_survivors_give_an_interval_but_no_ranking():
    summary = summarize(run(stopping(lambda t: [bowl(t)] * 2, lambda t: t.number % 3), 36))
    assert summary.interval and summary.importances == {} and "too alike" in words(summary)


def test_two_complete_trials_support_no_finding(tmp_path):
    summary = summarize(run(stopping(lambda t: [bowl(t)] * 2, lambda t: t.number > 1), 30))
    assert (summary.importances, summary.edges, summary.interval) == ({}, {}, None)
    assert "Too few trials ran to their end" in words(summary)
    figure = summary.plot(tmp_path / "picture.png")
    for axes in figure.axes[0], figure.axes[2]:
        pruned = [line for line in axes.lines if line.get_label().startswith("pruned")]
        assert sum(len(line.get_xdata()) for line in pruned) == 28


@pytest.mark.parametrize("returns_early", [False, True])
def test_instances_in_any_order_are_compared_without_asking_the_pruner(returns_early):
    rng = np.random.default_rng(0)
    hardness = rng.normal(0, 30, 10)

    def objective(trial):
        value, scores = bowl(trial), []
        for instance in rng.permutation(10)[: 3 if trial.number % 2 else 10].tolist():
            scores.append(value + hardness[instance])
            trial.report(scores[-1], instance)
        if trial.number % 2 and not returns_early:
            raise optuna.TrialPruned
        return np.mean(scores)

    summary = summarize(run(objective, 30))
    assert summary.importances["a"] > 0.9 and summary.counts.estimated > 8
    assert summary.tied[0] % 2 == 0


def test_a_placeholder_that_complete_trials_report_too_is_no_divergence():
    objective = stopping(lambda t: [np.nan, bowl(t)], lambda t: t.number % 2)
    assert "diverged" not in words(summarize(run(objective, 8)))


def test_the_luck_of_survivors_has_the_moments_of_a_simulation():
    seen, other = np.random.default_rng(0).normal(size=(2, 200_000))
    luck = (0.9 * seen + 0.19**0.5 * other)[seen > np.quantile(seen, 0.7)]
    assert _luck_of_survivors(0.3)[:, -1] == pytest.approx([luck.mean(), luck.var()], abs=0.02)


def test_the_interval_allows_for_the_luck_of_survivors():
    covered = 0
    for seed in range(8):
        rng = np.random.default_rng(seed)

        def curve(trial, rng=rng):
            trial.set_user_attr("luck", luck := rng.normal())
            return [0 * unit(trial, "x") + luck, 0.8 * luck + 0.6 * rng.normal()]

        summary = summarize(run(stopping(curve, lambda t: t.user_attrs["luck"] > -0.3), 50, seed))
        covered += summary.interval[0] < 0 < summary.interval[1]
    assert covered >= 6


def test_nothing_is_ranked_while_the_pruner_hides_most_of_a_range():
    def curve(trial):
        return [unit(trial, "x") + 0.5 * unit(trial, "y")] * 2

    study = run(stopping(curve, lambda t: t.params["x"] > 0.2), 90)
    summary = summarize(study)
    assert summary.objectives[0].obstacle == "hidden" and summary.importances == {}
