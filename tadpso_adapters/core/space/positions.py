"""The space that particles fly in, and the map from its positions to users' points.

A position keeps the box's own units, since a unit cube cannot resolve tiny errors. It differs
from a point in three ways: log coordinates hold the logarithm, numeric choices their rank, and
fixed coordinates are left out.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask, Rng
from tadpso_adapters.core.basics.checks import numbers
from tadpso_adapters.core.space.coordinates import Categorical, Coordinate, Range, read_bounds
from tadpso_adapters.core.space.numeric_choices import NumericChoices, table_of_values

_FARTHEST = 1e30  # spreads that an unbounded coordinate may travel; keeps all arithmetic finite


class _Axis(NamedTuple):
    """A coordinate of any kind, in the user's units."""

    least: float
    most: float
    start_low: float
    start_high: float
    step: float = 0.0
    origin: float = 0.0
    log: bool = False
    categorical: bool = False
    unbounded: bool = False


def _axis(coordinate: Coordinate) -> _Axis:
    if isinstance(coordinate, Categorical):
        last = coordinate.count - 1
        return _Axis(0, last, 0, last, step=1, categorical=True)
    low = float(coordinate.low)
    high = float(coordinate.high)
    step = coordinate.step or 0.0
    if isinstance(coordinate, Range):
        if step and abs(math.remainder(high - low, step)) > 1e-8 * step:
            high = low + math.floor((high - low) / step) * step
        return _Axis(low, high, low, high, step, low, coordinate.log)
    start = coordinate.start
    spread = max(coordinate.spread, step)
    low = max(low, start - _FARTHEST * spread)
    high = min(high, start + _FARTHEST * spread)
    if step:
        low, high = np.ceil(low / step) * step, np.floor(high / step) * step
    spread = max(spread, 1e-12 * abs(start))
    start_box = max(low, start - 2 * spread), min(high, start + 2 * spread)
    return _Axis(low, high, *start_box, step, unbounded=True)


class Space:
    @classmethod
    def of(cls, bounds: Any, *, orders_choices: bool = False) -> "Space":
        """With ``orders_choices``, numeric choices are searched as integers are."""
        coordinates = read_bounds(bounds)
        values = table_of_values(coordinates if orders_choices else [], len(coordinates))
        has_values = np.count_nonzero(~np.isnan(values), axis=1) > 0
        axes = [
            _axis(coordinate)._replace(categorical=False) if is_ordered else _axis(coordinate)
            for coordinate, is_ordered in zip(coordinates, has_values, strict=True)
        ]
        return cls(np.hstack([np.array(axes, dtype=float), values]))

    def __init__(self, table: Floats) -> None:
        """``table`` is saved. A coordinate's row has the fields of ``_Axis``, and then the values
        of its numeric choices, filled up with NaN.
        """
        self.table = table
        self._least, self._most = table[:, 0], table[:, 1]
        self._free = np.flatnonzero(self._least < self._most)
        if not len(self._free):  # a space of one point: keep one axis with one step
            self._free = np.array([0])
            only = table[0, 0]
            table = np.array([_Axis(only, only, only, only, step=1.0, origin=only)])
        fields = len(_Axis._fields)
        self.choices = NumericChoices(table[self._free, fields:])
        columns: list[Floats] = list(table[self._free, :fields].T.copy())
        least, most, start_low, start_high, step, origin, *flags = columns
        self._log, self.categorical, self.unbounded = (flag.astype(bool) for flag in flags)
        self.dimension = len(self._free)
        self.stepped: Mask = step > 0  # categories too
        self._step = np.where(self.stepped, step, 1)
        self._origin = origin
        self._ends = (least, most)
        self.levels: Floats = np.where(
            self.stepped, (most - least) / self._step + 1, np.inf
        ).round()

        self.has_steps = bool(self.stepped.any())
        self.has_categories = bool(self.categorical.any())
        self.has_unbounded = bool(self.unbounded.any())
        self.is_discrete = bool(self.stepped.all())
        self._has_logs = bool(self._log.any())
        self._is_plain = not (self.has_steps or self._has_logs) and self.dimension == len(
            self._most
        )

        # Half a step of margin makes the end values as likely as the others.
        below = np.where(self._log, np.minimum(step, least), step) / 2
        self.low, self.high = self._scaled(least - below), self._scaled(most + step / 2)
        self.start_low = self._scaled(start_low - below)
        self.width = np.maximum(self._scaled(start_high + step / 2) - self.start_low, 5e-324)
        self.centre = self.start_low + self.width / 2
        is_mixed = self.has_steps and not self.is_discrete
        self._steps_alone = Space(table[self._free, :fields][self.stepped]) if is_mixed else None

    def uniform(self, rng: Rng, count: int) -> Floats:
        return self.from_unit(rng.random((count, self.dimension)))

    def from_unit(self, unit: Floats) -> Floats:
        return self.snap(np.minimum(self.start_low + unit * self.width, self.high))

    def reflect(self, x: Floats) -> Floats:
        """Mirrors at the bounds; clipping would pile points up on them."""
        inner = self.clip(x)
        return self.clip(inner + (inner - x))

    def mirrored(self, points: Floats) -> Floats | None:
        """Positions for points near the bounds; None if one reflection does not bring them in."""
        x = self._scaled(points[:, self._free])
        return self.reflect(x) if (np.abs(x - self.clip(x)) <= self.width).all() else None

    def clip(self, x: Floats) -> Floats:
        return np.minimum(np.maximum(x, self.low), self.high)

    def reach(self, x: Floats) -> Floats:
        """The range that limits speed. Without bounds it grows with the distance travelled."""
        if not self.has_unbounded:
            return self.width
        return self.width + 4 * self.unbounded * np.abs(x - self.centre)

    def snap(self, x: Floats) -> Floats:
        """Moves stepped coordinates to their nearest value."""
        if not self.has_steps:
            return x
        if self._steps_alone is None:
            return self.at_level(self.level(x))
        snapped = x.copy()
        snapped[..., self.stepped] = self._steps_alone.snap(x[..., self.stepped])
        return snapped

    def level(self, x: Floats) -> Floats:
        """Steps from the origin; meaningful for stepped coordinates."""
        return np.rint((self._natural(x) - self._origin) / self._step)

    def at_level(self, level: Floats | Ints) -> Floats:
        return self._scaled(self._value_at(level))

    def decode(self, x: Floats) -> Floats:
        """Positions as new points that are exactly within bounds and on their steps."""
        if self._is_plain:
            return x.copy()
        values = self._natural(x)
        if self.has_steps:
            values = np.where(self.stepped, self._value_at(self.level(x)), values)
        points = np.empty((len(x), len(self._least)))
        points[:] = self._least
        values = np.minimum(np.maximum(values, self._ends[0]), self._ends[1])
        points[:, self._free] = self.choices.indices(values)
        return points

    def unconfined(self, x: Floats) -> Floats:
        """Positions in the user's units, even between steps and beyond the bounds."""
        if self._is_plain:
            return x.copy()
        points = np.tile(self._least, (len(x), 1))
        points[:, self._free] = self._natural(x)
        return points

    def last_moves(self, x: Floats, velocity: Floats) -> Floats:
        """The velocities that led to ``x``, in the user's units. A category has none."""
        if self._is_plain:
            return velocity.copy()
        moves = np.zeros((len(x), len(self._least)))
        on_logs = self._natural(x) - self._natural(x - velocity)
        moves[:, self._free] = np.where(self._log, on_logs, velocity) * ~self.categorical
        return moves

    def encode(self, points: Any, count: int | None = None) -> Floats:
        """Points as positions. NaN, for a coordinate that was not used, stays NaN."""
        array = np.atleast_2d(numbers("x", points))
        shape = (len(array) if count is None else count, len(self._least))
        if array.shape != shape:
            raise ValueError(
                f"x must have {shape[1]} coordinates a point and shape {shape} "
                f"in all, not {np.shape(points)}"
            )
        outside = (array < self._least) | (array > self._most)
        if np.count_nonzero(outside):
            row, column = np.argwhere(outside)[0]
            raise OutOfBounds(f"x has {array[row, column]} outside bounds[{column}]")
        if self._is_plain:
            return array
        return self.choices.ranks(self.snap(self._scaled(array[:, self._free])))

    def extended(self, points: Floats) -> Floats:
        """Positions for points of other bounds. NaN stands for a value that has no place here."""
        values = points[:, self._free]
        is_choice = (values >= 0) & (values < self.levels) & (values == np.floor(values))
        is_placed = np.where(self.categorical | self.choices.mask, is_choice, np.isfinite(values))
        x = self._scaled(np.where(is_placed & ((values > 0) | ~self._log), values, np.nan))
        return np.clip(self.choices.ranks(x), self.low - 3 * self.width, self.high + 3 * self.width)

    def holds(self, points: Floats) -> Mask:
        return np.asarray(~((points < self._least) | (points > self._most)).any(axis=1))

    def choice_table(self) -> tuple[Mask, Floats]:
        """For each coordinate of a point: if its choices have no order, and else their numbers."""
        is_unordered = self.table[:, _Axis._fields.index("categorical")] > 0
        return is_unordered, self.table[:, len(_Axis._fields) :]

    def free_part(self, values: Floats) -> Floats:
        """Of one number for each coordinate, those that positions have too."""
        return values[self._free]

    def _value_at(self, level: Floats | Ints) -> Floats:
        values = self._origin + level * self._step
        return np.minimum(np.maximum(values, self._ends[0]), self._ends[1])

    def _scaled(self, values: Floats) -> Floats:
        return np.log(values, out=values.copy(), where=self._log) if self._has_logs else values

    def _natural(self, x: Floats) -> Floats:
        return np.exp(x, out=x.copy(), where=self._log) if self._has_logs else x


class OutOfBounds(ValueError):
    """A point that was told lies outside the space."""
