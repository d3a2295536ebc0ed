"""A results file after other programs have saved it."""

import shutil
from pathlib import Path

import pytest

from benchmarks.__main__ import main
from tadpso_adapters.comparison import store

COMMITTED = Path(__file__).parents[2] / "benchmarks" / "results" / "paper.csv"
TEXT = "".join(COMMITTED.read_text(encoding="utf-8").splitlines(keepends=True)[:4])
SAVED_AGAIN = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "with CRLF and no last one": TEXT.strip().replace("\n", "\r\n").encode("utf-8-sig"),
    "whole numbers with a point": TEXT.replace("\n1,", "\n1.0,").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "tabs": TEXT.replace(",", "\t").encode(),
    "empty rows and columns": (TEXT + ",,,\n\n").replace("\n", ",,\n").encode(),
}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "r.csv").write_bytes(TEXT.encode())
    return tmp_path / "r.csv"


@pytest.mark.parametrize("form", SAVED_AGAIN)
def test_it_is_read_and_added_to(path, form):
    rows = store.read_rows(path)
    path.write_bytes(SAVED_AGAIN[form])
    assert len(rows) == 3 and store.read_rows(path) == rows
    store.append_rows(path, rows[:1])
    assert store.read_rows(path) == [*rows, rows[0]]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format,", "My runs\nformat,", "first line must name the columns"),
        (",error,", ",loss,", "no column error"),
        (",packages", ",packages,notes", "added column notes"),
        (",ok,", ",fine,", "line 2: status is 'fine'"),
        (",ok,", ",", "line 2: not a whole record"),
        (",plain,", ",plain,1e+0", "line 2: budget is '1e.*whole number"),
        (",6.896962e-05,", ",NaN,", "line 2: error is 'NaN'"),
        ("\n1,", "\n2,", "line 2: format is '2'"),
    ],
)
def test_damage_is_named(path, old, new, words):
    path.write_bytes(TEXT.replace(old, new, 1).encode())
    with pytest.raises(ValueError, match=words):
        store.read_rows(path)


def test_a_file_of_the_first_release_is_reported_on_and_added_to(tmp_path):
    path = Path(shutil.copy(Path(__file__).parents[1] / "fixtures/results/3543dd7.csv", tmp_path))
    before = store.read_rows(path)
    assert len(before) == 10 and all(row["at_10"] and not row["at_5"] for row in before)
    sizes = ["--functions", "f4", "--dimensions", "10", "--runs", "3", "--only", "PSO-G"]
    main(["paper", *sizes, "--limit-report", "--out", str(path), "--report", str(tmp_path)])
    *kept, added = store.read_rows(path)
    assert kept == before and added["run"] == "3"
    assert "Runs for each function: 3." in path.with_suffix(".md").read_text(encoding="utf-8")
