import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tadpso_adapters import Categorical, Range, Variant, minimize
from tests.common import SEVEN, bowl
from tests.direct.test_minimize import Recorder

BOX = [(-5, 5)] * 2
QUICK = {"algorithm": "PSO-G", "budget": 10, "seed": 0}
FIXTURE = Path(__file__).parents[1] / "fixtures" / "checkpoint-1.jsonl"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs" / "run.jsonl"


@dataclass
class Pull(Variant):
    strength: float

    def velocity(self, flight):
        return self.strength * flight.rng.random(flight.x.shape) * (flight.guide - flight.x)


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"x0": [[1, 2], [3, 4]], "batch_size": 4, "maximize": True},
        {"constraints": {"type": "ineq", "fun": lambda x: x[0]}, "algorithm": "PSO-L"},
        {"algorithm": Pull(1.5), "topology": np.ones((4, 4), bool), "size": 4},
        {"algorithm": "PSO-G", "inertia": lambda t: 1 - t, "init": np.eye(12, 2)[[0, 1, 2]]},
        *({"algorithm": name, "preset": "paper", "size": 3} for name in SEVEN),
    ],
)
def test_the_same_program_spends_only_the_rest(path, how):
    func = Recorder(fail_at=9, error=KeyboardInterrupt)
    how = {"budget": 20, "seed": 0, "checkpoint": path, **how}
    with pytest.raises(KeyboardInterrupt):
        minimize(func, BOX, **how)
    func.fail_at = None
    result = minimize(func, BOX, **how)
    assert result.nfev == len(func.points) == 20
    assert result.fun == (max if result.maximize else min)(bowl(func.points))
    table = pd.read_json(path, lines=True, precise_float=True)
    assert table["x"].tolist() == func.points.tolist()
    assert table["value"].tolist() == bowl(func.points).tolist()
    assert minimize(Recorder(0), BOX, **how) == result


@pytest.mark.parametrize("how", [{}, {"algorithm": "CLPSO", "preset": "paper", "size": 4}])
def test_the_search_is_back_where_it_was(path, how):
    first, again = (minimize(bowl, BOX, budget=16, seed=0, checkpoint=path, **how) for _ in "ab")
    assert first.swarm._engine.run.spent == again.swarm._engine.run.spent == 16
    for a, b in zip(*(each.swarm._as_earlier() for each in (first, again)), strict=True):
        np.testing.assert_array_equal(a, b)
    if not how:
        assert first.swarm.ask(key=0).x == pytest.approx(again.swarm.ask(key=0).x)


def test_a_file_cut_at_any_byte_goes_on(path):
    how = QUICK | {"budget": 2, "checkpoint": path}
    minimize(bowl, BOX, **how)
    whole = path.read_bytes()
    for length in [*range(15), *range(15, len(whole), 17), len(whole) - 1]:
        path.write_bytes(whole[:length] + b"\0" * (length % 2) * (length < len(whole) - 1))
        minimize(func := Recorder(), BOX, **how)
        assert len(func.batches) == 2 - whole[: length + 1].count(b"\n")
        assert len([json.loads(line) for line in path.read_text().splitlines()]) == 2


def test_failures_and_infinities_are_strict_json_and_come_back(path):
    values = iter([[1, 2], np.nan, [np.inf, 0], [-np.inf, 5]])
    how = QUICK | {"objectives": 2, "budget": 5, "catch": StopIteration, "checkpoint": path}
    result = minimize(lambda x: next(values), BOX, **how)
    lines = [json.loads(line, parse_constant=pytest.fail) for line in path.read_text().splitlines()]
    assert lines[-1]["error"].startswith("StopIteration") and result.failures == 3
    assert minimize(Recorder(0), BOX, **how) == result


def test_the_point_that_raised_is_known_and_spends_no_budget(path):
    with pytest.raises(RuntimeError):
        minimize(Recorder(fail_at=4), BOX, checkpoint=path, **QUICK)
    result = minimize(func := Recorder(), BOX, checkpoint=path, **QUICK)
    assert (len(func.points), result.nfev, result.swarm._engine.run.failed) == (6, 10, 1)


def test_a_larger_budget_goes_on_and_a_reached_target_stays_reached(path):
    minimize(bowl, BOX, checkpoint=path, **QUICK)
    how = QUICK | {"budget": 1000, "target": 0.01, "checkpoint": path}
    result = minimize(func := Recorder(), BOX, **how)
    assert result.nfev == 10 + len(func.points) and "target" in result.message
    assert minimize(Recorder(0), BOX, **how) == result


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"bounds": [(-5, 6)] * 2}, "bounds="),
        ({"integrality": True}, "bounds="),
        ({"args": (3,)}, r"args=\[\], and this one has \[3\]"),
        ({"maximize": True}, "maximize="),
        ({"objectives": 2}, "objectives="),
        ({"constraints": {"type": "ineq", "fun": lambda x: 1.0}}, "no constraints"),
        ({"algorithm": Pull(1)}, "algorithm="),
        ({"inertia": 0.1}, "settings="),
        ({"seed": 1}, "seed="),
    ],
)
def test_the_file_of_another_run_is_refused(path, other, words):
    minimize(bowl, BOX, checkpoint=path, **QUICK)
    path.write_bytes(before := path.read_bytes()[:-9])
    with pytest.raises(ValueError, match=f"another run, which has {words}"):
        minimize(**{"func": Recorder(0), "bounds": BOX, "checkpoint": path, **QUICK, **other})
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: b"my notes", "line 1 is not one JSON object"),
        (lambda text: b'{"x": [0, 0]}', "line 1 lacks"),
        (lambda text: b"[" * 100_000, "line 1 is not"),
        (lambda text: text.decode().encode("utf-16"), "UTF-8"),
        (lambda text: text.replace(b"\n", b"\r"), "line 1 is not one"),
        (lambda text: text.replace(b"}\n", b"\n", 1), "line 1 is not"),
        (lambda text: text.split(b"\n", 1)[1], "the first line must have"),
        (lambda text: text.replace(b'"version":1', b'"version":2'), "upgrade"),
        (lambda text: text + b'{"version":1,"x":[9,0],"value":0}\n', "line 11.*outside"),
        (lambda text: text + b'{"version":1,"x":[0,0],"value":"1,5"}\n', 'line 11: "value"'),
    ],
)
def test_a_file_that_cannot_be_read_is_left_alone(path, change, words):
    minimize(bowl, BOX, checkpoint=path, **QUICK)
    path.write_bytes(before := change(path.read_bytes()))
    with pytest.raises(ValueError, match=words):
        minimize(Recorder(0), BOX, checkpoint=path, **QUICK)
    assert path.read_bytes() == before


def test_a_file_that_an_editor_or_pandas_saved_is_read(path):
    result = minimize(bowl, BOX, checkpoint=path, **QUICK)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n\r\n"))
    assert minimize(Recorder(0), BOX, checkpoint=path, **QUICK) == result
    table = pd.read_json(path, lines=True, encoding="utf-8-sig")
    table.to_json(path, orient="records", lines=True)
    assert minimize(Recorder(0), BOX, checkpoint=path, **QUICK).fun == pytest.approx(result.fun)


def stored_run(checkpoint, budget):
    """The program that wrote the fixture, with a budget of 12."""

    def func(x, scale, data):
        if x[2] == 0:
            raise RuntimeError("diverged")
        return -scale * bowl(x)

    bounds = [(0, None), Range(0.1, 10, log=True), Categorical(3)]
    how = {"args": (2.5, {"data": np.arange(6.0)}), "x0": [1, 1, 1], "maximize": True, "seed": 0}
    how["constraints"] = {"type": "ineq", "fun": lambda x: 8 - x[0] - x[1]}
    return minimize(func, bounds, budget=budget, catch=RuntimeError, checkpoint=checkpoint, **how)


def test_a_checkpoint_of_version_1_goes_on(tmp_path):
    path, stored = shutil.copy(FIXTURE, tmp_path), pd.read_json(FIXTURE, lines=True)
    result = stored_run(path, 12)
    assert (result.nfev, result.failures) == (12, stored["value"].isna().sum())
    assert result.fun == pytest.approx(stored["value"].max())
    assert stored_run(path, 15).nfev == len(pd.read_json(path, lines=True)) == 15
