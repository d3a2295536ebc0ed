"""``python -m tadpso_adapters summarize`` reads, and leaves every file as it was."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from functools import cache

import optuna
import pytest
from optuna.storages.journal import JournalFileBackend

from tadpso_adapters.__main__ import main
from tadpso_adapters.optuna import stored, summarize
from tests.summary.studies import bowl, run


@cache
def trials():
    return run(bowl, 12).trials


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    journal = optuna.storages.JournalStorage(JournalFileBackend(str(folder / "journal.log")))
    for storage in f"sqlite:///{folder}/two.db", journal:
        optuna.create_study(storage=storage, study_name="größe").add_trials(trials())
    optuna.create_study(storage=f"sqlite:///{folder}/two.db", study_name="other")
    (folder / "a #1%20.db").write_bytes((folder / "two.db").read_bytes())
    (folder / "empty.db").touch()
    (folder / "notes.txt").write_text("Not a database, though long enough for a header.\n")
    (folder / "other.json").write_text('{"a": 1}\n')
    with closing(sqlite3.connect(folder / "foreign.db")) as connection:
        connection.execute("CREATE TABLE mine (x)")
    return folder


@pytest.fixture(autouse=True)
def nothing_is_written(folder, monkeypatch):
    def files():
        return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}

    monkeypatch.chdir(folder)
    before = files()
    yield
    assert files() == before


@pytest.mark.parametrize(
    "storage", ["sqlite:///two.db", "sqlite:///file:two.db?uri=true", "a #1%20.db", "journal.log"]
)
def test_it_prints_the_summary(storage, capsys):
    assert main(["summarize", "--storage", storage, "--study-name", "größe"]) == 0
    (live := optuna.create_study(study_name="größe")).add_trials(trials())
    assert capsys.readouterr().out == f"{summarize(live)}\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sqlite:///missing.db"], "there is no file missing.db"),
        (["missing.log"], "there is no file missing.log"),
        (["sqlite://"], "there is no file :memory:"),
        (["sqlite:///empty.db"], "has no Optuna studies"),
        (["sqlite:///foreign.db"], "has no Optuna studies"),
        (["sqlite:///notes.txt"], "not a database"),
        (["notes.txt"], "neither an SQLite database nor"),
        (["other.json"], "neither an SQLite database nor"),
        (["nosuch:///x"], "cannot be read"),
        (["sqlite:///two.db"], "give --study-name: the storage has größe and other"),
        (["sqlite:///two.db", "--study-name", "x"], "there is no study x"),
        (["journal.log", "--plot", "picture.nosuch"], "not supported"),
        (["journal.log", "--plot", "missing/picture.png"], "picture.png"),
        (["journal.log", "--plot", "a.png", "--html", "./a.png"], "both name a.png"),
        (["journal.log", "--html", "journal.log"], "choose another file"),
        (["sqlite:///two.db", "--study-name", "other", "--html", "two.db"], "choose another file"),
    ],
)
def test_errors_name_their_cause(arguments, message, capsys):
    assert main(["summarize", "--storage", *arguments]) == 1
    assert message in capsys.readouterr().err


def test_sqlite_itself_refuses_writes():
    study = stored.open_study("sqlite:///two.db", "other")
    with pytest.raises(optuna.exceptions.StorageInternalError):
        study.set_user_attr("a", 1)


def test_as_a_program_with_a_picture_and_a_plain_terminal(tmp_path, request):
    command = [sys.executable, "-m", "tadpso_adapters", "summarize", "--storage", "journal.log"]
    settings = {"PYTHONIOENCODING": "ascii", "PYTHONPATH": str(request.config.rootpath)}
    output = subprocess.check_output(
        [*command, "--plot", tmp_path / "a.png"], env=os.environ | settings, text=True
    )
    assert output.startswith(r"Study gr\xf6\xdfe has 12 trials")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
