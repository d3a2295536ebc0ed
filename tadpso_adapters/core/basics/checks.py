"""Checks of users' arguments, with errors that name them. Every entrance reads numbers here."""

import difflib
import math
import sys
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask

MAX_POINTS = 10**6  # in a batch or a population
MAX_NUMBERS = 10**8  # in one array, which then takes 800 MB
MAX_EVALUATIONS = 1e300  # schedules are computed in floats


def shown(value: Any) -> str:
    """The start of what a user gave, for an error's message."""
    try:
        return f"{value!r:.80}"
    except RecursionError:
        return f"a {type(value).__name__} that is nested too deeply"


def whole_number(name: str, value: Any, least: int = 1, most: float = math.inf) -> int:
    """Accepts floats such as ``1e4``."""
    if isinstance(value, (np.ndarray, np.generic)) and value.shape == ():
        value = value.tolist()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a whole number, not {shown(value)}")
    is_whole = isinstance(value, Integral) or float(value).is_integer()
    if not is_whole or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    whole = int(math.floor(value))  # noqa: RUF046 - another library's integer would stay one
    if whole > most:
        raise ValueError(f"{name} must be at most {most:,}, not {_real(whole):,.15g}")
    return whole


def point_count(name: str, value: Any, dimension: int) -> int:
    """A number of points that are to be held together."""
    return whole_number(name, value, most=min(MAX_POINTS, MAX_NUMBERS // dimension))


def numbers(name: str, values: Any) -> Floats:
    """A new float array, from numbers of any library, nested in any way. Masked ones are NaN.

    NumPy alone would read ``None`` as NaN, "1" as 1 and a masked value as 0.
    """
    try:
        return _floats(values)
    except _TooMany:
        raise ValueError(f"{name} must hold at most {MAX_NUMBERS:,} numbers") from None
    except (TypeError, ValueError, RuntimeError) as error:
        raise TypeError(f"{name} must be made of real numbers, not {shown(values)}") from error


def number(name: str, value: Any) -> float:
    """One number, which may be the only element of an array."""
    if isinstance(value, float):
        return float(value)
    array = numbers(name, value)
    if array.size != 1:
        raise ValueError(f"{name} must be one number, not shape {array.shape}")
    return float(array.item())


def one_each(name: str, values: Any, count: int) -> Floats:
    if type(values) is np.ndarray and values.shape == (count,) and values.dtype == float:
        return values.copy()  # a function may write its next result into the same array
    array = np.array([values]) if isinstance(values, float) else numbers(name, values)
    if array.size != count or array.squeeze().ndim > 1:
        raise ValueError(
            f"{name} must be one number for each point: expected {count}, got shape {array.shape}"
        )
    return array.reshape(count)


def truth_values(values: Any) -> Mask:
    """Which of the flattened ``numbers`` of ``values`` were given as True or False."""
    if isinstance(values, (list, tuple)) or getattr(values, "dtype", None) == np.dtype(object):
        items = values.flat if isinstance(values, np.ndarray) else values
        return np.concatenate([np.zeros(0, dtype=bool), *map(truth_values, items)])
    if hasattr(values, "detach"):
        return truth_values(values.tolist())
    array = np.asarray(values)
    return np.full(array.size, array.dtype.kind == "b")


def constraint_values(name: str, values: Any) -> Floats:
    """A flat array that is at or below zero where the constraints hold. NaN does not hold."""
    array = numbers(name, values).ravel()
    if np.count_nonzero(array == (array != 0)) and truth_values(values).any():
        raise TypeError(
            f"{name} has True or False, which could mean met or violated. Give numbers that are "
            "at or below zero where a constraint holds, such as 0.0 if is_met else 1.0"
        )
    return array


def closest(name: Any, known: Iterable[str]) -> str | None:
    """The known name of which ``name`` may be a misspelling."""
    return next(iter(difflib.get_close_matches(str(name).lower(), list(known), 1, 0.7)), None)


def warn_caller(message: str, category: type[Warning]) -> None:
    """Points at the user's line, however deep in the package the warning arises."""
    level = 1
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("tadpso_adapters"):
        level = level + 1
        frame = frame.f_back
    warnings.warn(message, category, stacklevel=level)


class _TooMany(Exception):
    pass


def _floats(values: Any) -> Floats:
    if type(values) is np.ndarray:
        return _of_array(values)
    if isinstance(values, (float, int)):
        return np.array(_real(values))
    if isinstance(values, (str, bytes)):
        raise TypeError("text is no number")
    if isinstance(values, Sequence):
        return _of_sequence(values)
    if hasattr(values, "detach"):  # a tensor with a gradient or on a GPU gives NumPy no array
        return _floats(values.tolist())
    if type(values).__name__ == "NAType":  # the masked value of pandas
        return np.array(math.nan)
    array = np.asanyarray(values)
    if isinstance(array, np.ma.MaskedArray):
        is_known = ~np.ma.getmaskarray(array)
        result = np.full(array.shape, np.nan)
        result[is_known] = _of_array(np.asarray(array)[is_known])
        return result
    if array.dtype.kind != "O" or array.ndim or array.item() is not values:
        return _of_array(np.asarray(array))
    if not hasattr(values, "__float__"):
        raise TypeError(f"{type(values).__name__} is no number")
    return np.array(_real(values))


def _of_array(array: np.ndarray[Any, Any]) -> Floats:
    if array.size > MAX_NUMBERS:
        raise _TooMany
    if array.dtype.kind in "fiub":
        return array.astype(float)
    if array.dtype.kind != "O":
        raise TypeError(f"{array.dtype} is no type of real number")
    return _floats(array.tolist())


def _of_sequence(values: Sequence[Any]) -> Floats:
    if len(values) > MAX_NUMBERS:
        raise _TooMany
    if set(map(type, values)) <= {float, int, np.float64}:
        with suppress(OverflowError):
            return np.array(values, dtype=float)
    first = _floats(values[0])
    if first.size * len(values) > MAX_NUMBERS:
        raise _TooMany
    parts = [first, *(_floats(values[index]) for index in range(1, len(values)))]
    if any(part.shape != first.shape for part in parts):  # such as [1.0, np.array([2.0])]
        parts = [part.reshape(()) for part in parts]
    return np.array(parts)


def _real(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
