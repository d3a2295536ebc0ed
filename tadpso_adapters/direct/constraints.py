"""SciPy's constraints, known by their attributes, as one function that allows at or below zero."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.basics.checks import numbers, truth_values

EQUALITY_TOLERANCE = 1e-6  # no search hits an exact value
_KINDS = "a NonlinearConstraint, a LinearConstraint, a Bounds, or a dict with 'type' and 'fun'"


class Constraints:
    def __init__(self, given: Any, dimension: int) -> None:
        if isinstance(given, Mapping) or not isinstance(given, Iterable):
            given = [] if given is None else [given]
        self._parts = [
            _read(f"constraints[{index}]", each, dimension) for index, each in enumerate(given)
        ]

    def __bool__(self) -> bool:
        return bool(self._parts)

    def __call__(self, x: Floats) -> Floats:
        values = np.concatenate([part.excess(x) for part in self._parts])
        values[np.isnan(values)] = np.inf  # where a constraint is undefined, it is not met
        return values

    def violation(self, x: Floats) -> float:
        return float(np.maximum(self(x), 0).sum()) if self else 0.0


class _Between:
    """``low <= func(x) <= high``."""

    def __init__(self, name: str, func: Callable[[Floats], Any], low: Any, high: Any) -> None:
        low, high = numbers(f"{name}.lb", low).ravel(), numbers(f"{name}.ub", high).ravel()
        if len({len(low), len(high)} - {1}) > 1 or not (low <= high).all():
            raise ValueError(f"{name} must have an lb at or below each ub, not {low} and {high}")
        self._name, self._func = name, func
        self._low, self._high = np.broadcast_arrays(low, high)
        self._count = -1

    def excess(self, x: Floats) -> Floats:
        returned = self._func(x.copy())
        values = numbers(f"the result of {self._name}", returned).ravel()
        if len(values) != self._count:
            self._lay_out(len(values))
        if self._may_be_true_or_false(returned, values):
            values = self._with_truths(values, truth_values(returned))
        excess = self._signs * (values[self._rows] - self._limits)
        if self._has_equalities:
            return np.where(self._is_equality, np.abs(excess) - EQUALITY_TOLERANCE, excess)
        return excess

    @staticmethod
    def _may_be_true_or_false(returned: Any, values: Floats) -> bool:
        return not isinstance(returned, float) and bool(np.count_nonzero(values == (values != 0)))

    def _with_truths(self, values: Floats, is_truth: Mask) -> Floats:
        """True and False count as 1 and 0, unless the limits would not tell which one is met."""
        low, high = self._low, self._high
        is_inequality = (low == 0) & (high == np.inf)
        is_unclear = ((low <= 0) & (high >= 1) & ~is_inequality) | ((low == 0) & (high == 0))
        if (is_truth & is_unclear & (np.isfinite(low) | np.isfinite(high))).any():
            raise TypeError(
                f"{self._name} gave True or False, and its limits do not say which means met: "
                "use {'type': 'ineq', 'fun': ...}, which holds where fun gives True"
            )
        return np.where(is_truth & is_inequality, 2 * values - 1, values)

    def _lay_out(self, count: int) -> None:
        """One row for each equality and each closed side, once the number of values is known."""
        if self._count >= 0 or len(self._low) not in (1, count):
            expected = len(self._low) if self._count < 0 else self._count
            raise ValueError(f"{self._name} must give {expected} values, not {count}")
        low, high = np.broadcast_to(self._low, count), np.broadcast_to(self._high, count)
        upper = np.flatnonzero(high < np.inf)
        lower = np.flatnonzero((low > -np.inf) & ((low < high) | (high == np.inf)))
        self._rows = np.concatenate([upper, lower])
        self._limits = np.concatenate([high[upper], low[lower]])
        self._signs = np.repeat([1.0, -1.0], [len(upper), len(lower)])
        self._is_equality = (low == high)[self._rows]
        self._has_equalities, self._count = bool(self._is_equality.any()), count


def _read(name: str, given: Any, dimension: int) -> _Between:
    if isinstance(given, Mapping):
        kind = str(given.get("type")).lower()
        func = given.get("fun")
        args = given.get("args", ())
        if kind not in ("ineq", "eq") or not callable(func):
            raise ValueError(f"{name} must have a 'type' of 'ineq' or 'eq', and a callable 'fun'")
        if not isinstance(args, Iterable):
            args = () if args is None else (args,)
        return _Between(name, lambda x: func(x, *args), 0, 0 if kind == "eq" else np.inf)
    if not (hasattr(given, "lb") and hasattr(given, "ub")):
        raise TypeError(f"{name} must be {_KINDS}, not {given!r:.80}")
    if hasattr(given, "A"):
        matrix = given.A if hasattr(given.A, "nnz") else np.atleast_2d(numbers(name, given.A))
        if matrix.shape[1] != dimension:
            raise ValueError(f"{name}.A must have {dimension} columns, not shape {matrix.shape}")
        return _Between(name, lambda x: matrix @ x, given.lb, given.ub)
    return _Between(name, getattr(given, "fun", np.asarray), given.lb, given.ub)
