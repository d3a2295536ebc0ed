"""The settings that the engine reads. Each strategy adds its own in a subclass."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from numbers import Real
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

import numpy as np

from tadpso_adapters.core.basics.checks import MAX_EVALUATIONS, whole_number

# A (start, end) pair, or a function of the progress. A user may also give one number.
Schedule = tuple[float, float] | Callable[[float], float]
RandomFactor = Literal["particle", "coordinate"]

_LEAST = {"size": 2, "auxiliary_size": 1, "horizon": 1, "refresh_gap": 1}
_PROBES = [step / 16 for step in range(17)]  # where a schedule is checked and compared


@dataclass(frozen=True)
class Settings:
    """Each field is a keyword of every entrance, and is checked by its annotation.

    ``Literal`` lists a setting's choices, and ``Annotated[kind, check]`` names a check of its own.
    """

    size: int
    horizon: int  # the evaluations over which schedules run
    avoid_repeats: bool = False

    @classmethod
    def defaults(cls, preset: str, dimension: int, budget: int | None) -> dict[str, Any]:
        """What the preset chooses, where that is not the field's own default."""
        raise NotImplementedError

    @classmethod
    def implied(cls, given: dict[str, Any]) -> dict[str, Any]:
        """What follows from the user's settings, and goes before the preset's choice."""
        return {}

    def __post_init__(self) -> None:
        for field in fields(self):
            checked = _check(field.name, field.type, getattr(self, field.name))
            object.__setattr__(self, field.name, checked)

    @property
    def layout(self) -> str:
        """What two swarms must share, besides the space, to read each other's tags."""
        return f"{self.size} {getattr(self, 'auxiliary_size', 0)}"

    def has(self, name: str, value: Any) -> bool:
        """Whether the setting is as given. A function that was written again counts as the same."""
        old, new = getattr(self, name), getattr(replace(self, **{name: value}), name)
        if old is not new and callable(old) and callable(new):
            return probed(old) == probed(new)
        return bool(np.array_equal(old, new))


def scheduled(schedule: Schedule, progress: float, name: str = "a schedule") -> float:
    """A pair is linear, as the paper's inertia [3] and acceleration [9, 10] are."""
    if isinstance(schedule, tuple):
        start, end = schedule
        return start + (end - start) * progress
    value: Any = schedule(progress)
    if isinstance(value, np.ndarray) and not value.ndim:  # as np.where returns it
        value = value.item()
    if not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(
            f"{name} must give a finite number, not {value!r:.80} at progress {progress:.3g}"
        )
    return float(value)


def probed(schedule: Schedule, name: str = "a schedule") -> list[float]:
    return [scheduled(schedule, progress, name) for progress in _PROBES]


def read_schedule(name: str, value: Any) -> Schedule:
    if callable(value):
        try:
            probed(value, name)  # a bad function fails here, and not in mid-run
        except TypeError as error:
            raise TypeError(f"{name} must be a function of one number: {error}") from error
        return value
    pair = (value, value) if isinstance(value, Real) else value
    if not isinstance(pair, (tuple, list)) or len(pair) != 2:
        raise ValueError(
            f"{name} must be a number, a (start, end) pair or a function of the progress, "
            f"not {value!r:.80}"
        )
    return _coefficient(name, pair[0]), _coefficient(name, pair[1])


def _check(name: str, kind: Any, value: Any) -> Any:
    if value is None and NoneType in get_args(kind):
        return None
    if get_origin(kind) is Annotated:
        return get_args(kind)[1](name, value)
    if get_origin(kind) is Literal:
        return _choice(name, value, get_args(kind))
    if kind in (int, int | None):
        return whole_number(name, value, _LEAST.get(name, 0), MAX_EVALUATIONS)
    if kind is bool:
        if value not in (True, False):
            raise ValueError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    if kind is float:
        return _coefficient(name, value)
    if kind in (Schedule, Schedule | None):
        return read_schedule(name, value)
    raise TypeError(f"the setting {name} has an annotation without a check: {kind}")


def _choice(name: str, value: Any, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = f"{', '.join(map(repr, choices[:-1]))} or {choices[-1]!r}"
        raise ValueError(f"{name} must be {listed}, not {value!r:.80}")
    return str(value)


def _coefficient(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= 100:
        raise ValueError(f"{name} must be a number from 0 to 100, not {value!r}")
    return float(value)
