"""Reads ``bounds``, ``integrality`` and ``x0`` as SciPy's users write them."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.basics.checks import number, numbers
from tadpso_adapters.core.space.coordinates import (
    WIDEST,
    Categorical,
    Coordinate,
    Range,
    Unbounded,
    check_dimension,
    list_bounds,
    read_bounds,
)
from tadpso_adapters.core.swarm import Swarm


def read_domain(
    bounds: Any, integrality: Any, x0: Any, sigma: Any = None, *, as_scipy: bool = False
) -> tuple[list[Coordinate], Floats]:
    """The coordinates, and the rows of ``x0``.

    With ``as_scipy``, a single pair serves every coordinate, and ``x0`` is moved into the bounds.
    """
    given = None if x0 is None else np.atleast_2d(numbers("x0", x0))
    entries = _entries(bounds, given, as_scipy)
    starts = np.empty((0, len(entries))) if given is None else given
    if starts.shape[1:] != (len(entries),):
        raise ValueError(
            f"x0 must have {len(entries)} coordinates, as bounds has, not shape {starts.shape}"
        )
    if not np.isfinite(starts).all():
        raise ValueError("x0 must hold no NaN or infinity")
    first = starts[0] if len(starts) else np.zeros(len(entries))
    spreads = _read_spreads(sigma, len(entries))
    coordinates = read_bounds(list(map(_opened, entries, first, spreads)))
    for index in np.flatnonzero(_read_integrality(integrality, len(entries))).tolist():
        given_ends = _ends(coordinates[index])
        coordinates[index] = _integral(index, coordinates[index])
        column = starts[:, index]
        inside = (given_ends[0] <= column) & (column <= given_ends[1])
        nearest = np.rint(column).clip(*_ends(coordinates[index]))
        starts[:, index] = np.where(inside, nearest, column)
    if as_scipy:
        starts = starts.clip(*np.array([_ends(coordinate) for coordinate in coordinates]).T)
    return coordinates, _snapped(coordinates, starts) if len(starts) else starts


def _entries(bounds: Any, starts: Floats | None, repeat: bool) -> list[Any]:
    if starts is None:
        return list_bounds(bounds)
    check_dimension(starts.shape[1], "x0")
    entries = [(None, None)] if bounds is None else list_bounds(bounds)
    is_for_all = len(entries) == 1 and (repeat or bounds is None or hasattr(bounds, "lb"))
    return entries * starts.shape[1] if is_for_all else entries


def _read_spreads(sigma: Any, dimension: int) -> list[float]:
    """Zero where ``sigma`` gives none. The swarm refuses one that cannot be used."""
    given = numbers("sigma", 0 if sigma is None else sigma)
    if given.shape not in ((), (dimension,)):
        return [0.0] * dimension
    return np.broadcast_to(np.where((given > 0) & (given < np.inf), given, 0), dimension).tolist()


def _opened(entry: Any, start: float, spread: float) -> Any:
    """A pair with an open side as ``Unbounded``. The core reads, or refuses, all else.

    A large start shows the scale. A tiny one mostly means "about zero" or "positive", and steps
    that are too large shrink far sooner than tiny ones grow.
    """
    try:
        low, high = entry
        low = -math.inf if low is None else number("bounds", low)
        high = math.inf if high is None else number("bounds", high)
    except (TypeError, ValueError):
        return entry
    if not high - low > WIDEST:  # the largest float stands for infinity too
        return entry
    start = min(max(float(start), low), high)
    return Unbounded(start, spread or max(abs(start), 1.0), low=low, high=high)


def _read_integrality(integrality: Any, dimension: int) -> Mask:
    flags = numbers("integrality", False if integrality is None else integrality)
    if flags.shape not in ((), (1,), (dimension,)) or not np.isin(flags, (0, 1)).all():
        raise ValueError(
            f"integrality must be true or false for each of {dimension} coordinates, "
            f"not {integrality!r:.80}"
        )
    return np.broadcast_to(flags != 0, dimension)


def _integral(index: int, coordinate: Coordinate) -> Coordinate:
    if isinstance(coordinate, Categorical):
        return coordinate
    if coordinate.step:
        if coordinate.step % 1 or (isinstance(coordinate, Range) and coordinate.low % 1):
            raise ValueError(f"integrality: the steps of bounds[{index}] are not integers")
        return coordinate
    low, high = float(np.ceil(coordinate.low)), float(np.floor(coordinate.high))
    if low > high:
        raise ValueError(f"integrality: bounds[{index}] holds no integer")
    if isinstance(coordinate, Range):
        return replace(coordinate, low=low, high=high, step=1)
    if low == high:
        return Range(low, high)
    start = min(max(coordinate.start, low), high)
    return replace(coordinate, start=start, low=low, high=high, step=1)


def _ends(coordinate: Coordinate) -> tuple[float, float]:
    if isinstance(coordinate, Categorical):
        return 0, coordinate.count - 1
    return coordinate.low, coordinate.high


def _snapped(coordinates: list[Coordinate], starts: Floats) -> Floats:
    try:  # the real swarm needs the checked x0, so the smallest one does the checking
        points = Swarm(coordinates, algorithm="PSO-G", preset="paper", size=2).snap(starts)
    except ValueError as error:
        raise ValueError(f"x0: {error}") from None
    if not np.allclose(points, starts, rtol=1e-9, atol=1e-12):
        raise ValueError("x0 must lie on the steps of any stepped coordinate")
    return points
