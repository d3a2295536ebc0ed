"""That each part of the speed plan runs and is saved. No test here judges a time."""

import pkgutil
import shutil
from functools import partial
from pathlib import Path

import pytest

from benchmarks import speed
from benchmarks.__main__ import main
from benchmarks.speed import direct, growth, knowledge, optimizers, parallel, storage, table, trials
from benchmarks.speed.timing import Figure

RESULTS = Path(__file__).parents[2] / "benchmarks" / "results"


@pytest.mark.parametrize(
    ("part", "count"),
    [
        (partial(direct.dimensions, 5), 1),
        (partial(trials.late_trials, 6, 10), 8),
        (partial(trials.several_objectives, 6, 10), 4),
        (partial(trials.dependent_ranges, 6, 10), 1),
        (partial(knowledge.costs, 5), 1),
        (partial(knowledge.sources, 5, 2, 10), 3),
        (partial(growth.tenfold, 1, 3), 6),
        (partial(optimizers.constrained_asks, 3, 1), 1),
        (partial(parallel.workers, 20, 0.001), 1),
    ],
    ids=lambda value: getattr(getattr(value, "func", None), "__name__", ""),
)
def test_a_part_gives_its_figures(part, count):
    assert len({(f.group, f.subject, f.baseline) for f in part()}) == count


def test_every_part_exists():
    for target in speed.PARTS.values():
        assert callable(pkgutil.resolve_name(f"benchmarks.speed.{target}"))


def test_statements_grow_for_a_sampler_that_reads_each_open_trial(monkeypatch):
    class Chatty(storage.optuna.samplers.TPESampler):
        def before_trial(self, study, trial):
            for other in study.get_trials(states=[trial.state]):
                study._storage.get_trial_system_attrs(other._trial_id)

    monkeypatch.setattr(storage, "TADPSOSampler", Chatty)
    monkeypatch.setattr(storage, "_STARTUP", 1)
    monkeypatch.delenv(storage.POSTGRES_VARIABLE, raising=False)
    alone, crowded, queued = storage.statements((0, 3))
    assert 0 < alone.value - alone.baseline_value < crowded.value - crowded.baseline_value
    assert queued.group == "SQLite, 3 other trials queued"


def test_one_part_replaces_its_rows_and_keeps_the_others(tmp_path, monkeypatch):
    path = Path(shutil.copy(RESULTS / "speed.csv", tmp_path))
    before = table.read_figures(path)
    path.write_bytes(path.read_bytes().decode().replace("\n", "\r\n").encode("utf-8-sig"))
    for value in 5, 3:
        monkeypatch.setattr(parallel, "workers", partial(list, [Figure("g", "s", value, "b", 4)]))
        main(["speed", "--only", "workers", "--out", str(path), "--report", str(tmp_path)])
    assert table.read_figures(path)[:-1].equals(before)
    assert "| g | s | 3 | b | 4 | µs an evaluation | 0.75 |" in path.with_suffix(".md").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    ("part", "words"), [("nope", "no part nope"), ("workers", "not a file of")]
)
def test_a_wrong_part_or_file_changes_nothing(part, words, tmp_path, capsys):
    path = Path(shutil.copy(RESULTS / "scipy.csv", tmp_path))
    with pytest.raises(SystemExit):
        main(["speed", "--only", part, "--out", str(path)])
    assert words in capsys.readouterr().err
    assert path.read_bytes() == (RESULTS / "scipy.csv").read_bytes()
