"""The plan whose budget is in steps."""

import numpy as np
import pytest

from benchmarks.__main__ import main
from benchmarks.cases import Case
from benchmarks.competitors.entrances import check_entrance
from benchmarks.problems.curves import forms, replayed
from benchmarks.runner import run_case
from tadpso_adapters.comparison import store


def run(function, pruner, suite="curves-forms", budget=5):
    row = run_case(
        Case(suite, function, 0, 1, "plain", budget, 0, f"optuna:Random[pruner={pruner}]"), 60
    )
    assert row["status"] == "ok"
    return row


def test_the_budget_counts_steps():
    assert run("batches/0", "none")["evaluations"] == 5
    assert run("batches/0", "ours")["evaluations"] > 7
    assert run("batches/0", "one-step")["evaluations"] == 2 * 30


@pytest.mark.parametrize("form", forms.FORMS)
def test_each_form_gives_a_result_under_our_pruner(form):
    assert np.isfinite(float(run(f"{form}/0", "ours", budget=3)["error"]))


@pytest.mark.parametrize("model", ["boosting", "network"])
def test_live_models_learn(model):
    assert float(run(f"{model}/concrete", "none", "curves-live")["error"]) < 1


def test_recorded_curves_are_replayed_and_reported(tmp_path, monkeypatch):
    rates = np.geomspace(1e-3, 1, 40)
    curves = np.log(rates)[:, None] ** 2 + 1 / np.arange(1, 12)
    space = {"names": ["rate"], "low": [1e-3], "high": [1.0], "log": [True], "integer": [False]}
    (tmp_path / "baker").mkdir()
    arrays = {
        "configs": rates[None, :, None],
        "curves": curves[None],
        "length": np.full((1, 40), 11),
    }
    np.savez(tmp_path / "baker/lstm_ptb.npz", **space, **arrays)
    monkeypatch.setenv(replayed.FOLDER_VARIABLE, str(tmp_path))
    pairs = ["optuna:auto[pruner=ours]", "optuna:TPE[pruner=median]"]
    options = ["--functions", "baker/lstm_ptb/0", "--algorithms", *pairs, "--budget", "5"]
    main(["curves", *options, "--out", str(tmp_path / "r.csv"), "--report", str(tmp_path)])
    errors = [float(row["error"]) for row in store.read_rows(tmp_path / "r.csv")]
    assert all(np.isclose(error, curves[:, -1]).any() for error in errors)
    assert "Within a budget of steps" in (tmp_path / "r.md").read_text("utf-8")


def test_a_pruner_needs_curves():
    with pytest.raises(ValueError, match="needs learning curves"):
        check_entrance(Case("bbob", "f1", 2, 1, "plain", 5, 0, "optuna:TPE[pruner=ours]"))
