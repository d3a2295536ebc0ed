"""That each part of the speed plan runs and is saved. No test here judges a time."""

import pkgutil
import shutil
from functools import partial
from pathlib import Path

import pytest

from benchmarks import speed
from benchmarks.__main__ import main
from benchmarks.speed import direct, knowledge, optimizers, table, trials
from benchmarks.speed.timing import Figure

RESULTS = Path(__file__).parents[2] / "benchmarks" / "results"


@pytest.mark.parametrize(
    ("part", "count"),
    [
        (partial(direct.dimensions, 5), 1),
        (partial(direct.checkpoint, 10), 2),
        (partial(trials.many_categories, 3, 4, 5), 1),
        (partial(knowledge.costs, 5), 1),
        (partial(optimizers.constrained_asks, 3, 1), 1),
    ],
    ids=lambda value: getattr(getattr(value, "func", None), "__name__", ""),
)
def test_a_part_gives_its_figures(part, count):
    assert len({(f.group, f.subject, f.baseline) for f in part()}) == count


def test_every_part_exists():
    for target in speed.PARTS.values():
        assert callable(pkgutil.resolve_name(f"benchmarks.speed.{target}"))


def test_one_part_replaces_its_rows_and_keeps_the_others(tmp_path, monkeypatch):
    path = Path(shutil.copy(RESULTS / "speed.csv", tmp_path))
    before = table.read_figures(path)
    path.write_bytes(path.read_bytes().decode().replace("\n", "\r\n").encode("utf-8-sig"))
    for value in 5, 3:
        monkeypatch.setattr(knowledge, "costs", partial(list, [Figure("g", "s", value, "b", 4)]))
        main(["speed", "--only", "costs", "--out", str(path), "--report", str(tmp_path)])
    assert table.read_figures(path)[:-1].equals(before)
    assert "| g | s | 3 | b | 4 | µs an evaluation | 0.75 |" in path.with_suffix(".md").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(("part", "words"), [("nope", "no part nope"), ("costs", "not a file of")])
def test_a_wrong_part_or_file_changes_nothing(part, words, tmp_path, capsys):
    path = Path(shutil.copy(RESULTS / "scipy.csv", tmp_path))
    with pytest.raises(SystemExit):
        main(["speed", "--only", part, "--out", str(path)])
    assert words in capsys.readouterr().err
    assert path.read_bytes() == (RESULTS / "scipy.csv").read_bytes()
