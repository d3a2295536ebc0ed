"""What the summary advises, and where it says that it cannot tell."""

import numpy as np
import optuna
import pytest
from optuna.distributions import FloatDistribution

from tadpso_adapters import Range
from tadpso_adapters.core.analysis.ranges import more_choices, widened
from tadpso_adapters.optuna import ImportanceEvaluator, summarize
from tests.common import seeds
from tests.summary.studies import bowl, run, unit, words


@pytest.mark.parametrize(
    ("span", "end", "is_whole", "expected"),
    [
        (Range(10, 100, step=1, log=True), "high", True, (10, 1000)),
        (Range(3, 12, step=1), "low", True, (1, 12)),
        (Range(32, 160, step=32), "high", True, (32, 288)),
        (Range(1e-5, 1e-2, log=True), "low", False, (1e-7, 1e-2)),
        (Range(0.5, 0.8), "high", False, (0.5, 0.98)),
        (Range(0.2, 0.5, step=0.1), "low", False, (0.1, 0.5)),
        (Range(-3, -1), "high", False, (-3, 1)),
        (Range(1, 6, step=1), "low", True, None),
        (Range(0, 6, step=1), "low", True, None),
        (Range(32, 160, step=32), "low", True, None),
        (Range(0, 0.5), "low", False, None),
        (Range(0.5, 1), "high", False, None),
    ],
)
def test_a_range_is_widened_up_to_a_natural_limit(span, end, is_whole, expected):
    assert widened(span, end, getattr(span, end), is_whole) == expected


def test_choices_carry_on_their_spacing():
    assert more_choices([64, 16, 32], "high", True) == [16, 32, 64, 128, 256]
    assert more_choices([2, 4, 6], "low", True) == [1, 2, 4, 6]
    assert more_choices([0.1, 0.2, 0.3], "high", False) == [0.1, 0.2, 0.3, 0.4, 0.5]
    assert more_choices([0.0, 0.1, 0.2], "low", False) is None


@seeds
def test_only_advice_that_can_be_followed_is_given(seed):
    def objective(trial):
        width = trial.suggest_categorical("width", [64, 16, 32])
        return -np.log2(width) - 3 * trial.suggest_float("subsample", 0.5, 1)

    study = run(objective, 30, seed)
    study.enqueue_trial({"width": 64, "subsample": 1})
    study.optimize(objective, 1)
    summary = summarize(study)
    assert summary.edges == {"width": "high", "subsample": "high"}
    assert summary.ranges == {"width": [16, 32, 64, 128, 256]}
    assert "source_studies" in words(summary) and "subsample above" not in words(summary)


def test_failures_count_against_their_region():
    def objective(trial):
        if (width := unit(trial, "width")) > 0.88:
            raise MemoryError
        if trial.suggest_categorical("solver", ["a", "b", "c"]) == "c":
            raise MemoryError
        return -width

    summary = summarize(run(objective, 70))
    assert summary.edges == {} and summary.importances["solver"] > 0.2


def test_trials_that_diverged_are_failures():
    def objective(trial):
        rate = unit(trial, "rate")
        trial.report(np.nan if rate > 0.7 else -rate, 0)
        if rate > 0.7:
            raise optuna.TrialPruned
        return -rate

    summary = summarize(run(objective, 40))
    assert summary.failures[0].conditions[0][:2] == ("rate", ">=") and "diverged" in words(summary)


def test_no_effect_and_not_varied_and_too_few_are_three_sentences():
    text = words(summarize(run(lambda t: bowl(t) + t.suggest_int("fixed", 3, 3), 40)))
    assert "has no effect" in text and "fixed was not varied" in text
    rng = np.random.default_rng(0)
    study = run(lambda t: sum(unit(t, name) for name in "abcd") + 0.35 * rng.normal(), 40)
    summary = summarize(study)
    assert summary.objectives[0].obstacle == "unsure" and len(summary.importances) == 4
    assert "too few trials to tell" in words(summary) and "importance" not in words(summary)
    with pytest.warns(UserWarning, match="Do not trust"):
        ImportanceEvaluator().evaluate(study)


@seeds
def test_collapsed_runs_are_no_noise(seed):
    rng = np.random.default_rng(seed)
    study = run(lambda t: 30.0 if t.number % 10 == 3 else bowl(t) + 0.02 * rng.normal(), 60, seed)
    summary = summarize(study)
    assert summary.objectives[0].noise < 0.06 and next(iter(summary.importances)) == "a"


def test_a_parameter_that_was_never_reached_is_not_blamed():
    def objective(trial):
        a = unit(trial, "a")
        return 1e6 if a > 0.7 else a + unit(trial, "b")

    assert summarize(run(objective, 40)).importances["b"] < 0.15


def test_choices_that_changed_and_a_value_beyond_its_range_are_read_as_they_are():
    def objective(trial, choices):
        return ord(trial.suggest_categorical("kind", choices)) + unit(trial, "x") / 9

    merged = optuna.create_study()
    for choices in "abc", "cd":
        merged.add_trials(run(lambda t, choices=choices: objective(t, list(choices)), 20).trials)
    assert {merged.trials[n].params["kind"] for n in summarize(merged).tied} == {"a"}
    study = run(lambda t: -t.suggest_float("x", 2, 3), 20)
    study.enqueue_trial({"x": 5})
    with pytest.warns(UserWarning, match="out of range"):
        study.optimize(lambda t: -t.suggest_float("x", 2, 3), 1)
    summary = summarize(study)
    assert (summary.tied, summary.ranges) == ([20], {"x": (2, 6)})


@pytest.mark.parametrize("sign", [1, -1])
def test_the_gain_over_a_baseline(sign):
    rng = np.random.default_rng(0)
    study = optuna.create_study(direction="minimize" if sign > 0 else "maximize")
    study.sampler = optuna.samplers.RandomSampler(0)
    for a in 1.0, 0.4:
        study.enqueue_trial({"a": a, "b": 0.4})
    study.optimize(lambda t: sign * (bowl(t) + 0.1 * rng.normal()), 50)
    summary = summarize(study)
    assert summary.gain == abs(study.trials[0].value - study.best_value)
    assert "beyond the noise" in words(summary)
    assert not summarize(study, baseline=1).objectives[0].baseline.is_beyond_noise
    later = summarize(study, trials=study.trials[2:30])
    assert later.gain is None and later.counts.complete == 28
    for wrong in {"baseline": 99}, {"trials": [99]}, {"trials": run(bowl, 2).trials}:
        with pytest.raises(ValueError, match="trial"):
            summarize(study, **wrong)


def test_the_folds_widen_the_interval():
    rng, study = np.random.default_rng(0), optuna.create_study()
    plain = run(lambda t: bowl(t) + 0.02 * rng.normal(), 30)
    for trial in plain.trials:
        trial.system_attrs["terminator:cv_scores"] = [trial.value + d for d in (-0.3, 0, 0.3)]
        study.add_trial(trial)
    assert "same validation rows" in words(summarize(plain))
    assert np.ptp(summarize(study).interval) == pytest.approx(
        2 * 1.645 * (0.06 * 5 / 6) ** 0.5, 0.05
    )


def test_settings_are_printed_exactly_enough_and_long_names_stay_apart():
    names = [f"{'long_' * 9}{part}{'_name' * 9}" for part in ("title", "body")]
    study = optuna.create_study()
    study.set_metric_names(["perplexity"])
    kinds = dict.fromkeys(names, FloatDistribution(0.9999, 1))
    params = dict.fromkeys(names, 0.99996838)
    study.add_trial(optuna.trial.create_trial(params=params, distributions=kinds, value=1))
    text = words(summarize(study))
    assert all(part in text for part in ("=0.99996838", "title", "body", "best perplexity"))


def test_the_page_has_the_picture_and_that_has_every_trial(tmp_path):
    summary = summarize(run(lambda t: 1e308 if t.number % 3 == 1 else bowl(t), 30))
    summary.save_html(tmp_path / "page.html")
    assert "data:image/png" in (tmp_path / "page.html").read_text("utf-8")
    axes = summary.plot(tmp_path / "picture.png").axes[0]
    dots = [line.get_xdata() for line in axes.lines if line.get_linestyle() == "None"]
    assert set(np.concatenate(dots)) == set(range(30)) and axes.get_ylim()[1] < 10


def pruned_beyond(best, complete):
    """The value falls with x, but the trials above ``best`` were stopped."""
    study, span = optuna.create_study(), {"x": optuna.distributions.FloatDistribution(0, 1)}
    for x in np.linspace(0, best, complete).tolist():
        trial = {"params": {"x": x}, "distributions": span, "intermediate_values": {1: 2 - x}}
        study.add_trial(optuna.trial.create_trial(value=2 - x, **trial))
    for x in np.linspace(best + 0.01, 0.99, 8).tolist():
        trial = {"params": {"x": x}, "distributions": span, "intermediate_values": {1: 2 - best}}
        study.add_trial(optuna.trial.create_trial(state=optuna.trial.TrialState.PRUNED, **trial))
    return study


def test_an_end_whose_trials_were_pruned_is_no_edge():
    study = pruned_beyond(0.8, complete=12)
    assert summarize(study, trials=study.trials[:12]).edges == {"x": "high"}
    assert not summarize(study).edges


def test_with_few_complete_trials_only_equal_values_tie_and_no_range_is_judged():
    study = pruned_beyond(0.8, complete=3)
    study.add_trial(study.best_trial)
    summary = summarize(study)
    assert summary.tied == [2, 11]
    assert "need widening" not in str(summary) and not summary.edges
