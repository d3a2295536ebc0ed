"""Every setting of every algorithm. The presets choose them; any can be overridden."""

from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from tadpso_adapters.core.checks import whole_number

_LEAST = {"size": 2, "horizon": 1, "refresh_gap": 1}


@dataclass(frozen=True)
class Settings:
    size: int
    horizon: int  # the evaluations over which schedules run
    auxiliary_size: int = 0
    vmax: float = 0.2  # as a share of the range
    inertia: tuple[float, float] = (0.9, 0.4)
    acceleration: float = 2.0
    cognitive: tuple[float, float] = (2.5, 0.5)
    social: tuple[float, float] = (0.5, 2.5)
    random_factor: str = "particle"
    auxiliary_random_factor: str = "coordinate"
    refresh_gap: int = 5
    synchronous: bool = True  # whether a generation moves together, unaware of its own results
    avoid_repeats: bool = False
    # TAD-PSO's default preset alone reads the rest.
    planned: int = 0  # the budget, or 0
    model_trials: int = 0  # evaluations for which the model is used
    particle_trials: int = 0  # the longest that the first stage lasts
    learn_model: bool = True
    optimism: float = 1.0
    central_start: bool = True
    probes: bool = True
    local_moves: bool = True
    correlations: bool = True
    restarts: bool = True
    adaptive_share: bool = True
    main_share: float = 1.0

    def __post_init__(self) -> None:
        for field in fields(self):
            checked = _check(field.name, field.type, getattr(self, field.name))
            object.__setattr__(self, field.name, checked)

    @property
    def layout(self) -> str:
        """What two swarms must share, besides the space, to read each other's tags."""
        return f"{self.size} {self.auxiliary_size}"


def _check(name: str, kind: Any, value: Any) -> Any:
    if kind is int:
        return whole_number(name, value, _LEAST.get(name, 0))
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
