"""Names and choices stay text: in a terminal, in a notebook and in the picture."""

import re
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from tadpso_adapters.optuna import summarize
from tests.summary.studies import bowl, run, unit, words

NAMES = ["<img src=x>&amp;", r"$\nosuch{$", "a\nb\x1b[2J\u202e\ud800", "long" * 500, 7]
CHOICES = ["</td><b>", r"$\oops$", None, "\x00"]


@pytest.fixture(scope="module")
def hostile():
    def objective(trial):
        choice = trial.suggest_categorical("", CHOICES)
        if choice == CHOICES[0] and trial.number % 4:
            raise MemoryError
        return sum(unit(trial, name) for name in NAMES) + (choice != CHOICES[1])

    return summarize(run(objective, 60, study_name="<script>\r"))


def test_text(hostile):
    lines = str(hostile).split("\n")
    assert all(line.isprintable() and len(line) < 120 for line in lines)
    assert r"a\nb\x1b[2J\u202e\ud800" in words(hostile) and "'' = </td><b>" in words(hostile)
    assert hostile.importances.keys() == {*NAMES, ""}


def test_html(hostile):
    root = ElementTree.fromstring(hostile._repr_html_())
    assert {node.tag for node in root.iter()} == {"div", "p", "b", "table", "tr", "th", "td", "img"}
    assert {*NAMES[:2], "7"} <= {cell.text for cell in root.iter("td")}
    assert "tex2jax_ignore" in root.get("class")


def test_the_picture(hostile, tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure = hostile.plot(tmp_path / "picture.svg")
    texts = set(ElementTree.parse(tmp_path / "picture.svg").getroot().itertext())
    assert {*NAMES[:2], *CHOICES[:2], "None", "Importance"} <= texts
    assert len(figure.axes) == 2 + 6


def test_an_effect_is_drawn_in_the_objectives_direction(tmp_path):
    study = run(lambda t: -bowl(t), 30, direction="maximize")
    summary = summarize(study)
    progress, _, effect = summary.plot(tmp_path / "picture.png").axes[:3]
    assert progress.lines[0].get_ydata()[-1] == study.best_value
    x, y = effect.lines[-1].get_data()
    assert effect.get_xlabel() == "a" and x[y.argmax()] == pytest.approx(0.4, abs=0.1)
    assert sum(len(line.get_xdata()) for line in effect.lines[:-1]) == 30
    curve = summary.objectives[0].curves["a"]
    assert np.all(np.diff([curve.ends[0], curve.values, curve.ends[1]], axis=0) >= 0)
    assert np.ptp(curve.ends, axis=0).mean() > 0.01
    assert len(effect.collections) == 1


@pytest.mark.parametrize(("trials", "objectives"), [(0, 1), (1, 1), (15, 2)])
def test_odd_studies_are_drawn(trials, objectives, tmp_path):
    study = run(lambda t: [bowl(t), 0][:objectives], trials, directions=["minimize"] * objectives)
    figure = summarize(study).plot(tmp_path / "picture.png")
    assert "Nothing can be said yet" in [t.get_text() for a in figure.axes for t in a.texts]


def test_only_the_picture_needs_matplotlib(monkeypatch):
    for name in [name for name in sys.modules if re.match(r"matplotlib\b", name)]:
        monkeypatch.setitem(sys.modules, name, None)
    summary = summarize(run(bowl, 12))
    assert "best value" in words(summary)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        summary.plot()
