"""Reports on made-up results, whose figures can be worked out by hand."""

import pytest

from benchmarks.cases import Case
from benchmarks.front_meter import append_sketch
from benchmarks.problems import experiments, yahpo
from benchmarks.references import find_reference
from benchmarks.report import write_report
from benchmarks.report.request import Request
from tadpso_adapters.comparison import store
from tadpso_adapters.comparison.meter import CHECKPOINTS

OURS, TPE = "optuna:auto", "optuna:TPE"


def row(suite, function, algorithm, error, budget=100, condition="plain", dimension=0, **cells):
    return {
        **Case(suite, function, dimension, 1, condition, budget, 0, algorithm)._asdict(),
        **{"format": 1, "version": "1", "status": "ok", "packages": "numpy 1"},
        **{"evaluations": budget, "seconds": 1, "error": error},
        **{f"at_{n}": error for n in CHECKPOINTS if n <= budget},
        **cells,
    }


def error_at(regret, suite):
    best, median = find_reference(suite, yahpo.instances(suite)[0])
    return best + regret * (median - best)


def tuned(suite, algorithm, regret, **cells):
    return row(suite, yahpo.instances(suite)[0], algorithm, error_at(regret, suite), **cells)


@pytest.fixture
def report(tmp_path):
    def text(rows, **asked):
        store.replace_rows(tmp_path / "r.csv", rows)
        page = write_report(tmp_path / "r.csv", tmp_path, Request(**asked))
        return page.with_suffix(".md").read_text(encoding="utf-8")

    return text


def test_regret_shows_a_large_loss_that_the_share_hides(report):
    regrets = {"lcbench": (0.1, 0.11), "rbv2_rpart": (0.1, 0.11), "iaml_glmnet": (0.7, 0.08)}
    rows = [
        tuned(suite, name, regret, at_30=error_at(0.9 if name == TPE else 0.72, suite))
        for suite, pair in regrets.items()
        for name, regret in zip((OURS, TPE), pair, strict=True)
    ]
    text = report(rows)
    line = "| the published scenarios | plain | optuna:TPE"
    assert f"{line} | 100 | 3 | 67% (0% to 100%) | 3.00 (0.91 to 8.75) |" in text
    assert f"{line} | 30 | 3 | 100% (100% to 100%) | 0.80 (0.80 to 0.80) |" in text
    assert "![Mean regret over trials]" in text
    assert report(rows[::-1]) == text


def test_a_rival_that_knows_its_budget_is_compared_only_at_its_end(report):
    six = "rbv2_super_2021"
    rows = [tuned(six, OURS, 0.2, budget=300), tuned(six, "SMAC3", 0.4)]
    text = report(rows)
    assert "| six families | plain | SMAC3 | 100 | 1 | 100% (100% to 100%) | 0.50 " in text
    assert "| SMAC3 | 30 |" not in text
    assert "pre-release" in text


@pytest.mark.parametrize(
    ("ours", "ratio"), [({"regret": 0.1, "status": "timed out"}, "2.00"), ({"regret": -1}, "0.00")]
)
def test_regret_stays_between_0_and_1(report, ours, ratio):
    assert f"| {ratio} (" in report([tuned("lcbench", OURS, **ours), tuned("lcbench", TPE, 0.5)])


def test_a_task_without_a_reference_gets_no_regret(report):
    rows = [row("bbob", "f1", name, error, dimension=7) for name, error in ((OURS, 1), (TPE, 2))]
    assert "| 100 | 1 | 100% (100% to 100%) |\n" in report(rows)


def test_failures_are_measured_by_a_clean_run_with_as_many_successes(report):
    text = report(
        [
            tuned("lcbench", OURS, 0.3, condition="failed-start"),
            tuned("lcbench", TPE, 0.6, condition="failed-start"),
            tuned("lcbench", OURS, 0.2, budget=85),
            tuned("lcbench", OURS, 0.1, budget=90),
        ]
    )
    assert "| failed-start | optuna:TPE | 100 | 1 | 100% (100% to 100%) | 0.50 " in text
    assert "| optuna:auto | failed-start | 100 / 85 clean | 1 | 0% (0% to 0%) | 1.50 " in text


def test_fronts_are_compared_within_an_entrance(report, tmp_path):
    rows = [
        row("synthetic-fronts", "zdt2/2", OURS, 0.2),
        row("synthetic-fronts", "zdt2/2", TPE, 0.3),
        row("yahpo-fronts", "lcbench/7593", OURS, 0.5),
        row("yahpo-fronts", "lcbench/7593", TPE, 0.4),
        row("synthetic-fronts", "zdt2/2", "nevergrad:TADPSO", 0.9),
        row("synthetic-fronts", "zdt2/2", "nevergrad:DE", 0.8),
    ]
    append_sketch(tmp_path / "r.csv", store.case_of(rows[0]), [[0, 1], [1, 0]])
    append_sketch(tmp_path / "r.csv", store.case_of(rows[1]), [])
    text = report(rows)
    assert f"| synthetic | {OURS} | {TPE} | 100 | 1 | 100% (100% to 100%) | 0.800 / 0.700 |" in text
    assert f"| tuning | {OURS} | {TPE} | 100 | 1 | 0% " in text
    assert f"| all | {OURS} | {TPE} | 100 | 2 | 50% " in text
    assert "| synthetic | nevergrad:TADPSO | nevergrad:DE | 100 | 1 | 0% " in text
    assert "![Fronts]" in text


def test_a_noisy_recommendation_is_set_against_the_initial_value(report):
    def noisy(function, name, ratio):
        cells = row("yanoisybbob", function, f"nevergrad:{name}", 0, dimension=3)
        return cells | {"error": f"{ratio * experiments.initial_loss(store.case_of(cells)):.7g}"}

    ratios = {"sphere": 0.1, "cigar": 1, "hm": 1, "ackley": 20}
    ours = [noisy(function, "TADPSO", ratio) for function, ratio in ratios.items()]
    text = report([*ours, *(noisy(function, "TBPSA", 2) for function in ratios)])
    assert "| yanoisybbob | nevergrad:TBPSA | 4 | 75% " in text
    assert "| nevergrad:TADPSO | 4 | 25% | 1 | 20 |" in text


def test_starts_and_constraints(report):
    text = report(
        [
            row("bbob", "f1", "auto", 1, 300, "good-start", 10),
            row("bbob", "f1", "Nelder-Mead", 2, 300, "good-start", 10),
            row("bbob", "f1", "auto", 6, 300, "random-start", 10),
            row("bbob", "f1", "auto", 4, 300, "plain", 10),
            row("inequalities", "g4", "auto", -5),
            row("inequalities", "g4", "SciPy-DE", float("inf")),
        ]
    )
    assert "| good-start | auto | Nelder-Mead | 300 | 1 | 100% " in text
    assert "| itself with no start | 300 | 1 | 0% (0% to 0%) | 1.50 " in text
    assert "| g4 | auto | SciPy-DE | 100 | 1 | 100% (100% to 100%) | 1 / 0 | -5 / inf |" in text


def trained(suite, function, algorithm, regret, **cells):
    best, median = find_reference(suite, function)
    return row(suite, function, algorithm, best + regret * (median - best), **cells)


def test_training_is_reported_pooled_by_kind_and_on_unseen_rows(report):
    regrets = {
        ("training", "svm/OJ"): (0.1, 0.4),
        ("training", "network/OJ"): (0.5, 0.4),
        ("training-unseen", "svm/OJ"): (0.6, 0.3),
        ("recorded", "deepar/1"): (0.1, 0.5),
    }
    rows = [
        trained(*task, name, regret)
        for task, pair in regrets.items()
        for name, regret in zip((OURS, TPE), pair, strict=True)
    ]
    text, sure = report(rows), f"plain | {TPE} | 100 | 1 | 100% (100% to 100%)"
    assert f"| training | plain | {TPE} | 100 | 2 | 50% (0% to 100%) | 0.75 " in text
    assert f"| training, svm | {sure} | 0.25 " in text
    assert f"| recorded, deepar | {sure} | 0.20 " in text
    assert f"| training, on unseen rows | plain | {TPE} | 100 | 1 | 0% (0% to 0%) | 2.00 " in text
    assert "unseen" not in report(rows[-2:])


def test_each_line_of_sources_is_set_against_the_same_cold_runs(report):
    warm, enqueued = "optuna:auto[sources=studies]", "optuna:auto[sources=enqueued]"
    regrets = {
        (OURS, "plain"): 0.4,
        (warm, "eight-sources"): 0.1,
        (enqueued, "eight-sources"): 0.2,
        (warm, "reversed-sources"): 0.6,
    }
    rows = [
        trained("recorded", "deepar/1", name, regret, condition=condition, budget=budget)
        for (name, condition), regret in regrets.items()
        for budget in (5, 30)
    ]
    text = report(rows).replace("\\", "")
    for mark in (5, 10, 30):
        sure = f"{mark} | 1 | 100% (100% to 100%)"
        assert f"other data sets | {warm} | {OURS} | {sure} | 0.25 " in text
        assert f"other data sets | {warm} | {enqueued} | {sure} | 0.50 " in text
        assert f"reversed studies | {warm} | {OURS} | {mark} | 1 | 0% (0% to 0%) | 1.50 " in text
    assert "![Mean regret with earlier studies]" in text


def test_a_rival_that_knows_its_time_is_compared_by_its_run_of_that_time(report):
    frugal = "optuna:auto[cost=seconds]"
    runs = {(frugal, 300): 0.1, (TPE, 300): 0.4, ("BlendSearch", 300): 0.2, ("BlendSearch", 100): 1}
    rows = [
        tuned("lcbench", name, regret, condition="timed", budget=budget)
        for (name, budget), regret in runs.items()
    ]
    text, sure = report(rows).replace("\\", ""), "1 | 100% (100% to 100%)"
    assert f"| {frugal} | {TPE} | 10 | {sure} | 0.25 " in text
    assert f"| {frugal} | BlendSearch | 10 | {sure} | 0.10 " in text
    assert f"| {frugal} | BlendSearch | 30 | {sure} | 0.50 " in text
    assert "![Mean regret over time]" in text


def test_the_control_is_whom_the_regret_is_of(report):
    rows = [tuned("lcbench", OURS, 0.2), tuned("lcbench", TPE, 0.5)]
    text = report(rows, control=TPE, labels={TPE: "Parzen"})
    assert "Cases won by Parzen, and" in text
    assert f"| {OURS} | 100 | 1 | 0% (0% to 0%) | 2.50 " in text


def test_a_task_that_most_random_trials_solve_still_has_a_regret(report):
    assert find_reference("recorded", "oboe/238") == (0, 0)
    rows = [row("recorded", "oboe/238", name, error) for name, error in ((OURS, 0), (TPE, 0.01))]
    assert "| 100% (100% to 100%) | 0.00 " in report(rows)
