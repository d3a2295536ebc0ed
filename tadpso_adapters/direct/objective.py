"""Calls ``func``, here or in a worker, and checks what it returns."""

import inspect
import math
import time
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import numbers, one_each

_LONGEST_ERROR = 500  # characters
_RESULT = "the result of func"
_COUNT = "Set objectives to the number of its values"
_RESIDUALS = (
    "If they are the residuals of a fit, return their sum of squares, or use "
    f"scipy.optimize.least_squares. If they are goals that conflict: {_COUNT}"
)
_LAYOUT = (
    "With vectorized=True, func gets one point a row, shape (n, D), and returns a value or a row "
    "of values for each. If it expects SciPy's transposed layout (D, n), pass lambda x: func(x.T)"
)


class Evaluated(NamedTuple):
    """What one call of func gave."""

    values: Floats
    seconds: float
    error: str = ""  # why it gave no values, which are then NaN


class WorkerDied(BrokenProcessPool):
    """A worker's process ended in the middle of a call."""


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


def read_catch(catch: Any) -> tuple[type[BaseException], ...]:
    kinds = tuple(catch) if isinstance(catch, (tuple, list, set, frozenset)) else (catch,)
    if catch is None:
        return ()
    if not all(isinstance(kind, type) and issubclass(kind, BaseException) for kind in kinds):
        raise TypeError(
            f"catch must be classes of exceptions, such as (RuntimeError,), not {catch!r:.80}"
        )
    return kinds


def in_words(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"[:_LONGEST_ERROR]


class Objective:
    """Evaluates and times rows of points. Unless it is vectorized, it takes one at a time.

    It holds no ``args``: Dask replaces scattered data only among a task's own arguments.
    """

    def __init__(
        self,
        func: Callable[..., Any],
        vectorized: bool,
        dimension: int,
        count: int,
        sign: float,
        catch: tuple[type[BaseException], ...],
    ) -> None:
        """``count`` is of the objectives. Values are multiplied by ``sign``: lower is better."""
        self.func, self.vectorized, self.count, self.catch = func, vectorized, count, catch
        self._sign, self._dimension = sign, dimension
        # A square array fits either layout. Until a call has shown how func reads its points
        # and writes its values, it gets no batch of these sizes.
        self._square_input = dimension if vectorized and dimension > 1 else 0
        self._square_output = count if vectorized and count > 1 else 0

    def __call__(self, points: Floats, *args: Any) -> Evaluated:
        start = time.perf_counter()
        try:
            returned = self.func((points if self.vectorized else points[0]).copy(), *args)
        except KeyboardInterrupt:
            raise
        except self.catch as error:
            return self.failure(len(points), time.perf_counter() - start, in_words(error))
        # Reading a lazy result, such as a tensor on a GPU, is part of its time.
        return Evaluated(self._read(returned, len(points)), time.perf_counter() - start)

    def failure(self, rows: int, seconds: float, why: str) -> Evaluated:
        shape = (rows, self.count) if self.count > 1 else (rows,)
        return Evaluated(np.full(shape, np.nan), seconds, why)

    def calls(self, rows: int, workers: int = 1) -> list[tuple[int, int]]:
        """The first row and the number of rows of each call that a batch takes."""
        if not self.vectorized:
            return [(row, 1) for row in range(rows)]
        calls, row = [], 0
        for unserved in range(min(workers, rows), 0, -1):
            end = row + math.ceil((rows - row) / unserved)
            while row < end:
                is_square = end - row in (self._square_input, self._square_output)
                calls.append((row, size := 1 if is_square else end - row))
                row += size
        return calls

    def note_success(self, rows: int) -> None:
        self._square_input = 0
        if rows > 1:  # one point's values are read in either layout
            self._square_output = 0

    def explain(self, error: BaseException, rows: int) -> None:
        """Notes on an error of func that the layout may be its cause."""
        is_about_shape = type(error) in (IndexError, ValueError) and _LAYOUT not in str(error)
        if is_about_shape and self._square_input and hasattr(error, "add_note"):
            error.add_note(f"func was given shape {rows, self._dimension}. {_LAYOUT}")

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
