"""Reads ``bounds``, ``integrality`` and ``x0`` as SciPy's users write them."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.basics.checks import numbers
from tadpso_adapters.core.space.coordinates import (
    Categorical,
    Coordinate,
    Range,
    Unbounded,
    read_bounds,
)
from tadpso_adapters.core.swarm import Swarm


def read_domain(
    bounds: Any, integrality: Any, x0: Any, *, clip: bool = False
) -> tuple[list[Coordinate], Floats]:
    """The coordinates, and the rows of ``x0``. With ``clip``, these are moved into the bounds."""
    given = None if x0 is None else np.atleast_2d(numbers("x0", x0))
    entries = _entries(bounds, given)
    starts = np.empty((0, len(entries))) if given is None else given
    if starts.shape[1:] != (len(entries),):
        raise ValueError(f"x0 must have {len(entries)} coordinates, not shape {np.shape(x0)}")
    if not np.isfinite(starts).all():
        raise ValueError("x0 must hold no NaN or infinity")
    first = starts[0] if len(starts) else np.zeros(len(entries))
    coordinates = read_bounds([_opened(*pair) for pair in zip(entries, first, strict=True)])
    for index in np.flatnonzero(_read_integrality(integrality, len(entries))).tolist():
        given_ends = _ends(coordinates[index])
        coordinates[index] = _integral(index, coordinates[index])
        column = starts[:, index]
        inside = (given_ends[0] <= column) & (column <= given_ends[1])
        nearest = np.rint(column).clip(*_ends(coordinates[index]))
        starts[:, index] = np.where(inside, nearest, column)
    if clip:
        starts = starts.clip(*np.array([_ends(coordinate) for coordinate in coordinates]).T)
    return coordinates, _snapped(coordinates, starts) if len(starts) else starts


def _entries(bounds: Any, starts: Floats | None) -> list[Any]:
    if bounds is None and starts is not None:
        return [(None, None)] * starts.shape[1]
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # scipy.optimize.Bounds
        pairs = list(np.broadcast(bounds.lb, bounds.ub))
        return pairs * starts.shape[1] if len(pairs) == 1 and starts is not None else pairs
    try:
        return list(bounds)
    except TypeError:
        raise TypeError(f"bounds must be a sequence of (low, high), not {bounds!r:.80}") from None


def _opened(entry: Any, start: float) -> Any:
    """A pair with an open side as ``Unbounded``. The core reads, or refuses, all else."""
    try:
        low, high = entry
        ends = [-math.inf if low is None else low, math.inf if high is None else high]
        low, high = numbers("bounds", ends).tolist()
    except (TypeError, ValueError):
        return entry
    if not (low < high and (math.isinf(low) or math.isinf(high))):
        return entry
    start = min(max(float(start), low), high)
    return Unbounded(start, max(abs(start), 1.0), low=low, high=high)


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
