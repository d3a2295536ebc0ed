"""The picture of a summary. Only this module needs matplotlib."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from tadpso_adapters.core.analysis.ties import LEVEL
from tadpso_adapters.reporting.facts import Facts, Objective
from tadpso_adapters.reporting.labels import label, setting

_COLUMNS, _MOST_BARS, _LONGEST = 3, 12, 28
_WIDTH, _ROW_HEIGHT = 10.0, 2.9  # inches
_LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # a name is never a formula


def draw(facts: Facts, figure: Figure) -> None:
    """For each objective a row with its progress and importances, and then its effects."""
    heights = [1 + math.ceil(len(objective.curves) / _COLUMNS) for objective in facts.objectives]
    figure.set_size_inches(_WIDTH, _ROW_HEIGHT * sum(heights))
    figure.set_layout_engine("constrained")
    # Each row is laid out alone, so that long names in one leave no gap in another.
    rows = iter(figure.subfigures(sum(heights), 1, squeeze=False)[:, 0])
    for objective in facts.objectives:
        name = label(objective.name, _LONGEST) if len(heights) > 1 else "value"
        left, right = next(rows).subplots(1, 2, width_ratios=(2, 1))
        _progress(left, objective, name)
        _importances(right, objective)
        first = None
        for index, parameter in enumerate(objective.curves):
            if not index % _COLUMNS:
                row = next(rows)
                grid = row.add_gridspec(1, min(len(objective.curves), _COLUMNS))
            axes = row.add_subplot(grid[index % _COLUMNS], sharey=first)
            _effect(axes, objective, parameter)
            axes.set_ylabel("" if index % _COLUMNS else f"mean {name}", **_LITERAL)
            first = first or axes


def _progress(axes: Axes, objective: Objective, name: str) -> None:
    axes.set(title="Best value over trials", xlabel="trial")
    axes.set_ylabel(name, **_LITERAL)
    if not objective.history:
        return _say(axes, "No feasible trial is complete")
    numbers, values = list(objective.history), np.array(list(objective.history.values()))
    values = values.clip(-1e300, 1e300)  # matplotlib's margins would overflow
    best = (np.maximum if objective.maximized else np.minimum).accumulate(values)
    axes.plot(numbers, values, ".", color="0.7", label="trial")
    axes.step(numbers, best, where="post", label="best so far")
    is_tied = np.isin(numbers, objective.tied)
    axes.plot(np.array(numbers)[is_tied], values[is_tied], ".", color="C1", label="tied with best")
    shown = [best[-1], np.quantile(values, 0.2 if objective.maximized else 0.8, method="nearest")]
    if objective.interval and objective.noise:
        axes.axhspan(*objective.interval, color="C1", alpha=0.2, label=f"to expect ({LEVEL:.0%})")
        shown += objective.interval
    if margin := (max(shown) - min(shown)) / 10:  # the worst trials would dwarf all else
        axes.set_ylim(min(shown) - margin, max(shown) + margin)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(fontsize="small", loc="lower right" if objective.maximized else "upper right")


def _importances(axes: Axes, objective: Objective) -> None:
    axes.set_title("Importance")
    if objective.obstacle:
        return _say(axes, "Nothing can be said yet")
    names = list(objective.importances)[:_MOST_BARS]
    axes.barh(range(len(names)), [objective.importances[name] for name in names])
    axes.set_yticks(range(len(names)), [label(name, _LONGEST) for name in names], **_LITERAL)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.invert_yaxis()


def _effect(axes: Axes, objective: Objective, name: Any) -> None:
    settings, values, scale = objective.curves[name]
    best, end = objective.best_params.get(name), objective.edges.get(name)
    if scale == "choices":
        choices = [setting(choice, _LONGEST // 2) for choice in settings]
        axes.plot(values, "o")
        axes.set_xticks(range(len(choices)), choices, rotation=45, ha="right", **_LITERAL)
        axes.set_xlim(-0.5, len(choices) - 0.5)
        best = settings.index(best) if name in objective.best_params and best in settings else None
    else:
        axes.plot(settings, values)
        axes.set_xscale(scale)
        if scale == "log" and settings[-1] < 100 * settings[0]:  # the usual labels would overlap
            ticks = [float(f"{tick:.2g}") for tick in np.geomspace(settings[0], settings[-1], 4)]
            axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
            axes.minorticks_off()
        elif scale == "linear" and isinstance(settings[0], int):
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    if isinstance(best, (int, float)):
        axes.axvline(best, color="C1", linestyle=":", label="best trial")
        axes.legend(fontsize="small")
    axes.set_xlabel(label(name, _LONGEST) + (f" (widen the {end} end)" if end else ""), **_LITERAL)


def _say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, ha="center", va="center", transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])
