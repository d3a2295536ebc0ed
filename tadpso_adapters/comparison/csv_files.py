"""Reads a CSV file, also after a spreadsheet has saved it."""

import csv
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd


def read_csv(path: Path, content: BinaryIO | None = None) -> pd.DataFrame:
    """The cells as stripped text, by line number, under the first line's names in lower case.

    Empty lines and columns are left out. ``content`` is read in place of the file, if given.
    """
    try:
        cells = pd.read_csv(
            content or path,
            sep=None,
            engine="python",
            encoding="utf-8-sig",
            header=None,
            dtype=str,
            keep_default_na=False,
            skip_blank_lines=False,
        )
    except UnicodeError:
        raise ValueError(f"{path} is not UTF-8 text. Save it as CSV UTF-8") from None
    except (ValueError, csv.Error, EOFError, OSError) as error:
        raise ValueError(
            f"{path} cannot be read as CSV, whose first line must name the columns: {error}"
        ) from None
    cells = cells.fillna("").map(str.strip).set_axis(cells.index + 1)
    is_filled = cells != ""
    cells = cells.loc[is_filled.any(axis=1), is_filled.any()]
    names = cells.iloc[0].str.lower().tolist() if len(cells) else []
    return cells.iloc[1:].set_axis(names, axis=1)


def read_numbers(path: Path, cells: pd.Series) -> pd.Series:
    values = pd.to_numeric(cells, errors="coerce")
    require_cells(path, cells, np.isfinite(values), "a number with a decimal point")
    return values


def require_cells(path: Path, cells: pd.Series, holds: pd.Series, wanted: str) -> None:
    """Names the first cell of a column of ``read_csv`` for which ``holds`` is false."""
    if not holds.all():
        line = holds.idxmin()
        found = repr(cells[line]) if cells[line] else "empty"
        raise ValueError(f"{path}, line {line}: {cells.name} is {found}, not {wanted}")
