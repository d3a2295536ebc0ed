"""The arena as someone uses it who brings an optimizer and wants to publish."""

import importlib
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.__main__ import main
from benchmarks.cases import Case
from benchmarks.competitors import find_competitor
from benchmarks.report import data, pictures
from benchmarks.runner import run_case, run_cases
from tadpso_adapters.comparison import store

ROOT = Path(__file__).parents[2]
SEARCH = "tests.arena.rivals.random_search"
SMALL = ["--functions", "f4", "--dimensions", "2", "--budget", "25", "--runs", "2"]
LABEL = r"[Mine] $x_1$ & 5% <b> \o ^~{# λ"


def case(algorithm, run=1):
    return Case("off-centre", "f4", 2, run, "plain", 25, 0, algorithm)


def arena(folder, *arguments):
    main([*arguments, "--out", str(folder / "r.csv"), "--report", str(folder)])
    return (folder / "r.md").read_text(encoding="utf-8")


def test_a_function_is_held_to_the_budget_in_points_and_in_batches():
    options = "", "batch=True", "budgets=2", "batch=True;budgets=2"
    rows = [run_case(case(f"{SEARCH}[{each}]"), 60) for each in options]
    assert [row["status"] for row in rows] == ["ok", "ok", "overspent", "overspent"]
    assert {(row["error"], row["evaluations"]) for row in rows} == {(rows[0]["error"], 25)}


@pytest.mark.parametrize(("name", "words"), [("outside", "the bounds"), ("idle", "calling func")])
def test_a_function_that_breaks_the_rules_has_crashed(name, words):
    assert re.match(f"crashed.*{words}", run_case(case(f"tests.arena.rivals.{name}"), 60)["status"])


KINDS = {
    "": "def Mine(func, bounds, budget, seed):\n    func(bounds[:, 0])\n",
    "optuna:": "from optuna.samplers import RandomSampler as Mine\n",
    "nevergrad:": "from nevergrad.optimization.optimizerlib import OnePlusOne as Mine\n",
}


@pytest.mark.parametrize("framework", KINDS)
def test_an_edit_is_noticed_also_in_an_imported_file(framework, tmp_path, monkeypatch):
    package = tmp_path / f"own_{framework[:-1]}"
    package.mkdir()
    (package / "search.py").write_text(f"{KINDS[framework]}def later():\n    from . import steps\n")
    (package / "steps.py").write_text("STEP = 1\n")
    monkeypatch.syspath_prepend(tmp_path)
    importlib.invalidate_caches()
    path, cases = tmp_path / "r.csv", [case(f"{framework}{package.name}.search.Mine")]

    def run_after_editing(file, **options):
        with (package / file).open("a") as source:
            source.write("STEP = 2\n")
        find_competitor.cache_clear()  # as in a new process
        run_cases(cases, path, **options)
        [row] = store.read_rows(path)
        return row["version"]

    first = run_after_editing("unrelated.py")
    assert run_after_editing("unrelated.py") == first
    with pytest.raises(ValueError, match="another version"):
        run_after_editing("steps.py")
    second = run_after_editing("unrelated.py", replace=True)
    assert len({first, second, run_after_editing("search.py", replace=True)}) == 3


def test_an_installed_sampler_keeps_its_release_as_its_version():
    by_path = find_competitor("optuna:optuna.samplers.RandomSampler")
    assert by_path.version == find_competitor("optuna:Random").version


def test_it_says_what_it_will_run_and_which_runs_failed(tmp_path, capsys):
    name = "tests.arena.rivals.fragile"
    arena(tmp_path, *SMALL, "--dimensions", "2", "3", "--algorithms", name)
    said = capsys.readouterr()
    assert "off-centre: 1 of 19 functions (f4); dimensions 2, 3; budgets 25" in said.out
    assert f"{name}: 2 of 4 runs failed" in said.err
    assert "f4, 3-D, run 1, crashed: KeyError: 'too many'" in said.err


def test_it_says_when_a_plan_has_only_some_of_a_suite(tmp_path, capsys):
    arena(tmp_path, "--suite", "off-centre", "--algorithms", SEARCH, "--runs", "1")
    assert "6 of 19 functions (f2, f4, f7, f15, f16, f19)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("errors", "median"), [([1, 4], 2.5), ([1, 4, "inf"], 4), ([1, "inf"], np.nan)]
)
def test_the_plotted_median_is_the_median(tmp_path, errors, median):
    rows = [run_case(case(SEARCH, run), 60) | {"error": e} for run, e in enumerate(errors)]
    store.replace_rows(tmp_path / "r.csv", rows)
    [group] = data.groups(data.load(tmp_path / "r.csv"))
    np.testing.assert_equal(pictures.convergence(group).axes[0].lines[0].get_ydata()[-1], median)


def test_a_report_can_be_limited_to_what_was_asked_for(tmp_path):
    run_cases(
        [case(SEARCH, run)._replace(dimension=d) for run in (1, 2, 3) for d in (2, 3)],
        tmp_path / "r.csv",
    )
    command = [*SMALL, "--algorithms", SEARCH]
    assert "3-D" in arena(tmp_path, *command)
    text = arena(tmp_path, *command, "--limit-report")
    assert "3-D" not in text and "Runs for each function: 2." in text
    assert len(store.read_rows(tmp_path / "r.csv")) == 6


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """The manual's recipe on two functions, against a file whose default is outdated."""
    folder = tmp_path_factory.mktemp("published")
    rows = store.read_rows(ROOT / "benchmarks" / "results" / "nevergrad.csv")
    old = [r | {"version": "auto 0"} if r["version"].startswith("auto") else r for r in rows]
    store.replace_rows(folder / "old.csv", old)
    before = (folder / "old.csv").read_bytes()
    arena(
        folder,
        *("nevergrad", "--functions", "f1", "f4", "--dimensions", "10", "--budget", "100"),
        *("--against", str(folder / "old.csv"), "--add", SEARCH, "--control", SEARCH),
        *("--label", SEARCH, LABEL, "--label", "nevergrad:PSOG", "PSO-G"),
        *("--figures", "pdf", "svg", "--latex"),
    )
    assert (folder / "old.csv").read_bytes() == before
    return folder


def test_only_the_newcomer_runs_and_it_is_the_control(published):
    assert list(pd.read_csv(published / "r.csv").algorithm) == [SEARCH] * 6
    page = (published / "r.html").read_text(encoding="utf-8")
    shown = LABEL.replace("&", "&amp;").replace("<b>", "&lt;b&gt;")
    assert f"<th>{shown} wins / ties / loses</th>" in page and SEARCH not in page
    assert "<td>PSO-G</td>" in page and "<td>nevergrad:OLPSOG</td>" in page
    assert "<td>auto 0</td>" in page and "30-D" not in page


def test_labels_are_text_in_vector_figures(published):
    for number in (1, 2):
        drawing = (published / f"r-{number}.svg").read_text(encoding="utf-8")
        assert re.search(r"<text[^>]*> ?\[Mine\] \$x_1\$ &amp; 5%", drawing)
        assert b"/FontFile2" in (published / f"r-{number}.pdf").read_bytes()


def test_the_latex_table_has_the_form_of_the_papers(published):
    table = (published / "r-table-3.tex").read_text(encoding="utf-8")
    assert r"{[}Mine{]} \$x\_1\$ \& 5\% \ensuremath{<}b\ensuremath{>} {\textbackslash}o" in table
    assert re.search(r"\nf4 & Mean & .*\\textbf.*\n & SD & .*\n & Rank & ", table)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_document_compiles(published):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "r.tex"]
    subprocess.run(command, cwd=published, check=True, capture_output=True)
