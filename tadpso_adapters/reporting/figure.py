"""The picture of a summary. Only this module needs matplotlib."""

import math
from collections.abc import Callable
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from tadpso_adapters.core.analysis.regression import LEVEL
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract.ranking import are_penalties
from tadpso_adapters.reporting.facts import Curve, Facts, Objective
from tadpso_adapters.reporting.labels import distinct_labels, label, setting

_COLUMNS, _MOST_PANELS, _MOST_BARS, _MOST_CHOICES, _LONGEST = 3, 6, 12, 21, 28
_WIDTH, _ROW_HEIGHT, _LEGEND_HEIGHT = 10.0, 2.9, 0.7  # inches
_ROOM = 0.5  # for pruned trials beyond the worst complete one, as a share of the values' span
_DWARFING = 10  # as a ratio of two gaps to the best value
_LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # a name is never a formula
_STYLES: dict[str, dict[str, Any]] = {
    "complete": {"marker": ".", "color": "0.45"},
    "infeasible": {"marker": ".", "color": "0.45", "markerfacecolor": "none"},
    "pruned, as it stood": {"marker": "x", "color": "C3", "markersize": 4, "alpha": 0.7},
    "tied with the best": {"marker": ".", "color": "C1", "markersize": 8},
}


def draw(facts: Facts, figure: Figure) -> None:
    """For each objective a row with its progress and importances, and then its parameters."""
    shown = [_parameters_to_show(facts, objective) for objective in facts.objectives]
    heights = [1 + math.ceil(len(names) / _COLUMNS) for names in shown]
    figure.set_size_inches(_WIDTH, _ROW_HEIGHT * sum(heights) + _LEGEND_HEIGHT)
    figure.set_layout_engine("constrained")
    # Each row is laid out alone, so that long names in one leave no gap in another.
    ratios = [_ROW_HEIGHT] * sum(heights) + [_LEGEND_HEIGHT]
    rows = iter(figure.subfigures(len(ratios), 1, squeeze=False, height_ratios=ratios)[:, 0])
    for objective, parameters in zip(facts.objectives, shown, strict=True):
        is_named = len(heights) > 1 or facts.has_metric_names
        name = label(objective.name, _LONGEST) if is_named else "value"
        labels = distinct_labels({**objective.importances, **facts.scales}, _LONGEST)
        left, right = next(rows).subplots(1, 2, width_ratios=(2, 1))
        _progress(left, objective, name)
        _importances(right, objective, labels)
        first = None
        for index, parameter in enumerate(parameters):
            if not index % _COLUMNS:
                row = next(rows)
                grid = row.add_gridspec(1, min(len(parameters), _COLUMNS))
            axes = row.add_subplot(grid[index % _COLUMNS], sharey=first)
            curve = objective.curves.get(parameter) or Curve([], [], facts.scales[parameter])
            _along(axes, objective, parameter, curve)
            edge = objective.edges[parameter] if parameter in objective.ranges else None
            advice = f" (widen the {edge} end)" if edge else ""
            axes.set_xlabel(labels[parameter] + advice, **_LITERAL)
            axes.set_ylabel("" if index % _COLUMNS else name, **_LITERAL)
            first = first or axes
    marks = {
        text: mark
        for axes in figure.axes
        for mark, text in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if marks:
        next(rows).legend(marks.values(), marks, loc="center", ncols=4, frameon=False, fontsize=9)


def _parameters_to_show(facts: Facts, objective: Objective) -> list[Any]:
    """Where no effect is known, the trials are still worth a look."""
    names = {**objective.curves, **objective.edges}
    if objective.obstacle and objective.history:
        names |= facts.scales
    return [name for name in names if name in facts.scales | objective.curves][:_MOST_PANELS]


def _progress(axes: Axes, objective: Objective, name: str) -> None:
    axes.set(title="Best value over trials", xlabel="trial")
    axes.set_ylabel(name, **_LITERAL)
    if not objective.history:
        return _say(axes, "No feasible trial is complete")
    best_so_far = (np.maximum if objective.maximized else np.minimum).accumulate
    values = best_so_far(_within_view(objective, list(objective.history.values())))
    axes.step(list(objective.history), values, where="post", color="C2", label="best so far")
    _trials(axes, objective, {number: number for number in objective.history | objective.points})
    if failed := [number for number in objective.without_value if number not in objective.points]:
        _at_the_edge(axes, objective, failed, {"marker": "|", "color": "k", "label": "failed"})
    if objective.interval and objective.interval[0] < objective.interval[1]:
        axes.axhspan(*objective.interval, color="C1", alpha=0.2, label=f"to expect ({LEVEL:.0%})")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _trials(axes: Axes, objective: Objective, places: dict[int, Any]) -> None:
    """Each trial at its place. One that is off the scale, or has no value, stands at the edge."""
    values = {number: point.value for number, point in objective.points.items()} | objective.history
    tied = set(objective.tied)
    for kind, style in _STYLES.items():
        numbers = [number for number in places if _kind(objective, number, tied) == kind]
        x = np.array([places[number] for number in numbers], dtype=float)
        y = np.array([values[number] for number in numbers], dtype=float)
        is_shown = _within_view(objective, y) == y
        if is_shown.any():
            axes.plot(x[is_shown], y[is_shown], linestyle="none", label=kind, **style)
        if not is_shown.all():
            text = f"{kind.partition(',')[0]}, off the scale"
            arrow = {"marker": "v" if objective.maximized else "^", "markersize": 4, "label": text}
            _at_the_edge(axes, objective, x[~is_shown], style | arrow)


def _kind(objective: Objective, number: int, tied: set[int]) -> str:
    if number in objective.history:
        return "tied with the best" if number in tied else "complete"
    return "pruned, as it stood" if objective.points[number].is_pruned else "infeasible"


def _at_the_edge(axes: Axes, objective: Objective, x: Any, style: dict[str, Any]) -> None:
    heights = [0.02 if objective.maximized else 0.98] * len(x)
    axes.plot(x, heights, linestyle="none", transform=axes.get_xaxis_transform(), **style)


def _within_view(objective: Objective, values: Any) -> Floats:
    """Cut off at the worst value that a chart shows."""
    sign = -1 if objective.maximized else 1
    measured = (p.value for p in objective.points.values() if not p.is_pruned)
    losses = sign * np.array([*measured] or [*objective.history.values()], dtype=float)
    worst = _worst_to_show(losses.clip(-1e300, 1e300))
    reach = worst + _ROOM * (worst - max(losses.min(), -1e300))
    return sign * (sign * np.array(values, dtype=float)).clip(-1e300, reach)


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


def _along(axes: Axes, objective: Objective, name: Any, curve: Curve) -> None:
    """The trials along one parameter, and its effect if that is known."""
    settings = {n: p.params[name] for n, p in objective.points.items() if name in p.params}
    line = objective.lines.get(name)  # an edge is judged on this line, and not on the mean
    known = [*curve.settings, *(line.settings if line else ()), *settings.values()]
    is_choice = curve.scale == "choices"
    place = _label_choices(axes, known) if is_choice else _label_numbers(axes, known, curve.scale)
    _trials(axes, objective, {number: place(value) for number, value in settings.items()})
    if curve.settings:
        x, y = [*map(place, curve.settings)], _within_view(objective, curve.values)
        text = f"mean over the other parameters ({LEVEL:.0%})"
        axes.plot(x, y, "_" if is_choice else "-", color="C0", markersize=18, label=text)
        if curve.ends and is_choice:
            axes.vlines(
                x, *_within_view(objective, curve.ends), color="C0", linewidth=12, alpha=0.2
            )
        elif curve.ends:
            axes.fill_between(x, *_within_view(objective, curve.ends), color="C0", alpha=0.2)
    if line:
        x, y = [*map(place, line.settings)], _within_view(objective, line.values)
        axes.plot(x, y, "--", color="C1", label="other parameters as in the best")


def _label_choices(axes: Axes, known: list[Any]) -> Callable[[Any], float]:
    """Returns each choice's place. Choices may be unhashable, or equal like 1 and True."""
    choices = [*{repr(choice): choice for choice in known}.values()][:_MOST_CHOICES]
    with suppress(TypeError):
        choices = sorted(choices)
    texts = [setting(choice, _LONGEST // 2) for choice in choices]
    tilt: dict[str, Any] = (
        {"rotation": 45, "ha": "right"}
        if len(texts) * max(map(len, texts), default=0) > _LONGEST
        else {}
    )
    axes.set_xticks(range(len(texts)), texts, **tilt, **_LITERAL)
    axes.set_xlim(-0.5, len(texts) - 0.5)
    places = {repr(choice): place for place, choice in enumerate(choices)}
    return lambda choice: places.get(repr(choice), math.nan)


def _label_numbers(axes: Axes, known: list[Any], scale: str) -> Callable[[Any], float]:
    numbers: list[Any] = [value for value in known if isinstance(value, Real)] or [1.0]
    is_whole = all(isinstance(value, int) for value in numbers)
    low, high = min(map(float, numbers)), max(map(float, numbers))
    axes.set_xscale(scale)
    if scale == "log" and 0 < high < 100 * low:  # the usual labels would overlap
        places = np.geomspace(low, high, 4).tolist()
        ticks = [round(tick) if is_whole else float(f"{tick:.2g}") for tick in places]
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.minorticks_off()
    elif scale == "linear" and is_whole:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    return lambda value: float(value) if isinstance(value, Real) else math.nan


def _say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, ha="center", va="center", transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])
