"""Reads the files of recorded runs, and names the cell of any fault."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import pandas as pd

from benchmarks.problems.space import Parameter
from tadpso_adapters.comparison.csv_files import read_csv, read_numbers, require_cells

_LAYOUT = "docs/arena.md has the layout"


def read_runs(path: Path, columns: list[str], parameters: Sequence[Parameter]) -> pd.DataFrame:
    """The columns are ``task``, the parameters, and measures such as ``error``."""
    cells = read_csv(path)
    if missing := [name for name in columns if name not in cells]:
        raise ValueError(f"{path}: its first line has no column {', '.join(missing)}. {_LAYOUT}")
    if twice := [name for name in columns if list(cells.columns).count(name) > 1]:
        raise ValueError(f"{path} has the column {twice[0]} twice")
    require_cells(path, cells["task"], cells["task"] != "", "a task's name")
    numbered = pd.to_numeric(cells["task"], errors="coerce")  # tasks are taken in their order
    runs = {"task": numbered if numbered.notna().all() else cells["task"]}
    runs |= {p.name: _values(path, cells[p.name], p) for p in parameters}
    for name in (name for name in columns if name not in runs):
        runs[name] = read_numbers(path, cells[name])
        require_cells(path, cells[name], runs[name] >= 0, "zero or more")
    return pd.DataFrame(runs)


def read_grid(path: Path) -> dict[str, Any]:
    try:
        with np.load(path) as file:
            arrays = {name: file[name] for name in ("configs", "error", "time")}
    except (ValueError, KeyError, EOFError, TypeError, BadZipFile) as error:
        raise ValueError(f"{path} is no npz file of configs, error and time: {error}") from None
    for name in "error", "time":
        if arrays[name].shape[1:] != arrays["configs"].shape or not np.isfinite(arrays[name]).all():
            raise ValueError(f"{path}: {name} needs a number for each task and model. {_LAYOUT}")
    return arrays


def _values(path: Path, cells: pd.Series, parameter: Parameter) -> pd.Series:
    if parameter.choices:
        values = cells.str.lower().map({choice.lower(): choice for choice in parameter.choices})
        require_cells(path, cells, values.notna(), f"one of {', '.join(parameter.choices)}")
        return values
    # A recorded run may lie just outside the range, but not by a factor such as a lost point gives.
    values, margin = read_numbers(path, cells), parameter.high - parameter.low
    is_near = values.between(
        0 if parameter.log else parameter.low - margin, parameter.high + margin, "right"
    )
    require_cells(path, cells, is_near, f"between {parameter.low:g} and {parameter.high:g}")
    return values
