"""Models that are really trained, live and from recorded runs."""

import numpy as np
import optuna
import pandas as pd
import pytest

from benchmarks.__main__ import main
from benchmarks.cases import Case
from benchmarks.problems import recorded, training
from benchmarks.problems.training.tables import split
from benchmarks.runner import run_case, run_cases
from tadpso_adapters.comparison import store


def case(function, run=1, budget=3):
    return Case("training", function, 0, run, "plain", budget, 0, "optuna:Random")


@pytest.mark.parametrize(
    "task",
    [name for name in training.NAMES if name.split("/")[1] in ("concrete", "hpc_data", "HMDA")],
)
def test_each_model_trains_and_is_scored_on_other_rows_too(task):
    row = run_case(case(task), 600)
    assert (row["status"], row["evaluations"]) == ("ok", 3)
    assert 0 < float(row["error"]) < 2 and 0 < float(row["unseen"]["error"]) < 2
    assert row["error"] != row["unseen"]["error"] or float(row["error"]) == 1  # an F1 of 0


def test_f1_is_that_of_the_rarer_class():
    from sklearn.metrics import f1_score

    truth = split("credit_data", 0, True).unseen.y
    assert 0.15 < truth.mean() < 0.25
    labels = np.where(np.arange(len(truth)) % 4, truth, 1 - truth)
    assert training.score(np.eye(2)[labels], truth, "f1") == pytest.approx(
        1 - f1_score(truth, labels)
    )


def test_runs_that_lack_15_trials_are_left_out_until_they_are_added(tmp_path):
    path = tmp_path / "r.csv"
    command = ["training", "--functions", "kernel-svm/HMDA/f1", "--runs", "1"]
    command += ["--algorithms", "optuna:Random", "optuna:TPE"]
    command += ["--out", str(path), "--report", str(tmp_path)]
    main([*command, "--budget", "16"])
    whole = (tmp_path / "r.md").read_text("utf-8")
    [line] = (x for x in whole.splitlines() if "unbalanced" in x and "| 15 " in x)
    pd.read_csv(path).drop(columns=["at_5", "at_15"]).to_csv(path, index=False)
    main([*command, "--report-only"])
    older = (tmp_path / "r.md").read_text("utf-8")
    assert line not in older
    main([*command, "--budget", "15"])
    assert line in (tmp_path / "r.md").read_text("utf-8")


def test_a_table_is_split_without_overlap_and_anew_in_each_draw():
    first, second = split("deliveries"), split("deliveries", 1)
    parts = [np.column_stack(rows) for rows in first[:3]]
    assert len(np.unique(np.vstack(parts), axis=0)) == 400 + 300 + 1000
    assert not np.array_equal(first.trained.y, second.trained.y)


def test_unseen_rows_score_the_trial_that_validation_chose():
    chosen = case("svm/concrete", budget=8)
    problem = training.make(chosen.function)
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(chosen.algorithm_seed))
    scores = [(problem.objective(study.ask()), problem.unseen()) for _ in range(8)]
    row = run_case(chosen, 600)
    assert min(scores) != scores[-1]
    assert (float(row["error"]), float(row["unseen"]["error"])) == pytest.approx(min(scores))


@pytest.mark.parametrize("lost", ["the line", "its end"])
def test_a_kill_between_the_two_rows_of_a_run_loses_neither(tmp_path, lost):
    path, cases = tmp_path / "r.csv", [case("svm/concrete", run) for run in (1, 2)]
    run_cases(cases, path)
    whole = pd.read_csv(path).drop(columns="seconds")
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:-1]) + (lines[-1][:30] if lost == "its end" else b""))
    run_cases(cases, path)
    assert list(whole.suite) == ["training", "training-unseen"] * 2
    assert pd.read_csv(path).drop(columns="seconds").equals(whole)


def test_a_recorded_run_is_given_back_with_its_time(recorded_runs):
    runs = pd.read_csv(recorded_runs / "deepar" / "deepar.csv.gz")
    run = runs[runs.task == 4].iloc[0]
    trial = optuna.trial.FixedTrial(run.to_dict())
    assert recorded.make("deepar/4").objective(trial) == pytest.approx(run.error)
    assert trial.user_attrs["seconds"] == pytest.approx(run.time)


def test_a_grid_is_looked_up_with_its_numbers_in_order(recorded_runs):
    trial = optuna.trial.FixedTrial({"family": "KNN", "KNN.k": 0, "KNN.p": "l2"})
    assert recorded.make("oboe/1").objective(trial) == pytest.approx(1.4)
    assert trial.user_attrs["seconds"] == pytest.approx(15)


def test_the_recorded_plan_takes_its_folder_by_option(recorded_runs, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(recorded.FOLDER_VARIABLE, "")
    command = ["recorded", "--functions", "deepar/1", "--budget", "4", "--runs", "1"]
    command += ["--out", str(tmp_path / "r.csv"), "--report", str(tmp_path)]
    for folder, words in (([], "--recorded"), (["--recorded", str(tmp_path)], "deepar.csv.gz")):
        with pytest.raises(SystemExit):
            main([*command, *folder])
        assert words in capsys.readouterr().err
    main([*command, "--recorded", str(recorded_runs)])
    assert [row["status"] for row in store.read_rows(tmp_path / "r.csv")] == ["ok", "ok"]
