"""The commands that gather the experience, and the plan that measures it."""

import numpy as np
import pytest

from benchmarks.experience import gather, plan, report, tables


def test_no_held_out_table_is_a_source():
    held_out = {case.table for row in plan.ROWS.values() for case in row.trials}
    assert held_out and not held_out & tables.SOURCES.keys()


def test_a_gathered_curve_has_the_loss_of_each_shorter_training():
    from lightgbm import LGBMClassifier
    from sklearn.metrics import log_loss

    data = tables.split("ISLR/OJ")
    stages = dict(gather.staged.lightgbm(data, {"rounds": 32, "leaves": 5}, lambda: False))
    model = LGBMClassifier(n_estimators=16, num_leaves=5, n_jobs=1, verbose=-1).fit(*data.trained)
    expected = log_loss(data.validated.y, model.predict_proba(data.validated.x))
    assert log_loss(data.validated.y, stages[16]) == pytest.approx(expected)


def test_a_run_is_repeated_only_after_the_search_has_changed(tmp_path, monkeypatch):
    case = plan.Case("wooldridge/gpa2", "lightgbm-100-rounds", 0, 0)
    rows, path = {"tiny": plan.Row({case: 2}, [plan.OURS])}, tmp_path / "results.jsonl"
    for _ in range(2):
        plan.run(rows, [plan.OURS], path, tmp_path / "cache")
    [record] = gather.read(path)
    assert len(record["validated"]) == 2
    assert record["validated"] != record["unseen"]

    monkeypatch.setattr(plan, "preset_version", lambda preset: "edited")
    plan.run(rows, [plan.OURS], path, tmp_path / "cache")
    assert [record["version"] for record in plan.read(path)] == ["edited"]


def test_regret_runs_from_the_best_loss_to_the_median_of_random_trials():
    losses = {plan.TPE: [5.0] * 10 + [2.0] * 20, plan.OURS: [3.0] * 29 + [1.0]}
    records = [
        {"case": ["table", "space", 0, 0], "sampler": name, "validated": own, "unseen": own}
        for name, own in losses.items()
    ]
    found = report.regrets(records).drop(columns=["case", "sampler"])
    np.testing.assert_allclose(found, [[1, 0.25, 0.25], [0.5, 0, 0]])


def test_a_figure_on_fewer_cases_than_its_line_says_so():
    lengths = plan.ROWS["catboost"].trials
    records = [
        {"case": case, "sampler": name, "validated": own, "unseen": own}
        for case, trials in lengths.items()
        for name, last in ((plan.OURS, 2.0), (plan.WITHOUT, 3.0))
        for own in [[5.0] * 5 + [last] * (trials - 6) + [1.0 if trials == 100 else last]]
    ]
    line = report.report(records).splitlines()[-1]
    assert f" {len(lengths)} " in line and "0.50 (0.50 to 0.50)" in line and ", 10 cases" in line
