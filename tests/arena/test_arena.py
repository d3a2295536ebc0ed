import subprocess
import sys

import numpy as np
import optuna
import pandas as pd
import pytest

from benchmarks.__main__ import main
from benchmarks.cases import Case
from benchmarks.report import data
from benchmarks.runner import run_case, run_cases
from tadpso_adapters.comparison import store
from tadpso_adapters.comparison.competitors.versions import search_digest
from tadpso_adapters.comparison.meter import Finished, Meter

SMALL = ["--functions", "f4", "f7", "--dimensions", "2", "--budget", "25", "--runs", "2"]
CASES = [
    Case("strict", "f5", 3, run, "plain", 40, 0, algorithm)
    for run in (1, 2)
    for algorithm in ("PSO-G", "CLPSO")
]


def outcomes(path):
    return pd.read_csv(path).set_index(list(Case._fields)).error.sort_index()


def test_a_small_quick_plan(tmp_path):
    main(["quick", *SMALL, "--out", str(tmp_path / "r.csv"), "--report", str(tmp_path)])
    runs = pd.read_csv(tmp_path / "r.csv")
    assert len(runs) == 2 * 2 * 6
    assert set(runs.status) == {"ok"}
    assert set(runs.evaluations[runs.error > 1e-8]) == {25}
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count("data:image/png") == 2
    assert "Friedman" in (tmp_path / "r.md").read_text(encoding="utf-8")


def test_a_lone_competitor_is_reported_by_budget(tmp_path):
    options = ["--functions", "f1", "--dimensions", "4", "--budget", "10", "60", "--runs", "1"]
    main(["scaling", *options, "--out", str(tmp_path / "r.csv"), "--report", str(tmp_path)])
    report = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert "1 lower the median and 0 raise it" in report


def test_the_meter_scores_nothing_beyond_the_budget():
    meter = Meter(25)
    meter.record(np.array([np.nan, 50]))
    with pytest.raises(Finished):
        meter.record(np.arange(40.0, 0, -1))
    assert (meter.evaluations, meter.best, meter.curve()) == (
        25,
        18,
        {5: 38, 10: 33, 15: 28, 20: 23},
    )


@pytest.mark.parametrize("kept", [0, 10, -200, -5])
def test_resuming_after_a_half_written_record(tmp_path, kept):
    whole, cut = tmp_path / "whole.csv", tmp_path / "cut.csv"
    run_cases(CASES, whole)
    cut.write_bytes(whole.read_bytes()[:kept])
    run_cases(CASES, cut)
    assert outcomes(cut).equals(outcomes(whole))


def test_other_versions_seeds_and_files_are_not_mixed_in(tmp_path):
    path = tmp_path / "r.csv"
    run_cases(CASES, path)
    rows = store.read_rows(path)
    rows[0].update(version="paper 0", error="-1")
    store.replace_rows(path, rows)
    with pytest.raises(ValueError, match="another version of PSO-G"):
        run_cases(CASES, path)
    with pytest.raises(ValueError, match="--seed 0"):
        run_cases([CASES[0]._replace(seed=1)], path)
    run_cases(CASES, path, replace=True)
    assert len(outcomes(path)) == 4
    assert outcomes(path).min() > 0
    assert outcomes(tmp_path / "r.replaced.csv").tolist() == [-1]
    path.write_text("my,notes")
    with pytest.raises(ValueError, match="not a results file"):
        run_cases(CASES, path)
    assert path.read_text() == "my,notes"


def test_the_defaults_stamp_follows_its_code_and_data_but_not_its_words(tmp_path):
    (tmp_path / "core" / "analysis").mkdir(parents=True)

    def stamp(name, text):
        (tmp_path / "core" / name).write_text(text)
        return search_digest(tmp_path)

    first = stamp("move.py", "def step():\n    return 0\n")
    assert stamp("move.py", '"A move."\ndef step():\n    "Far."\n    return (0)  # why\n') == first
    assert stamp("analysis/ties.py", "LEVEL = 1\n") == first
    edits = [("move.py", f"def step():\n    return {value}\n") for value in ("1", "None", "''")]
    assert len({first, *(stamp(*edit) for edit in edits), stamp("known.json", "[]")}) == 5


def test_failures_are_shown_and_names_stay_text(tmp_path):
    named = "optuna:tests.arena.rivals.Named[note=<i>$\\x$|*a*]"
    rivals = ["auto", "optuna:tests.arena.rivals.Crashing", named]
    paths = ["--out", str(tmp_path / "r.csv"), "--report", str(tmp_path)]
    with pytest.raises(SystemExit, match=f"every run of {rivals[1]} crashed"):
        main(["quick", *SMALL, *paths, "--algorithms", *rivals])
    runs = data.load(tmp_path / "r.csv")
    assert set(runs.error[runs.algorithm == rivals[1]]) == {np.inf}
    page, text = ((tmp_path / name).read_text(encoding="utf-8") for name in ("r.html", "r.md"))
    assert "crashed: RuntimeError: &lt;b&gt;no" in page
    assert "<i>" not in page + text
    assert r"\$\\x\$\|\*a\*" in text


@pytest.mark.skipif(sys.platform == "win32", reason="needs an alarm signal")
def test_a_hanging_competitor_times_out():
    case = CASES[0]._replace(algorithm="optuna:tests.arena.rivals.Hanging")
    script = f"from benchmarks.runner import *; print(run_case({case!r}, 0.1)['status'])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "timed out\n"


@pytest.mark.parametrize("backend", [["--jobs", "2"], ["--jobs", "2", "--dask", "local"]])
def test_parallel_runs_give_the_same_results(tmp_path, backend):
    common = ["quick", *SMALL, "--algorithms", "PSO-G", "auto", "--report", str(tmp_path)]
    main([*common, "--out", str(tmp_path / "serial.csv")])
    command = [sys.executable, "-m", "benchmarks", *common, *backend]
    subprocess.run([*command, "--out", tmp_path / "parallel.csv"], check=True)
    assert outcomes(tmp_path / "parallel.csv").equals(outcomes(tmp_path / "serial.csv"))


@pytest.mark.parametrize(
    ("suite", "function"),
    [("live", "boosting_diabetes"), ("conditional", "breast_cancer"), ("constrained", "g04")],
)
def test_tuning_tasks(suite, function):
    if suite == "constrained" and not hasattr(optuna.Trial, "set_constraint"):
        pytest.skip("needs Optuna 5")
    row = run_case(Case(suite, function, 0, 1, "plain", 15, 0, "optuna:auto"), 600)
    assert (row["status"], row["evaluations"]) == ("ok", 15)
    assert np.isfinite(float(row["error"]))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--algorithms", "nope"], "nope"),
        (["--algorithms", "nevergrad:nope"], "registry"),
        (["--add", "optuna:no.such.Sampler"], "cannot import"),
        (["--functions", "f99"], "f99"),
        (["--budget", "0"], "at least 1"),
        (["--runs", "1e9"], "at most 1,000,000"),
        (["--suite", "live"], "only Optuna samplers"),
        (["--report-only"], "no results"),
        (["--control", "nobody"], "no competitor is 'nobody'"),
        (["--label", "nobody", "Ours"], "no competitor is 'nobody'"),
        (["--label", "auto", "TAD-PSO"], "the same name"),
        (["--add", "math.sqrt"], "f(func, bounds, budget, seed)"),
        (["--add", "optuna:TPE[sources=all]"], "sources must be"),
        (["--add", "optuna:TPE[sources=studies]"], "source_studies"),
        (["--against", "nowhere.csv"], "is missing"),
        (["--against", "benchmarks/results/optuna.csv"], "lacks 36 runs"),
    ],
)
def test_bad_arguments(arguments, words, tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["quick", "--out", str(tmp_path / "r.csv"), *arguments])
    assert words in capsys.readouterr().err
