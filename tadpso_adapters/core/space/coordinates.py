"""The kinds of coordinate, and the reading of ``bounds``."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

from tadpso_adapters.core.basics.checks import numbers, whole_number

MAX_DIMENSION = 10_000
_WIDEST = 1e300  # velocities are small multiples of the range, and must not overflow


@dataclass(frozen=True)
class Range:
    """Numbers from ``low`` to ``high``, in steps from ``low`` if ``step`` is given.

    ``Range(1, 512, step=1, log=True)`` searches the integers on a log scale.
    """

    low: float
    high: float
    _: KW_ONLY
    step: float | None = None
    log: bool = False

    def __post_init__(self) -> None:
        low, high = numbers("low and high", [self.low, self.high]).tolist()
        if not (math.isfinite(low) and math.isfinite(high)):
            raise ValueError(f"low and high must be finite, not ({low}, {high})")
        if low > high:
            raise ValueError(f"low must not exceed high, as it does in ({low}, {high})")
        if self.log and low <= 0:
            raise ValueError(f"low must be positive on a log scale, not {low}")
        if not self.log and high - low > _WIDEST:
            raise ValueError(f"high - low must not exceed {_WIDEST}, as in ({low}, {high})")
        _check_step(self.step)


@dataclass(frozen=True)
class Categorical:
    """One of ``count`` unordered choices, given as 0 to ``count - 1``."""

    count: int

    def __post_init__(self) -> None:
        whole_number("count", self.count)


@dataclass(frozen=True)
class Unbounded:
    """A number that is first sought within two ``spread`` of ``start``, and may go anywhere.

    ``low`` or ``high`` closes one side. With ``step``, values are multiples of it.
    """

    start: float = 0.0
    spread: float = 1.0
    _: KW_ONLY
    low: float = -math.inf
    high: float = math.inf
    step: float | None = None

    def __post_init__(self) -> None:
        if not (math.isfinite(self.start) and self.low <= self.start <= self.high):
            raise ValueError(f"start must be finite and between low and high, not {self.start}")
        if self.low == self.high:
            raise ValueError("low must be below high; a fixed coordinate is (value, value)")
        if not 0 < self.spread < 1e250:
            raise ValueError(f"spread must be positive and below 1e250, not {self.spread}")
        _check_step(self.step)


Coordinate = Range | Categorical | Unbounded


def _check_step(step: float | None) -> None:
    if step is not None and not 0 < step < math.inf:
        raise ValueError(f"step must be positive and finite, not {step}")


def read_bounds(bounds: Any) -> list[Coordinate]:
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # scipy.optimize.Bounds
        _check_dimension(len(bounds.lb))
        bounds = list(zip(bounds.lb, bounds.ub, strict=True))
    try:
        bounds = bounds if hasattr(bounds, "__len__") else list(bounds)
        _check_dimension(len(bounds))
    except TypeError:
        raise TypeError(f"bounds must be a sequence of (low, high), not {bounds!r:.80}") from None
    return [_read_coordinate(index, entry) for index, entry in enumerate(bounds)]


def _check_dimension(dimension: int) -> None:
    if not 1 <= dimension <= MAX_DIMENSION:
        raise ValueError(f"bounds must have 1 to {MAX_DIMENSION} coordinates, not {dimension}")


def _read_coordinate(index: int, entry: Any) -> Coordinate:
    if isinstance(entry, Coordinate):
        return entry
    try:
        low, high = entry
    except (TypeError, ValueError):
        raise ValueError(f"bounds[{index}] must be a (low, high) pair, not {entry!r:.80}") from None
    try:
        return Range(low, high)
    except (TypeError, ValueError) as error:
        raise ValueError(f"bounds[{index}]: {error}") from None
