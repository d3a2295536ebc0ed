"""The report's pictures. An algorithm has one colour in all of them."""

import math
import zlib
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from benchmarks.problems.problem import Floats
from benchmarks.report.data import Group
from tadpso_adapters.comparison.convergence import draw_convergence
from tadpso_adapters.comparison.meter import ERROR_FLOOR

# Names that share a colour are one algorithm under different frameworks, or never meet.
_COLOURS = {
    "#000000": ("auto", "TADPSO"),
    "#d62728": ("TAD-PSO", "PaperTADPSO", "auto[sources=studies]", "auto[cost=seconds]"),
    "#1f77b4": ("PSO-G", "PSOG", "auto[sources=enqueued]", "BlendSearch"),
    "#8ec1e8": ("PSO-L", "PSOL", "BlendSearch[low_cost_start=False]"),
    "#2ca02c": ("CLPSO",),
    "#ff7f0e": ("HPSO-TVAC", "HPSOTVAC"),
    "#7b3fb3": ("OLPSO-G", "OLPSOG"),
    "#c5a3e0": ("OLPSO-L", "OLPSOL"),
    "#e6339b": ("TPE", "NGOpt"),
    "#00a5a5": ("CMA-ES", "CMA", "IPOP-CMA-ES", "NSGA-II", "CMA-ES[sources=trials]"),
    "#8c564b": ("GP", "TwoPointsDE", "DE", "SADE", "PSO-G[random_factor=coordinate]"),
    "#b5b000": ("QMC", "OnePlusOne", "SciPy-DE", "PSO-L[random_factor=coordinate]"),
    "#14532d": ("RealSpacePSO", "SMAC3"),
    "#999999": ("Random", "RandomSearch"),
}
_DASHES = {"optuna": "--", "nevergrad": ":"}
_AS_TEXT: Any = {"text.parse_math": False}  # a dollar sign in a name is no formula


def colour(algorithm: str) -> Any:
    name = algorithm.removeprefix("optuna:").removeprefix("nevergrad:")
    known = (value for value, names in _COLOURS.items() if name in names)
    return next(known, mpl.colormaps["turbo"](zlib.crc32(name.encode()) % 256))


def convergence(group: Group) -> Figure:
    names = sorted(set(group.runs.algorithm))
    mixed = len({name.rpartition(":")[0] for name in names}) > 1
    dashes = {name: _DASHES.get(name.partition(":")[0], "-") if mixed else "-" for name in names}
    styles = {name: {"color": colour(name), "linestyle": dashes[name]} for name in names}
    panels = {name: group.runs[group.runs.function == name] for name in group.functions}
    return draw_convergence(Figure(), panels, styles)


def critical_differences(ranks: pd.Series, difference: float) -> Figure:
    """Mean ranks on a line. Bars join the algorithms that the test cannot tell apart."""
    ranks = ranks.sort_values()
    values, count = ranks.to_numpy(), len(ranks)
    reach = [int(np.searchsorted(values, value + difference, "right")) - 1 for value in values]
    cliques = [(i, j) for i, j in enumerate(reach) if j > i and (i == 0 or j > reach[i - 1])]
    first, half = 0.4 * len(cliques) + 0.9, math.ceil(count / 2)
    figure = Figure(figsize=(9, 1.1 + 0.3 * (first + half)), layout="constrained")
    axes = figure.add_subplot(xlim=(0.8, count + 0.2), ylim=(first + half - 0.5, 0), yticks=[])
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    axes.xaxis.tick_top()
    axes.set_xticks(range(1, count + 1))
    axes.set_title(f"mean rank (critical difference {difference:.2f})", fontsize=10)
    for place, (name, rank) in enumerate(ranks.items()):
        left = place < half
        depth, edge = first + min(place, count - 1 - place), 0.8 if left else count + 0.2
        axes.plot([rank, rank, edge], [0, depth, depth], color=colour(name), linewidth=1.6)
        label, side = f" {name} ({rank:.2f}) ", "right" if left else "left"
        axes.text(edge, depth, label, ha=side, va="center", parse_math=False)
    for level, (i, j) in enumerate(cliques, start=1):
        axes.plot(values[[i, j]], [0.4 * level] * 2, color="#444444", linewidth=4)
    return figure


def win_shares(shares: pd.DataFrame, control: str) -> Figure:
    """``shares`` has one row for each rival and one column for each number of evaluations."""
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.add_subplot(xscale="log", ylim=(0, 103), xlabel="trials", ylabel="% of cases")
    axes.axhline(50, color="#cccccc", linewidth=1)
    axes.set_xticks(shares.columns, [f"{n:,}" for n in shares.columns])
    axes.minorticks_off()
    for rival, row in shares.iterrows():
        axes.plot(row.index, 100 * row, "o-", color=colour(rival), label=f"against {rival}")
    with mpl.rc_context(_AS_TEXT):
        axes.set_title(f"BBOB cases won by {control}")
        axes.legend(loc="lower left", ncols=2)
    return figure


def regrets(panels: list[tuple[str, pd.DataFrame]], unit: str = "trials") -> Figure:
    """Each table has a row for each number of trials, and a column for each competitor."""
    figure, grid = _panels([title for title, _ in panels])
    for axes, (_, means) in zip(grid, panels, strict=True):
        axes.set(xscale="log", yscale="log")
        for name, curve in means.clip(lower=ERROR_FLOOR).items():
            axes.plot(curve, ".-", color=colour(name), label=name)
        ticks = [n for n in means.index if str(n)[0] in "13" or n == means.index[0]]
        axes.set_xticks(ticks, [f"{n:,}" for n in ticks])
        axes.xaxis.set_minor_formatter("")
    figure.supxlabel(unit)
    figure.supylabel("mean regret")
    return _with_legend(figure)


def fronts(panels: list[tuple[str, dict[str, Floats]]]) -> Figure:
    figure, grid = _panels([title for title, _ in panels])
    for axes, (_, found) in zip(grid, panels, strict=True):
        for name, points in sorted(found.items(), reverse=True):
            style = {"drawstyle": "steps-post", "linewidth": 0.8, "markersize": 4}
            axes.plot(*points.T, ".-", color=colour(name), label=name, **style)
    figure.supxlabel("first objective (in tuning, the error)")
    figure.supylabel("second objective (log cost)")
    return _with_legend(figure)


def _panels(titles: list[str]) -> tuple[Figure, list[Any]]:
    columns = min(3, len(titles))
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(3.2 * columns + 0.4, 2.4 * rows + 0.4), layout="constrained")
    grid = [figure.add_subplot(rows, columns, index + 1) for index in range(len(titles))]
    for axes, title in zip(grid, titles, strict=True):
        axes.set_title(title, fontsize=9)
        axes.tick_params(labelsize=8, which="both")
    return figure, grid


def _with_legend(figure: Figure) -> Figure:
    """One for all panels, and above them, where it hides no curve."""
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    with mpl.rc_context(_AS_TEXT):
        columns = min(len(figure.axes), 3)
        figure.legend(handles=[*lines.values()], loc="outside upper center", ncols=columns)
    return figure
