"""The kinds of coordinate, and the reading of ``bounds``."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.checks import number, numbers, shown, whole_number

MAX_DIMENSION = 10_000
WIDEST = 1e300  # velocities are small multiples of the range, and must not overflow
_MOST_SPREAD = 1e250  # an unbounded search may travel 1e30 spreads
_MOST_CHOICES = 2**53  # beyond it, floats skip whole numbers
_REMOTE = 2000  # sigmas in a range, beyond which steps scaled to its width are too coarse


@dataclass(frozen=True)
class Range:
    """A coordinate that takes the numbers from ``low`` to ``high``, both included.

    Args:
        low: The least value. It must be finite, and positive on a log scale.
        high: The greatest value, at most 1e300 above ``low``. If they are equal, it is fixed.
        step: If given, the values are ``low``, ``low + step`` and so on, up to ``high``.
        log: Search the logarithm, so that each factor of ten gets the same attention.

    Raises:
        TypeError, ValueError: An argument is no number, or is out of its range.

    Notes:
        The pair ``(low, high)`` is short for ``Range(low, high)``. Points are float arrays, so
        an integer arrives as a whole float.

    Examples:
        >>> from tadpso_adapters import Range, Swarm
        >>> rate, width = Range(1e-5, 1, log=True), Range(16, 512, step=16)
        >>> Swarm([rate, width]).snap([0.5, 70]).round(6).tolist()
        [[0.5, 64.0]]
    """

    low: float
    high: float
    _: KW_ONLY
    step: float | None = None
    log: bool = False

    def __post_init__(self) -> None:
        _read_numbers(self, "low", "high")
        low, high = float(self.low), float(self.high)
        if not (math.isfinite(low) and math.isfinite(high)):
            raise ValueError(f"low and high must be finite, not ({low}, {high})")
        if low > high:
            raise ValueError(f"low must not exceed high, as it does in ({low}, {high})")
        if self.log and low <= 0:
            raise ValueError(f"low must be positive on a log scale, not {low}")
        if not self.log and high - low > WIDEST:
            raise ValueError(f"high - low must not exceed {WIDEST}, as in ({low}, {high})")
        _read_step(self)


@dataclass(frozen=True)
class Categorical:
    """A coordinate that takes one of ``count`` choices, given as 0 to ``count - 1``.

    Args:
        count: The number of choices, from 1 to 2**53.
        values: The number that each choice stands for, such as ``[16, 32, 64]``, in any order.
            The default then expects choices with close values to be alike. A point still holds
            the choice's index.

    Raises:
        TypeError, ValueError: ``count`` is no such whole number, or ``values`` are not so many
            different finite numbers.

    Notes:
        Without ``values`` the choices have no order.

    Examples:
        >>> from tadpso_adapters import Categorical, minimize
        >>> costs = [3.0, 1.0, 2.0]
        >>> minimize(lambda x: costs[int(x[0])], [Categorical(3)], budget=3, seed=0).x.tolist()
        [1.0]
    """

    count: int
    _: KW_ONLY
    values: Sequence[float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "count", whole_number("count", self.count, most=_MOST_CHOICES))
        if self.values is not None:
            values = numbers("values", self.values)
            is_usable = np.isfinite(values).all() and len(np.unique(values)) == self.count
            if values.shape != (self.count,) or not is_usable:
                raise ValueError(
                    f"values must be {self.count} different finite numbers, "
                    f"not {shown(self.values)}"
                )
            object.__setattr__(self, "values", tuple(values.tolist()))

    def __repr__(self) -> str:
        values = "" if self.values is None else f", values={self.values}"
        return f"Categorical(count={self.count}{values})"

    @classmethod
    def of(cls, choices: Sequence[Any]) -> "Categorical":
        """For a list of choices: with ``values`` if they are all numbers. Booleans are none."""
        are_numbers = all(isinstance(c, Real) and not isinstance(c, bool) for c in choices)
        with suppress(ValueError):  # some are equal, or not finite
            return cls(len(choices), values=choices if are_numbers else None)
        return cls(len(choices))


@dataclass(frozen=True)
class Unbounded:
    """A coordinate that is first sought within two ``spread`` of ``start``, and may go anywhere.

    Args:
        start: The centre of the first points. It must be finite, and within the limits.
        spread: The distance from ``start`` at which the optimum is expected, below 1e250.
        low: A limit that no value goes below.
        high: A limit that no value goes above.
        step: If given, the values are multiples of it.

    Raises:
        TypeError, ValueError: An argument is no number, or is out of its range.

    Notes:
        The search travels as far as that pays, up to 1e30 spreads. A fair ``spread`` saves
        evaluations.

    Examples:
        >>> from tadpso_adapters import Unbounded, minimize
        >>> positive = Unbounded(start=1, spread=1, low=0)
        >>> result = minimize(lambda x: (x[0] - 4) ** 2, [positive], budget=40, seed=0)
        >>> round(result.x[0])
        4
    """

    start: float = 0.0
    spread: float = 1.0
    _: KW_ONLY
    low: float = -math.inf
    high: float = math.inf
    step: float | None = None

    def __post_init__(self) -> None:
        _read_numbers(self, "start", "spread", "low", "high")
        if not (math.isfinite(self.start) and self.low <= self.start <= self.high):
            raise ValueError(f"start must be finite and between low and high, not {self.start}")
        if self.low == self.high:
            raise ValueError("low must be below high; a fixed coordinate is (value, value)")
        if not 0 < self.spread < _MOST_SPREAD:
            raise ValueError(f"spread must be positive and below 1e250, not {self.spread}")
        _read_step(self)


Coordinate = Range | Categorical | Unbounded


def _read_numbers(coordinate: Coordinate, *names: str) -> None:
    for name in names:
        given = getattr(coordinate, name)
        value = number(name, given)
        if type(given) is not int or math.isinf(value):
            object.__setattr__(coordinate, name, value)


def _read_step(coordinate: Range | Unbounded) -> None:
    if coordinate.step is not None:
        _read_numbers(coordinate, "step")
        if not 0 < coordinate.step < math.inf:
            raise ValueError(f"step must be positive and finite, not {coordinate.step}")


def opened(
    coordinate: Coordinate, start: float, sigma: float, remote: float = _REMOTE
) -> Coordinate:
    """A range that is over ``remote`` sigmas wide, as a search around ``start`` with limits."""
    if not isinstance(coordinate, Range) or coordinate.log or math.isnan(start):
        return coordinate
    low, high, step = coordinate.low, coordinate.high, coordinate.step
    if step and low % step:  # the steps of an unbounded coordinate count from zero
        return coordinate
    if not (high - low > remote * max(sigma, step or 0) and sigma < _MOST_SPREAD):
        return coordinate
    return Unbounded(start, sigma, low=low, high=high, step=step)


def read_bounds(bounds: Any) -> list[Coordinate]:
    return [_read_coordinate(index, entry) for index, entry in enumerate(list_bounds(bounds))]


def list_bounds(bounds: Any) -> list[Any]:
    """An entry for each coordinate. Their number is checked before any is read."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # scipy.optimize.Bounds
        pairs = np.broadcast(bounds.lb, bounds.ub)
        check_dimension(pairs.size)
        return list(pairs)
    try:
        if not hasattr(bounds, "__len__"):
            bounds = list(islice(bounds, MAX_DIMENSION + 1))
        check_dimension(len(bounds))
        entries = list(bounds)
    except TypeError:
        raise TypeError(f"bounds must be a sequence of (low, high), not {shown(bounds)}") from None
    if len(entries) == 2 and _may_be_lows_and_highs(bounds, entries):
        raise ValueError(
            "bounds must have a (low, high) pair for each coordinate, and these look like "
            "(lows, highs). If they are, give list(zip(lows, highs)). If they are pairs, give them "
            "as a list of tuples"
        )
    is_table = isinstance(bounds, np.ndarray) and bounds.ndim == 2
    return list(map(tuple, entries)) if is_table else entries  # so they stay pairs if read again


def _may_be_lows_and_highs(bounds: Any, entries: list[Any]) -> bool:
    """As pyswarms, cma and SciPy's ``least_squares`` take them.

    In two dimensions the numbers may be sound as pairs too. They are then refused if they have the
    form that those libraries show, or if as pairs they would fix a coordinate.
    """
    try:
        lows, highs = (numbers("bounds", entry) for entry in entries)
    except (TypeError, ValueError):
        return False
    if lows.ndim != 1 or lows.shape != highs.shape or not (lows <= highs).all():
        return False
    if len(lows) != 2:
        return True
    are_tuples = all(isinstance(entry, tuple) for entry in entries)
    if (are_tuples and isinstance(bounds, list)) or (lows == highs).any() or lows[1] == highs[0]:
        return False  # the usual form of pairs, or no box, or the same box either way
    are_arrays = isinstance(bounds, list) and all(isinstance(e, np.ndarray) for e in entries)
    has_their_form = are_arrays or (isinstance(bounds, tuple) and not are_tuples)
    return bool(has_their_form or lows[0] >= lows[1] or highs[0] >= highs[1])


def check_dimension(dimension: int, name: str = "bounds") -> None:
    if not 1 <= dimension <= MAX_DIMENSION:
        raise ValueError(f"{name} must have 1 to {MAX_DIMENSION} coordinates, not {dimension}")


def _read_coordinate(index: int, entry: Any) -> Coordinate:
    if isinstance(entry, Coordinate):
        return entry
    try:
        low, high = entry
    except (TypeError, ValueError):
        raise ValueError(
            f"bounds[{index}] must be a (low, high) pair, not {shown(entry)}. "
            "Give a pair for each coordinate, as in [(-5, 5)] * 3, and a starting point as x0"
        ) from None
    try:
        return Range(low, high)
    except (TypeError, ValueError) as error:
        raise ValueError(f"bounds[{index}]: {error}") from None
