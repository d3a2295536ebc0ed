"""The picture of each competitor's best value over the evaluations."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tadpso_adapters.comparison.meter import CHECKPOINTS, ERROR_FLOOR
from tadpso_adapters.comparison.problems import CUSTOM
from tadpso_adapters.suite.functions import TITLES

_FAILED = 1e300  # in place of infinity, beside which a quantile cannot be interpolated
_WIDE_RANGE = 100  # the ratio of values beyond which an axis is logarithmic
_COLUMNS = 5


def draw_convergence(
    figure: Figure, panels: Mapping[str, pd.DataFrame], styles: Mapping[str, dict[str, Any]]
) -> Figure:
    """``panels`` has each problem's scored runs, and ``styles`` each competitor's line."""
    columns = min(len(panels), _COLUMNS, max(3, math.ceil(len(panels) / 2)))
    rows = math.ceil(len(panels) / columns)
    figure.set_size_inches(max(2.5 * columns, 4.5) + 2, max(2.1 * rows, 3) + 0.6)
    figure.set_layout_engine("constrained")
    for index, (title, runs) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(rows, columns, index, xscale="log")
        usual_name = "" if runs.suite.iloc[0] == CUSTOM else f"\n{TITLES[runs.function.iloc[0]]}"
        axes.set_title(title + usual_name, fontsize="medium", parse_math=False)
        _draw_panel(axes, runs, styles)
    figure.supxlabel("evaluations")
    figure.supylabel("best value: median and quartiles")
    legend = figure.legend(axes.lines, list(styles), loc="outside right upper")
    for text in legend.get_texts():
        text.set_parse_math(False)  # a dollar sign in a name is no formula
    return figure


def _draw_panel(axes: Axes, runs: pd.DataFrame, styles: Mapping[str, dict[str, Any]]) -> None:
    budget = runs.budget.iloc[0]
    # Older files lack the earliest checkpoints.
    steps = [n for n in CHECKPOINTS if n < budget and runs[f"at_{n}"].notna().all()]
    curves = runs[[*(f"at_{n}" for n in steps), "error"]]
    if runs.suite.iloc[0] != CUSTOM:
        curves = curves.clip(lower=ERROR_FLOOR)
    for name, style in styles.items():
        spread = curves[runs.algorithm == name].clip(upper=_FAILED).quantile([0.25, 0.5, 0.75])
        low, median, high = spread.mask(spread > _FAILED / 10).to_numpy()
        axes.plot([*steps, budget], median, linewidth=1.4, marker="" if steps else "o", **style)
        axes.fill_between([*steps, budget], low, high, color=style["color"], alpha=0.13, lw=0)
    _choose_scale(axes, curves.to_numpy().ravel())
    if budget < _WIDE_RANGE:  # the powers of ten would give a single tick
        axes.set_xticks(ticks := [*steps[::2], budget], map(str, ticks))
    axes.tick_params(labelsize=8)
    axes.minorticks_off()


def _choose_scale(axes: Axes, values: Any) -> None:
    """Logarithmic over a wide range, without hiding a zero or a negative value."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes) or sizes.max() < _WIDE_RANGE * sizes.min():
        return
    if values.min() > 0:
        axes.set_yscale("log")
    else:
        axes.set_yscale("symlog", linthresh=max(sizes.min(), abs(values.min())))
