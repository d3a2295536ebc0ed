"""Recorded learning curves, read from a folder. A function is ``source/file/task``.

A point gets the curve of the recorded run that shares most leaves with it in a forest of extremely
randomised trees. So each curve is a real one, with its noise, its jumps and its length.
"""

import os
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.problems.problem import Floats, Stepwise
from benchmarks.problems.space import Parameter

FOLDER_VARIABLE = "TADPSO_CURVES"
_WHERE = f"Give their folder as --curves or in {FOLDER_VARIABLE}: docs/arena.md has its layout."
_TASK_COUNTS = {
    "taskset/curves": 12,
    "nmtlc/scratch": 6,
    "nmtlc/finetune": 2,
    "lcbench_blood/curves": 1,
    "baker/alexnet_imagenet": 1,
    "baker/deep_resnets_tinyimagenet": 1,
    "baker/lstm_ptb": 1,
}
_TRAINED_AT_FIRST_STEP = "nmtlc"  # the others begin with the untrained model
_USUAL_LENGTH = 50  # longer curves are read at a stride
_TREES = 30
NAMES = tuple(f"{file}/{task}" for file, count in _TASK_COUNTS.items() for task in range(count))


def chosen_names(development: bool) -> list[str]:
    """Every third task of a file is for development, unless the file has fewer."""
    return [
        f"{file}/{task}"
        for file, count in _TASK_COUNTS.items()
        for task in range(count)
        if (task % 3 == 0 and count >= 3) == development
    ]


def find_file(function: str) -> Path:
    if not (root := os.environ.get(FOLDER_VARIABLE)):
        raise ValueError(f"{function} needs the recorded learning curves. {_WHERE}")
    path = Path(root).expanduser() / f"{function.rpartition('/')[0]}.npz"
    if not path.is_file():
        raise ValueError(f"there is no {path}. {_WHERE}")
    return path


def make(function: str) -> Stepwise:
    runs = _runs(find_file(function), int(function.rpartition("/")[2]))
    return Stepwise(runs.reports, round(np.median([len(curve) for curve in runs.curves])))


class _Runs:
    def __init__(self, path: Path, task: int) -> None:
        from sklearn.ensemble import ExtraTreesRegressor

        table = _arrays(path)
        columns = (table[name].tolist() for name in ("names", "low", "high", "log", "integer"))
        self._parameters = [Parameter(*fields) for fields in zip(*columns, strict=True)]
        self._is_log = table["log"]

        first = 0 if path.parent.name == _TRAINED_AT_FIRST_STEP else 1
        lengths, values = table["length"][task], table.get("log_loss", table["curves"])[task]
        rows = np.flatnonzero(lengths > first)
        stride = max(1, round(np.median(lengths[rows]) / _USUAL_LENGTH))
        # Counted from the end, so that each run keeps its last step.
        self.curves = [values[row, first : lengths[row]][::-stride][::-1] for row in rows]

        points = self._scaled(table["configs"][task][rows])
        ranks = np.argsort(np.argsort([np.fmin.reduce(curve) for curve in self.curves]))
        forest = ExtraTreesRegressor(_TREES, min_samples_leaf=3, random_state=0).fit(points, ranks)
        self._trees = [estimator.tree_ for estimator in forest.estimators_]
        self._known_leaves = self._leaves(points)

    def reports(self, trial: Any) -> Iterator[tuple[int, float]]:
        point = np.array([[parameter.suggest(trial) for parameter in self._parameters]], float)
        shared = (self._known_leaves == self._leaves(self._scaled(point))).sum(axis=0)
        return enumerate(self.curves[shared.argmax()].tolist(), start=1)

    def _scaled(self, points: Floats) -> Any:
        return np.where(self._is_log, np.log(points.clip(1e-30)), points).astype(np.float32)

    def _leaves(self, points: Any) -> Any:
        return np.array([tree.apply(points) for tree in self._trees])


_runs = lru_cache(32)(_Runs)


@cache
def _arrays(path: Path) -> dict[str, Any]:
    with np.load(path) as file:
        return dict(file)
