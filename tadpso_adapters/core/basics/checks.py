"""Checks of users' arguments, with errors that name them."""

import math
import sys
import warnings
from numbers import Integral, Real
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats


def whole_number(name: str, value: Any, least: int = 1) -> int:
    """Accepts floats such as ``1e4``."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    is_whole = isinstance(value, Integral) or float(value).is_integer()
    if not is_whole or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(math.floor(value))  # noqa: RUF046 - a NumPy integer would stay one


def numbers(name: str, values: Any) -> Floats:
    """A new float array. NumPy alone would read ``None`` as NaN and "1" as 1."""
    try:
        array = np.array(values)
        if array.dtype.kind in "fiub" or (
            array.dtype.kind == "O" and all(hasattr(item, "__float__") for item in array.flat)
        ):
            return array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise TypeError(f"{name} must be made of real numbers, not {values!r:.80}")


def one_each(name: str, values: Any, count: int) -> Floats:
    if type(values) is np.ndarray and values.shape == (count,) and values.dtype == float:
        return values
    array = np.array([values]) if isinstance(values, float) else numbers(name, values)
    if array.size != count or array.squeeze().ndim > 1:
        raise ValueError(
            f"{name} must be one number for each point: expected {count}, got shape {array.shape}"
        )
    return array.reshape(count)


def warn_caller(message: str, category: type[Warning]) -> None:
    """Points at the user's line. Python shows a DeprecationWarning from nowhere else."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("tadpso_adapters"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
