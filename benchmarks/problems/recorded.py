"""Recorded runs of real training, read from a folder. A function is ``set/task``.

Scattered runs are joined by extremely randomised trees, which keep their plateaus and their
ruggedness. OBOE is a full grid, and is looked up.
"""

import json
import os
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.problems.problem import SECONDS, Floats, Problem
from benchmarks.problems.space import Columns, Parameter, Space

SUITE = "recorded"
FOLDER_VARIABLE = "TADPSO_RECORDED"
_WHERE = f"Give their folder as --recorded or in {FOLDER_VARIABLE}: docs/arena.md has its layout."
_TREES, _OFFSET = 20, 1e-3  # errors are joined in logarithms, and some are zero
_IMPUTATION = Parameter("strategy", choices=("mean", "median", "most_frequent"))
SPACES = {
    "xgboost": (
        Parameter("log2_min_child_weight", -8, 6),
        Parameter("subsample", 0.5, 1),
        Parameter("colsample_bytree", 0.3, 1),
        Parameter("log2_gamma", -20, 6),
        Parameter("log2_lambda", -10, 8),
        Parameter("eta", 0, 1),
        Parameter("max_depth_index", 0, 12, integer=True),
        Parameter("log2_alpha", -20, 8),
    ),
    "deepar": (
        Parameter("num_layers", 2, 4, integer=True),
        Parameter("num_cells", 30, 120, integer=True),
        Parameter("dropout_rate", 0.01, 0.5, log=True),
        Parameter("learning_rate", 1e-4, 0.1, log=True),
        Parameter("num_batches_per_epoch", 10, 10_000, log=True, integer=True),
        Parameter("context_length_ratio", 0.055, 4, log=True),
    ),
    "lcbench": (
        Parameter("batch_size", 16, 512, log=True, integer=True),
        Parameter("learning_rate", 1e-4, 0.1, log=True),
        Parameter("momentum", 0.1, 0.99),
        Parameter("weight_decay", 1e-5, 0.1),
        Parameter("num_layers", 1, 4, integer=True),
        Parameter("max_units", 64, 1024, log=True, integer=True),
        Parameter("max_dropout", 0, 1),
    ),
    "openml_random_forest": (
        Parameter("bootstrap", choices=("False", "True")),
        Parameter("criterion", choices=("entropy", "gini")),
        Parameter("max_features", 0.1, 0.9),
        Parameter("min_samples_leaf", 1, 20, integer=True),
        Parameter("min_samples_split", 2, 20, integer=True),
        _IMPUTATION,
    ),
    "openml_adaboost": (
        Parameter("algorithm", choices=("SAMME", "SAMME.R")),
        Parameter("learning_rate", 0.01, 2, log=True),
        Parameter("max_depth", 1, 10, integer=True),
        Parameter("n_estimators", 50, 500, integer=True),
        _IMPUTATION,
    ),
}
_OBOE = "oboe"
TIMED_SETS = (_OBOE, "deepar")
# Each set's tasks, and the stride that keeps the large sets from outweighing the others.
SETS = {
    "xgboost": (10, 1),
    "deepar": (11, 1),
    "lcbench": (35, 2),
    "openml_random_forest": (94, 5),
    "openml_adaboost": (100, 5),
    _OBOE: (418, 14),
}
NAMES = tuple(f"{name}/{task}" for name, (count, _) in SETS.items() for task in range(count))


def chosen_names(development: bool) -> list[str]:
    """Every third task is for development."""
    return [
        f"{name}/{task}"
        for name, (count, stride) in SETS.items()
        for task in range(0, count, stride)
        if (task % 3 == 0) == development
    ]


def columns_of(name: str) -> list[str]:
    timed = ["time"] if name in TIMED_SETS else []
    return ["task", *(p.name for p in SPACES[name]), "error", *timed]


def file_in(folder: Path, name: str) -> Path:
    return folder / name / f"{name}.{'npz' if name == _OBOE else 'csv.gz'}"


def find_file(name: str) -> Path:
    if not (root := os.environ.get(FOLDER_VARIABLE)):
        raise ValueError(f"{name} needs the recorded runs. {_WHERE}")
    path = file_in(Path(root).expanduser(), name)
    for candidate in path, path.with_name(f"{name}.csv"):  # it may have been unpacked
        if candidate.is_file():
            return candidate
    raise ValueError(f"there is no {path}. {_WHERE}")


def check_file(path: Path) -> None:
    """Reads it, so that a fault of the file is not taken for a competitor's crash."""
    (_grid if path.parent.name == _OBOE else _tasks)(path)


def make(function: str) -> Problem:
    name, task = function.split("/")
    check_file(path := find_file(name))
    if name == _OBOE:
        return Problem(lambda trial: _look_up(path, int(task), trial))
    space = Space(SPACES[name])

    def objective(trial: Any) -> float:
        params = space.suggest(trial)
        if name in TIMED_SETS:
            trial.set_user_attr(SECONDS, _joined(path, int(task), "time", params))
        return _joined(path, int(task), "error", params)

    return Problem(objective, space=space)


@cache
def _tasks(path: Path) -> list[Any]:
    from benchmarks.problems.recorded_files import read_runs

    name = path.parent.name
    runs = read_runs(path, columns_of(name), SPACES[name])
    tasks = [rows for _, rows in runs.groupby("task")]
    if len(tasks) != SETS[name][0]:
        raise ValueError(f"{path} has {len(tasks)} tasks, not {SETS[name][0]}. {_WHERE}")
    return tasks


def errors(function: str, columns: Columns) -> Floats:
    """Those of many configurations at once. Not for OBOE."""
    name, task = function.split("/")
    x = [columns[p.name] if p.choices else [*map(p.to_unit, columns[p.name])] for p in SPACES[name]]
    return np.exp(_forest(find_file(name), int(task), "error").predict(np.array(x).T)) - _OFFSET


def _features(path: Path, params: dict[str, Any]) -> list[float]:
    return [
        p.choices.index(params[p.name]) if p.choices else p.to_unit(params[p.name])
        for p in SPACES[path.parent.name]
    ]


@lru_cache(maxsize=64)
def _forest(path: Path, task: int, column: str) -> Any:
    from sklearn.ensemble import ExtraTreesRegressor

    runs = _tasks(path)[task]
    x = [_features(path, run) for run in runs.to_dict("records")]
    return ExtraTreesRegressor(_TREES, random_state=0).fit(x, np.log(runs[column] + _OFFSET))


def _joined(path: Path, task: int, column: str, params: dict[str, Any]) -> float:
    x = np.array([_features(path, params)], np.float32)
    logs = [tree.tree_.predict(x).item() for tree in _forest(path, task, column).estimators_]
    return float(np.exp(np.mean(logs)) - _OFFSET)


@cache
def _grid(path: Path) -> tuple[dict[str, Any], dict[str, dict[int, dict[str, Any]]]]:
    """The arrays, and each family's settings by their column in those."""
    from benchmarks.problems.recorded_files import read_grid

    arrays = read_grid(path)
    families: dict[str, dict[int, dict[str, Any]]] = {}
    for column, text in enumerate(arrays["configs"]):
        config = json.loads(text)
        families.setdefault(config["algorithm"], {})[column] = config["hyperparameters"]
    return arrays, families


def _look_up(path: Path, task: int, trial: Any) -> float:
    arrays, families = _grid(path)
    family = trial.suggest_categorical("family", list(families))
    cells, wanted = families[family], {}
    for name in next(iter(cells.values())):
        levels, key = list(dict.fromkeys(cell[name] for cell in cells.values())), f"{family}.{name}"
        if all(isinstance(level, (int, float)) for level in levels):
            wanted[name] = sorted(levels)[trial.suggest_int(key, 0, len(levels) - 1)]
        else:
            wanted[name] = trial.suggest_categorical(key, levels)
    column = next(column for column, cell in cells.items() if cell == wanted)
    trial.set_user_attr(SECONDS, float(arrays["time"][task, column]))
    return float(arrays["error"][task, column])
