"""The settings that the engine reads. Each strategy adds its own in a subclass."""

from dataclasses import dataclass, fields
from numbers import Real
from types import NoneType
from typing import Any, get_args

from tadpso_adapters.core.basics.checks import MAX_EVALUATIONS, whole_number

_LEAST = {"size": 2, "auxiliary_size": 1, "horizon": 1, "refresh_gap": 1}


@dataclass(frozen=True)
class Settings:
    """Each field is a keyword of every entrance, and is checked by its annotation."""

    size: int
    horizon: int  # the evaluations over which schedules run
    avoid_repeats: bool = False

    @classmethod
    def defaults(cls, preset: str, dimension: int, budget: int | None) -> dict[str, Any]:
        """What the preset chooses, where that is not the field's own default."""
        raise NotImplementedError

    def __post_init__(self) -> None:
        for field in fields(self):
            checked = _check(field.name, field.type, getattr(self, field.name))
            object.__setattr__(self, field.name, checked)

    @property
    def layout(self) -> str:
        """What two swarms must share, besides the space, to read each other's tags."""
        return f"{self.size} {getattr(self, 'auxiliary_size', 0)}"


def _check(name: str, kind: Any, value: Any) -> Any:
    if value is None and NoneType in get_args(kind):
        return None
    if kind in (int, int | None):
        return whole_number(name, value, _LEAST.get(name, 0), MAX_EVALUATIONS)
    if kind is bool:
        if value not in (True, False):
            raise ValueError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    if kind is str:
        if value not in ("particle", "coordinate"):
            raise ValueError(f"{name} must be 'particle' or 'coordinate', not {value!r}")
        return value
    if kind is float:
        return _coefficient(name, value)
    pair = (value, value) if isinstance(value, Real) else value
    if not isinstance(pair, (tuple, list)) or len(pair) != 2:
        raise ValueError(f"{name} must be a number or a (start, end) pair, not {value!r}")
    return _coefficient(name, pair[0]), _coefficient(name, pair[1])


def _coefficient(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= 100:
        raise ValueError(f"{name} must be a number from 0 to 100, not {value!r}")
    return float(value)
