"""A results file after other programs have saved it."""

from pathlib import Path

import pytest

from tadpso_adapters.comparison import store

COMMITTED = Path(__file__).parents[2] / "benchmarks" / "results" / "paper.csv"
TEXT = "".join(COMMITTED.read_text(encoding="utf-8").splitlines(keepends=True)[:4])
SAVED_AGAIN = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "with CRLF and no last one": TEXT.strip().replace("\n", "\r\n").encode("utf-8-sig"),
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
        ("\n1,", "\n2,", "line 2: format is '2'"),
    ],
)
def test_damage_is_named(path, old, new, words):
    path.write_bytes(TEXT.replace(old, new, 1).encode())
    with pytest.raises(ValueError, match=words):
        store.read_rows(path)
