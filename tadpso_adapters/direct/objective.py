"""Calls ``func``, here or in a worker, and checks what it returns."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import numbers, one_each

_RESULT = "the result of func"
_LAYOUT = (
    "With vectorized=True, func gets one point a row, shape (n, D). "
    "If it expects SciPy's transposed layout (D, n), pass lambda x: func(x.T)"
)


class Objective:
    """Maps rows of points to values. Unless it is vectorized, it takes one row at a time."""

    def __init__(self, func: Callable[..., Any], args: Any, vectorized: bool, count: int) -> None:
        self.func, self.args = func, args if isinstance(args, tuple) else (args,)
        self.vectorized, self.count = vectorized, count
        self.is_proven = False  # whether a call has shown that func reads points as rows

    def __call__(self, points: Floats) -> Floats:
        if not self.vectorized:
            return self._read(self.func(points[0].copy(), *self.args), 1)
        if self.is_proven:
            return self._read(self.func(points.copy(), *self.args), len(points))
        if len(points) > 1 and len(points) in (points.shape[1], self.count):
            # A square array would hide a transposed layout, and a single row cannot.
            return np.concatenate([self._first_call(points[:1]), self(points[1:])])
        return self._first_call(points)

    def _first_call(self, points: Floats) -> Floats:
        try:
            returned = self.func(points.copy(), *self.args)
        except (IndexError, ValueError) as error:
            if type(error) not in (IndexError, ValueError):  # not NumPy's word on a wrong shape
                raise
            raise ValueError(f"func raised {error!r} on shape {points.shape}. {_LAYOUT}") from error
        values = self._read(returned, len(points))
        self.is_proven = True
        return values

    def _read(self, returned: Any, rows: int) -> Floats:
        try:
            if self.count == 1:
                return one_each(_RESULT, returned, rows)
            return self._several(numbers(_RESULT, returned), rows)
        except ValueError as error:
            advice = _LAYOUT if self.vectorized else "Set objectives to the number of its values"
            raise ValueError(f"{error}. {advice}") from None

    def _several(self, values: Floats, rows: int) -> Floats:
        shape = (rows, self.count)
        if rows == values.size == 1 and not values.item() < np.inf:  # one NaN is a failure
            return np.full(shape, np.nan)
        if np.atleast_2d(values).shape != shape:
            raise ValueError(
                f"{_RESULT} must be one number for each of {self.count} objectives: "
                f"expected shape {shape if self.vectorized else shape[1:]}, got {values.shape}"
            )
        return values.reshape(shape)
