"""Studies with a fixed number of trials, replayed from whole curves."""

import optuna
import pytest

from benchmarks.pruning.kinds import KINDS
from benchmarks.pruning.pools import Run, pool
from benchmarks.pruning.replay import replay


def test_a_study_that_stops_its_winner_loses_a_share_of_the_gain():
    runs = [
        Run({}, {}, [start, end], end) for start, end in [(1, 2), (9, 1), (1, 5), (1, 6), (1, 7)]
    ]
    assert replay(runs, optuna.pruners.NopPruner()) == (0, 1)
    assert replay(runs, optuna.pruners.ThresholdPruner(upper=8)) == (0.25, 0.9)


@pytest.mark.parametrize("kind", KINDS)
def test_a_pool_is_trained_once(kind, tmp_path, monkeypatch):
    runs = pool(kind, "concrete", tmp_path, settings=2)
    monkeypatch.delitem(KINDS, kind)
    assert pool(kind, "concrete", tmp_path, settings=2) == runs
    assert all(min(run.reports) <= run.value <= max(run.reports) for run in runs)
