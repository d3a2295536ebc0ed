"""The speed plan's file, in which a new figure replaces only its own older one, and its report."""

from pathlib import Path

import pandas as pd

from benchmarks.report import document
from benchmarks.speed.timing import Figure
from tadpso_adapters.comparison.csv_files import read_csv, read_numbers, require_cells
from tadpso_adapters.core.basics.files import write_whole

_FORMAT = 1
_COLUMNS = [*Figure._fields, "format", "packages"]
_KEY = ["group", "subject", "baseline", "unit"]
_VALUES = ["value", "baseline_value"]


def read_figures(path: Path) -> pd.DataFrame:
    if not path.exists() or not path.stat().st_size:
        return pd.DataFrame(columns=_COLUMNS)
    figures = read_csv(path)
    if sorted(figures.columns) != sorted(_COLUMNS):
        names = ", ".join(_COLUMNS)
        raise ValueError(f"{path} is not a file of the speed plan, whose first line names {names}")
    for name, cells in figures.items():
        require_cells(path, cells, cells != "", f"the figure's {name}")
    formats = figures["format"]
    require_cells(path, formats, read_numbers(path, formats) == _FORMAT, str(_FORMAT))
    values = {name: read_numbers(path, figures[name]).astype(float) for name in _VALUES}
    return figures.assign(**values, format=_FORMAT)[_COLUMNS].reset_index(drop=True)


def save_figure(path: Path, figure: Figure, packages: str) -> None:
    rows = read_figures(path).to_dict("records")
    rows.append(figure._asdict() | {"format": _FORMAT, "packages": packages})
    latest = {tuple(row[name] for name in _KEY): row for row in rows}
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, pd.DataFrame(latest.values()).to_csv(index=False, float_format="%.4g"))


def write_report(results: Path, folder: Path) -> Path:
    figures = read_figures(results)
    if figures.empty:
        raise ValueError(f"{results} holds no results")
    blocks: list[document.Block] = [
        "Each figure and its baseline were measured side by side. Only their ratio carries over "
        "to other machines. Times are CPU times."
    ]
    for packages, part in figures.groupby("packages", sort=False):
        shown = part[list(Figure._fields)].assign(ratio=part.value / part.baseline_value)
        shown[_VALUES] = shown[_VALUES].map(lambda x: f"{x:,.0f}" if x >= 100 else f"{x:.3g}")
        shown["ratio"] = shown.ratio.map("{:.3g}".format)
        blocks += [
            f"Measured with {packages}.",
            shown.rename(columns={"baseline_value": "its value"}),
        ]
    return document.write(blocks, results.stem, folder)
