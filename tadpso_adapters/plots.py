"""Pictures of a run of ``tadpso_adapters.minimize``. They need matplotlib once drawn."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import number, whole_number
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.trace import Trace

if TYPE_CHECKING:
    from matplotlib.animation import FuncAnimation
    from matplotlib.axes import Axes

__all__ = ["animate", "plot_convergence", "plot_diversity"]

_STYLES = {"main": ("tab:blue", "o"), "auxiliary": ("tab:orange", "^")}  # colour and marker
_GRID = 80  # points along each side of the contours
_WIDE_RANGE = 100  # the ratio of values beyond which an axis is logarithmic
_FINEST = 1e-200  # of the largest value; matplotlib overflows on a symlog axis of more decades


def plot_convergence(result: Result, ax: "Axes | None" = None, **line: Any) -> "Axes":
    """The best value so far, over the evaluations.

    Args:
        result: Of a run with one objective. It needs no trace.
        ax: Where to draw. By default, on a new figure.
        **line: Options of the line, such as ``label`` and ``color``.

    Returns:
        The axes. Their scale is logarithmic where the values span a wide range, as far as that
        hides no value of any line on them.

    Examples:
        >>> from tadpso_adapters import minimize
        >>> from tadpso_adapters.plots import plot_convergence
        >>> result = minimize(lambda x: x @ x, [(-5, 5)] * 2, budget=30, seed=0)
        >>> plot_convergence(result, label="default").get_xlabel()
        'evaluations'
    """
    if not len(_checked(result).history):
        cause = "has several objectives" if result.front else "found no usable value"
        raise ValueError(f"there is no best value to draw: the run {cause}")
    counts, values = np.vstack([result.history, [result.nfev, result.history[-1, 1]]]).T
    ax = _axes(ax)
    ax.plot(counts, values, drawstyle="steps-post", **line)
    ax.set(xlabel="evaluations", ylabel="best value")
    _fit_scale(ax)
    if "label" in line:
        ax.legend()
    return ax


def plot_diversity(result: Result, ax: "Axes | None" = None) -> "Axes":
    """Each population's diversity, and as a dashed line its size, over the evaluations.

    Diversity is the particles' mean distance from their centre, in the coordinates of ``bounds``.

    Args:
        result: Of a run with ``trace=True``.
        ax: Where to draw. By default, on a new figure.

    Returns:
        The axes of the diversity. The sizes are on a twin of it.

    Examples:
        >>> from tadpso_adapters import minimize
        >>> from tadpso_adapters.plots import plot_diversity
        >>> how = {"preset": "paper", "budget": 500, "trace": True, "seed": 0}
        >>> ax = plot_diversity(minimize(lambda x: x @ x, [(-5, 5)] * 2, **how))
        >>> [line.get_label() for line in ax.lines]
        ['main', 'auxiliary']
    """
    trace = _trace_of(result)
    ax = _axes(ax)
    sizes: Any = ax.twinx()
    counts = [snapshot.nfev for snapshot in trace]
    for name, (colour, _) in _STYLES.items():
        members = [snapshot.x[snapshot.population == name] for snapshot in trace]
        if any(map(len, members)):
            ax.plot(counts, [_diversity(x) for x in members], color=colour, label=name)
            sizes.plot(counts, [len(x) for x in members], "--", color=colour, alpha=0.6)
    ax.set(xlabel="evaluations", ylabel="mean distance from the centre")
    _fit_scale(ax)
    sizes.set(ylabel="particles (dashed)", ylim=(0, None))
    ax.legend()
    return ax


def animate(
    result: Result,
    func: Callable[[Floats], Any] | None = None,
    *,
    coordinates: Sequence[int] = (0, 1),
    ax: "Axes | None" = None,
    interval: float = 100,
) -> "FuncAnimation":
    """The particles on two coordinates, with a frame for each snapshot.

    Args:
        result: Of a run with ``trace=True``.
        func: In two dimensions, a function of one point whose contours lie behind the particles.
            It is called 6,400 times.
        coordinates: The two to show, by their indices.
        ax: Where to draw. By default, on a new figure.
        interval: The milliseconds between two frames.

    Returns:
        A matplotlib animation. It plays in a notebook, and ``save("swarm.gif")`` writes it.

    Examples:
        >>> from tadpso_adapters import minimize
        >>> from tadpso_adapters.plots import animate
        >>> how = {"preset": "paper", "budget": 100, "trace": True, "seed": 0}
        >>> result = minimize(lambda x: x @ x, [(-5, 5)] * 2, **how)
        >>> "<img" in animate(result, lambda x: x @ x).to_jshtml()
        True
    """
    trace = _trace_of(result)
    dimension = result.swarm.dimension
    pair = [whole_number("coordinates", index, 0, dimension - 1) for index in coordinates]
    if len(set(pair)) != 2 or len(pair) != 2:
        raise ValueError(f"coordinates must be two different indices, not {coordinates!r}")
    if func is not None and dimension != 2:
        raise ValueError(f"contours need two dimensions, not {dimension}: leave func out")
    axes = _axes(ax)
    # Personal bests are always within the bounds, where func can be called.
    seen = np.vstack([snapshot.best_x for snapshot in trace])
    low = seen.min(axis=0)
    high = seen.max(axis=0)
    if func is not None:
        _draw_contours(axes, func, low, high, pair)
    dots = {
        name: axes.scatter([], [], color=colour, marker=marker, label=name)
        for name, (colour, marker) in _STYLES.items()
        if name in trace[0].population
    }
    axes.update_datalim([low[pair], high[pair]])
    axes.autoscale_view()
    axes.set(xlabel=f"x[{pair[0]}]", ylabel=f"x[{pair[1]}]", autoscale_on=False)
    axes.legend(loc="upper right")

    def draw(frame: int) -> list[Any]:
        snapshot = trace[frame]
        for name, scatter in dots.items():
            scatter.set_offsets(snapshot.x[snapshot.population == name][:, pair])
        axes.set_title(f"{snapshot.nfev:,} evaluations, {len(snapshot)} particles")
        return list(dots.values())

    from matplotlib.animation import FuncAnimation

    figure = axes.figure.canvas.figure  # the whole figure, where the axes are on a subfigure
    animation: Any = FuncAnimation(figure, draw, len(trace), interval=interval)
    animation._repr_html_ = animation.to_jshtml  # matplotlib's own default is to show nothing
    return animation


def _fit_scale(ax: "Axes") -> None:
    """Goes by every line on the axes, since a log scale hides zero and all that is below it."""
    values = np.concatenate([np.asarray(line.get_ydata(orig=False)) for line in ax.lines])
    values = values[np.isfinite(values)]
    positive = values[values > 0]
    is_wide = len(positive) > 0 and positive.max() / _WIDE_RANGE > positive.min()
    if len(positive) == len(values):
        if is_wide:
            ax.set_yscale("log")
    elif is_wide and values.min() == 0:
        # Linear from zero to the least other value, over a tenth of the decades above it.
        least = max(positive.min(), positive.max() * _FINEST)
        decades = np.log10(positive.max() / least)
        ax.set_yscale("symlog", linthresh=least, linscale=max(decades / 10, 1))
    else:
        ax.set_yscale("linear")
    ax.autoscale_view()


def _draw_contours(
    ax: "Axes", func: Callable[[Floats], Any], low: Floats, high: Floats, pair: list[int]
) -> None:
    grid = np.stack(np.meshgrid(*np.linspace(low, high, _GRID).T), axis=-1)
    values = [number("the result of func", func(point)) for point in grid.reshape(-1, 2)]
    heights = np.ma.masked_invalid(values).reshape(_GRID, _GRID)
    # Levels by quantile show the valleys of a steep function too.
    if (
        heights.count()
        and len(levels := np.unique(np.quantile(heights.compressed(), np.linspace(0, 1, 13)))) > 1
    ):
        shades = [str(1 - 0.5 * index / len(levels)) for index in range(len(levels))]
        ax.contourf(grid[..., pair[0]], grid[..., pair[1]], heights, levels, colors=shades)


def _diversity(x: Floats) -> float:
    return float(np.linalg.norm(x - x.mean(axis=0), axis=1).mean()) if len(x) > 1 else np.nan


def _checked(result: Any) -> Result:
    if not isinstance(result, Result):
        raise TypeError(f"result must come from minimize, not be {result!r:.80}")
    return result


def _trace_of(result: Result) -> Trace:
    if not (trace := _checked(result).trace):
        raise ValueError("this picture needs a run with trace=True and preset='paper'")
    return trace


def _axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("pictures need matplotlib: pip install matplotlib") from error
    return pyplot.subplots(layout="constrained")[1]
