"""The picture of a summary. Only this module needs matplotlib."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from tadpso_adapters.core.analysis.ties import LEVEL
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract.ranking import are_penalties
from tadpso_adapters.reporting.facts import Facts, Objective
from tadpso_adapters.reporting.labels import distinct_labels, label, setting

_COLUMNS, _MOST_BARS, _LONGEST = 3, 12, 28
_WIDTH, _ROW_HEIGHT = 10.0, 2.9  # inches
_DWARFING = 10  # as a ratio of two gaps to the best value
_LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # a name is never a formula


def draw(facts: Facts, figure: Figure) -> None:
    """For each objective a row with its progress and importances, and then its effects."""
    heights = [1 + math.ceil(len(objective.curves) / _COLUMNS) for objective in facts.objectives]
    figure.set_size_inches(_WIDTH, _ROW_HEIGHT * sum(heights))
    figure.set_layout_engine("constrained")
    # Each row is laid out alone, so that long names in one leave no gap in another.
    rows = iter(figure.subfigures(sum(heights), 1, squeeze=False)[:, 0])
    for objective in facts.objectives:
        is_named = len(heights) > 1 or facts.has_metric_names
        name = label(objective.name, _LONGEST) if is_named else "value"
        labels = distinct_labels(objective.importances, _LONGEST)
        left, right = next(rows).subplots(1, 2, width_ratios=(2, 1))
        _progress(left, objective, name)
        _importances(right, objective, labels)
        first = None
        for index, parameter in enumerate(objective.curves):
            if not index % _COLUMNS:
                row = next(rows)
                grid = row.add_gridspec(1, min(len(objective.curves), _COLUMNS))
            axes = row.add_subplot(grid[index % _COLUMNS], sharey=first)
            _effect(axes, objective, parameter, labels[parameter])
            axes.set_ylabel("" if index % _COLUMNS else f"mean {name}", **_LITERAL)
            first = first or axes


def _progress(axes: Axes, objective: Objective, name: str) -> None:
    axes.set(title="Best value over trials", xlabel="trial")
    axes.set_ylabel(name, **_LITERAL)
    if not objective.history:
        return _say(axes, "No feasible trial is complete")
    sign = -1 if objective.maximized else 1
    numbers = np.array(list(objective.history))
    losses = sign * np.array(list(objective.history.values())).clip(-1e300, 1e300)
    worst = _worst_to_show(losses)
    values = sign * np.minimum(losses, worst)
    is_shown = losses <= worst
    axes.plot(numbers[is_shown], values[is_shown], ".", color="0.7", label="trial")
    axes.step(
        numbers, sign * np.minimum.accumulate(sign * values), where="post", label="best so far"
    )
    is_tied = np.isin(numbers, objective.tied)
    axes.plot(numbers[is_tied], values[is_tied], ".", color="C1", label="tied with best")
    if not is_shown.all():
        marker = "v" if objective.maximized else "^"
        axes.plot(numbers[~is_shown], values[~is_shown], marker, color="0.5", label="worse still")
    if others := objective.without_value:
        height = [0.02 if objective.maximized else 0.98] * len(others)
        style: dict[str, Any] = {"color": "C3", "transform": axes.get_xaxis_transform()}
        axes.plot(others, height, "|", label="pruned, failed or infeasible", **style)
    if objective.interval and objective.interval[0] < objective.interval[1]:
        axes.axhspan(*objective.interval, color="C1", alpha=0.2, label=f"to expect ({LEVEL:.0%})")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(fontsize="small", loc="best")


def _worst_to_show(losses: Floats) -> float:
    """A few trials would dwarf all else. The first is shown unless it is a mere penalty."""
    is_real = ~are_penalties(losses[:, None])[:, 0]
    gaps = losses[is_real] - losses.min()
    farthest = max(_DWARFING * np.quantile(gaps, 0.75, method="lower"), gaps[0] * is_real[0])
    return float(losses[is_real][gaps <= (farthest or np.inf)].max())


def _importances(axes: Axes, objective: Objective, labels: dict[Any, str]) -> None:
    axes.set_title("Importance")
    if objective.obstacle:
        return _say(axes, "Nothing can be said yet")
    names = [name for name in objective.importances if name not in objective.unvaried][:_MOST_BARS]
    axes.barh(range(len(names)), [objective.importances[name] for name in names])
    axes.set_yticks(range(len(names)), [labels[name] for name in names], **_LITERAL)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.invert_yaxis()


def _effect(axes: Axes, objective: Objective, name: Any, title: str) -> None:
    settings, values, scale = objective.curves[name]
    best = objective.best_params.get(name)
    if scale == "choices":
        choices = [setting(choice, _LONGEST // 2) for choice in settings]
        axes.plot(values, "o")
        axes.set_xticks(range(len(choices)), choices, rotation=45, ha="right", **_LITERAL)
        axes.set_xlim(-0.5, len(choices) - 0.5)
        best = settings.index(best) if name in objective.best_params and best in settings else None
    else:
        axes.plot(settings, values, label="mean over the others")
        axes.set_xscale(scale)
        if scale == "log" and settings[-1] < 100 * settings[0]:  # the usual labels would overlap
            places = np.geomspace(settings[0], settings[-1], 4).tolist()
            is_whole = isinstance(settings[0], int)
            ticks = [round(tick) if is_whole else float(f"{tick:.2g}") for tick in places]
            axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
            axes.minorticks_off()
        elif scale == "linear" and isinstance(settings[0], int):
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    if line := objective.lines.get(name):  # an edge is judged on this line, and not on the mean
        pairs = [
            pair
            for pair in zip(*line[:2], strict=True)
            if scale != "choices" or pair[0] in settings
        ]
        places = [settings.index(at) if scale == "choices" else at for at, _ in pairs]
        axes.plot(
            places, [value for _, value in pairs], "--", color="C1", label="others as in the best"
        )
    if isinstance(best, (int, float)):
        axes.axvline(best, color="C1", linestyle=":", label="best trial")
        axes.legend(fontsize="small")
    advice = f" (widen the {objective.edges[name]} end)" if name in objective.ranges else ""
    axes.set_xlabel(title + advice, **_LITERAL)


def _say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, ha="center", va="center", transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])
