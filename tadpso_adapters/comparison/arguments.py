"""Reads the competitors and the problems that a user gives to ``compare``."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.comparison.problems import CUSTOM, CustomFunction
from tadpso_adapters.comparison.store import printable
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import numbers, whole_number
from tadpso_adapters.core.variant import Variant
from tadpso_adapters.suite import FUNCTION_NAMES
from tadpso_adapters.suite.functions import check_function

_USUAL_DIMENSION, _MOST_COORDINATES = 10, 10_000


class Problem(NamedTuple):
    suite: str
    name: str
    dimension: int
    custom: CustomFunction | None = None


def read_competitors(algorithms: Any) -> dict[str, Any]:
    """Each competitor as it was given, by the name that it is shown with."""
    return _named("algorithms", algorithms)


def read_problems(functions: Any, bounds: Any, dimension: Any, suite: str) -> list[Problem]:
    named = _named("functions", FUNCTION_NAMES if functions is None else _pair_listed(functions))
    is_ours = [isinstance(function, str) for function in named.values()]
    if bounds is not None and all(is_ours):
        raise ValueError("bounds is for functions of your own: the 19 functions have their boxes")
    given = _USUAL_DIMENSION if dimension is None else dimension
    sizes = [
        whole_number("dimension", size, most=_MOST_COORDINATES)
        for size in _listed("dimension", given)
    ]
    problems = []
    for name, function in named.items():
        if not isinstance(function, str):
            problems += _custom(name, function, bounds, None if dimension is None else sizes)
            continue
        if name != function:
            raise ValueError(f"the 19 functions keep their names: call {function} {function!r}")
        for size in dict.fromkeys(sizes):
            check_function(name, size, suite)
            problems.append(Problem(suite, name, size))
    return problems


def _custom(name: str, given: Any, bounds: Any, sizes: list[int] | None) -> list[Problem]:
    function, own = given if _is_pair(given) else (given, getattr(given, "bounds", None))
    if not callable(function):
        raise TypeError(
            f"a function must be f1 to f19, a callable, or (callable, bounds), not {given!r:.80}"
        )
    if own is None and bounds is None:
        raise ValueError(f"{name} needs bounds: give bounds=[(low, high), ...]")
    box = _box(name, bounds if own is None else own)
    if sizes and len(box) != 1 and set(sizes) != {len(box)}:
        raise ValueError(f"the bounds of {name} have {len(box)} pairs, but dimension is {sizes}")
    boxes = [np.tile(box, (size // len(box), 1)) for size in dict.fromkeys(sizes or [len(box)])]
    return [Problem(CUSTOM, name, len(box), CustomFunction(function, box)) for box in boxes]


def _box(name: str, bounds: Any) -> Floats:
    if hasattr(bounds, "lb"):  # SciPy's Bounds
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    box = np.atleast_2d(numbers(f"the bounds of {name}", bounds))
    if box.shape[1:] != (2,) or not np.isfinite(box).all() or not (box[:, 0] < box[:, 1]).all():
        raise ValueError(
            f"the bounds of {name} must be a finite pair (low, high) for each coordinate, "
            f"with low below high, not {bounds!r:.80}"
        )
    return box


def _is_pair(given: Any) -> bool:
    is_two = isinstance(given, (tuple, list)) and len(given) == 2
    if not is_two or not callable(given[0]):
        return False
    return not (callable(given[1]) or isinstance(given[1], str) or _is_pair(given[1]))


def _pair_listed(functions: Any) -> Any:
    return [functions] if _is_pair(functions) else functions


def _listed(what: str, given: Any) -> list[Any]:
    if isinstance(given, (set, frozenset)):
        return sorted(given, key=str)
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not items:
        raise ValueError(f"{what} is empty")
    return items


def _named(what: str, given: Any) -> dict[str, Any]:
    things = _listed(what, given.values() if isinstance(given, Mapping) else given)
    names = [*map(printable, given if isinstance(given, Mapping) else map(_name_of, things))]
    if not all(names):
        raise ValueError(f"{what} has an empty name")
    [(name, count)] = Counter(names).most_common(1)
    if count > 1:
        raise ValueError(
            f"{count} of the {what} are named {name!r}. Give each once, or name them in a dict, "
            "as in {'first': ..., 'second': ...}"
        )
    return dict(zip(names, things, strict=True))


def _name_of(thing: Any) -> str:
    if isinstance(thing, str):
        return thing
    if _is_pair(thing) or isinstance(thing, partial):
        return _name_of(thing.func if isinstance(thing, partial) else thing[0])
    if isinstance(thing, Mapping):
        options = [f"{key}={_short(value)}" for key, value in thing.items() if key != "algorithm"]
        return _name_of(thing.get("algorithm", "auto")) + f"[{';'.join(options)}]" * bool(options)
    if isinstance(thing, Variant) and " at 0x" not in repr(thing):
        return repr(thing).rpartition("<locals>.")[2].removesuffix("()")
    return str(getattr(thing, "__name__", None) or getattr(thing, "name", type(thing).__name__))


def _short(value: Any) -> str:
    return str(value) if np.isscalar(value) or isinstance(value, tuple) else _name_of(value)
