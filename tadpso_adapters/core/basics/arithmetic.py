"""Keeps a user's ``np.seterr`` from our own algebra, in which an underflow is harmless."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def with_default_errors(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Runs it with NumPy's default handling of floating-point errors."""

    @wraps(function)
    def wrapped(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        with np.errstate(under="ignore", over="warn", divide="warn", invalid="warn"):
            return function(*args, **kwargs)

    return wrapped
