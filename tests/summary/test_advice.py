"""What the summary advises, and where it says that it cannot tell."""

import re
from types import SimpleNamespace

import numpy as np
import optuna
import pytest
from optuna.distributions import FloatDistribution

from tadpso_adapters import Range
from tadpso_adapters.core.analysis.ranges import more_choices, widened
from tadpso_adapters.optuna import ImportanceEvaluator, TADPSOSampler, summarize
from tests.common import seeds
from tests.summary.studies import bowl, run, unit, words


@pytest.mark.parametrize(
    ("span", "end", "is_whole", "expected"),
    [
        (Range(10, 100, step=1, log=True), "high", True, (10, 1000)),
        (Range(3, 12, step=1), "low", True, (2, 12)),
        (Range(32, 160, step=32), "high", True, (32, 288)),
        (Range(1e-5, 1e-2, log=True), "low", False, (1e-7, 1e-2)),
        (Range(0.5, 0.8), "high", False, (0.5, 0.98)),
        (Range(0.2, 0.5, step=0.1), "low", False, (0.1, 0.5)),
        (Range(-3, -1), "high", False, (-3, 1)),
        (Range(1, 6, step=1), "low", True, None),
        (Range(0, 6, step=1), "low", True, None),
        (Range(2, 64, step=1, log=True), "low", True, None),
        (Range(8, 64, step=1, log=True), "low", True, (2, 64)),
        (Range(-1, 12, step=1), "low", True, None),
        (Range(32, 160, step=32), "low", True, None),
        (Range(0, 0.5), "low", False, None),
        (Range(0.5, 1), "high", False, None),
    ],
)
def test_a_range_is_widened_up_to_a_natural_limit(span, end, is_whole, expected):
    assert widened(span, end, getattr(span, end), is_whole) == expected


@pytest.mark.parametrize(
    ("name", "span", "end", "expected"),
    [
        ("model__max_bins", Range(64, 200, step=1), "high", (64, 255)),
        ("depth", Range(4, 12, step=1), "high", (4, 16)),
        ("depth", Range(18, 50, step=1), "high", (18, 82)),
        ("max_depth", Range(4, 12, step=1), "high", (4, 20)),
        ("max_depth", Range(2, 6, step=1), "low", (1, 6)),
        ("n_components", Range(3, 30, step=1), "low", (2, 30)),
        ("n_components", Range(5, 30, step=1), "high", None),
        ("max_features", Range(0.2, 0.5), "high", (0.2, 0.8)),
        ("tweedie_variance_power", Range(1.2, 1.8), "low", (1.02, 1.8)),
        ("tweedie_variance_power", Range(1.2, 1.8), "high", (1.2, 1.98)),
    ],
)
def test_a_range_stays_within_what_its_library_accepts(name, span, end, expected):
    assert widened(span, end, getattr(span, end), bool(span.step), name) == expected


@pytest.mark.parametrize(
    ("choices", "end", "best", "added"),
    [
        ([64, 16, 32], "high", 64, [128, 256]),
        ([2, 4, 6], "low", 2, []),
        ([32, 64, 96], "low", 32, [8, 16]),
        ([0.1, 0.2, 0.3], "high", 0.3, [0.4, 0.5]),
        ([0.0, 0.1, 0.2], "low", 0.0, []),
        ([-1, 3, 5, 7], "low", -1, []),
        ([-1, 6, 8, 10], "low", 6, [2, 4]),
        ([-1, 0, 8], "high", 8, [16, 24]),
        ([-4, -3, -2], "low", -4, [-6, -5]),
        ([0, 1e-5, 1e-4, 1e-3], "high", 1e-3, [0.01, 0.1]),
        ([0, 1e-4, 1e-3], "high", 1e-3, [0.01, 0.1]),
    ],
)
def test_choices_carry_on_their_spacing(choices, end, best, added):
    found = more_choices(choices, end, best, all(isinstance(c, int) for c in choices))
    assert found == (sorted(choices + added) if added else None)


@seeds
def test_a_value_that_has_levelled_off_is_no_edge(seed):
    def objective(trial):
        return np.exp(-trial.suggest_int("depth", 2, 20) / 2.5) + 0.1 * bowl(trial)

    study = run(objective, 30, seed)
    study.enqueue_trial({"depth": 20, "a": 0.4, "b": 0.4})
    study.optimize(objective, 1)
    assert summarize(study).edges == {}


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
    assert summary.objectives[0].obstacle == "unsure" and summary.importances == {}
    assert "too few trials to tell" in words(summary) and "importance" not in words(summary)
    with pytest.warns(UserWarning, match="There are no importances"):
        assert ImportanceEvaluator().evaluate(study) == {}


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


def test_a_baseline_that_breaks_a_constraint_is_called_so():
    sampler = TADPSOSampler(seed=0, constraints_func=lambda trial: [0.5 - trial.params["x"]])
    study = optuna.create_study(sampler=sampler)
    for x in 0.3, 0.6:
        study.enqueue_trial({"x": x})
    study.optimize(lambda trial: unit(trial, "x"), 2)
    text = words(summarize(study))
    assert "breaks the constraints" in text and "0.3 worse" in text and "No trial did" not in text


@pytest.mark.parametrize("source", ["fold_scores", "terminator", "OptunaSearchCV", "other unit"])
def test_the_folds_widen_the_interval(source):
    rng, study = np.random.default_rng(0), optuna.create_study()
    for trial in run(lambda t: bowl(t) + 0.02 * rng.normal(), 30).trials:
        scores = [trial.value + d for d in (-0.3, 0, 0.3)]
        if source == "terminator":
            trial.system_attrs["terminator:cv_scores"] = scores
        elif source == "OptunaSearchCV":
            trial.user_attrs.update({f"split{i}_test_score": s for i, s in enumerate(scores)})
        else:
            trial.user_attrs["fold_scores"] = [s + 50 * (source == "other unit") for s in scores]
        study.add_trial(trial)
    summary = summarize(SimpleNamespace(study_=study) if source == "OptunaSearchCV" else study)
    assert ("same validation rows" in words(summary)) == (source == "other unit")
    if source != "other unit":
        assert np.ptp(summary.interval) == pytest.approx(2 * 1.645 * (0.06 * 5 / 6) ** 0.5, 0.05)


def test_branches_are_compared_and_tied_trials_show_their_parameters():
    def objective(trial):
        model = trial.suggest_categorical("model", ["line", "tree", "net"])
        value = {"line": 2, "tree": 1, "net": 0}[model] + 0 * unit(trial, f"{model} size")
        if model == "net":
            raise optuna.TrialPruned
        return value

    study = run(objective, 24)
    summary = summarize(study)
    found = [(branch.choice, branch.best_value) for branch in summary.branches["model"]]
    assert found == [("tree", 1), ("line", 2), ("net", None)]
    assert re.search(
        r"tree \d+ \d+ 1 best line \d+ \d+ 2 behind net \d+ 0 not known", words(summary)
    )
    second = study.trials[summary.tied[1]]
    assert summary.tied_params[second.number] == second.params
    assert f"{second.params['tree size']:.4g}" in words(summary)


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
