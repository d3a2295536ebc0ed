"""Calls ``func``, here or in a worker, and checks what it returns."""

import inspect
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import numbers, one_each, warn_caller

Evaluated = tuple[Floats, float]  # values, and the seconds that func took for all of them

_RESULT = "the result of func"
_COUNT = "Set objectives to the number of its values"
_RESIDUALS = (
    "If they are the residuals of a fit, return their sum of squares, or use "
    f"scipy.optimize.least_squares. If they are goals that conflict: {_COUNT}"
)
_LAYOUT = (
    "With vectorized=True, func gets one point a row, shape (n, D). "
    "If it expects SciPy's transposed layout (D, n), pass lambda x: func(x.T)"
)


def read_args(func: Callable[..., Any], args: Any) -> tuple[Any, ...]:
    """SciPy's local methods pass what is no tuple as one argument, and its global ones unpack it.

    The first way holds wherever ``func`` can be called so.
    """
    if isinstance(args, tuple):
        return args
    ways: list[tuple[Any, ...]] = [(args,)]
    if args is None:
        ways.append(())
    elif isinstance(args, list) or (isinstance(args, np.ndarray) and args.ndim):
        ways.append(tuple(args))
    for follow_wrapped in True, False:  # a decorator may change what its function takes
        try:
            signature = inspect.signature(func, follow_wrapped=follow_wrapped)
        except (TypeError, ValueError):  # some built-ins have none
            return () if args is None else ways[0]
        for way in ways:
            with suppress(TypeError):
                signature.bind(None, *way)
                return way
    raise TypeError(f"args must be a tuple of what func{signature} takes after x, not {args!r:.80}")


class Objective:
    """Evaluates and times rows of points. Unless it is vectorized, it takes one at a time.

    It holds no ``args``: Dask replaces scattered data only among a task's own arguments.
    """

    def __init__(self, func: Callable[..., Any], vectorized: bool, count: int, sign: float) -> None:
        """Values are multiplied by ``sign``, so that lower is better."""
        self.func, self.vectorized, self.count, self._sign = func, vectorized, count, sign
        self._is_proven = False  # whether a call has shown that func reads points as rows

    def __call__(self, points: Floats, *args: Any) -> Evaluated:
        start = time.perf_counter()
        if not self.vectorized:
            # Reading a lazy result, such as a tensor on a GPU, is part of its time.
            return self._read(self.func(points[0].copy(), *args), 1), time.perf_counter() - start
        try:
            returned = self.func(points.copy(), *args)
        except Exception as error:
            is_about_shape = type(error) in (IndexError, ValueError)  # as NumPy's are
            if is_about_shape and not self._is_proven and hasattr(error, "add_note"):
                error.add_note(f"func was given shape {points.shape}. {_LAYOUT}")
            raise
        values = self._read(returned, len(points))
        if not self._is_proven:
            self.note_success(points)
        return values, time.perf_counter() - start

    def note_success(self, points: Floats) -> None:
        self._is_proven |= (
            len(points) != points.shape[1] or points.size == 1
        )  # a square fits either layout

    def warn_if_unproven(self) -> None:
        """After a run in which no call could show a wrong layout."""
        if self.vectorized and not self._is_proven:
            warn_caller(
                "every batch had as many points as coordinates, so a wrong layout would have gone "
                f"unnoticed. {_LAYOUT}. Any other batch_size checks it",
                UserWarning,
            )

    def _read(self, returned: Any, rows: int) -> Floats:
        try:
            if self.count > 1:
                return self._several(self._sign * numbers(_RESULT, returned), rows)
            values = one_each(_RESULT, returned, rows)
        except ValueError as error:
            advice = _LAYOUT if self.vectorized else _COUNT if self.count > 1 else _RESIDUALS
            raise ValueError(f"{error}. {advice}") from None
        return values if self._sign > 0 else -values

    def _several(self, values: Floats, rows: int) -> Floats:
        shape = (rows, self.count)
        if rows == values.size == 1 and not values.item() < np.inf:  # one NaN is a failure
            return np.full(shape, np.nan)
        if rows == 1 and values.squeeze().ndim == 1:
            values = values.ravel()  # such as a list of arrays with one element each
        if np.atleast_2d(values).shape != shape:
            raise ValueError(
                f"{_RESULT} must be one number for each of {self.count} objectives: "
                f"expected shape {shape if self.vectorized else shape[1:]}, got {values.shape}"
            )
        return values.reshape(shape)
