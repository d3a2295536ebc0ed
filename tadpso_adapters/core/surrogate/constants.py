"""The default's tuned constants, in one place. They are internal, and may change in any release.

``python -m benchmarks.judging`` sets them, and ``benchmarks/judging/effects.py`` measures each
against other values.
"""

from numbers import Real
from typing import Any, NamedTuple


class Constants(NamedTuple):
    global_share: float = 0.6  # of the first turns
    exploration: float = 1.6  # the factor of the posterior's deviation, where the search explores
    spacing: float = 0.5  # of near copies, where a uniform draw lies 1 from the centre
    radius: float = 4.0  # of the trust region, in steps
    linear: float = 0.6  # see `warped`
    local_linear: float = 12.0  # a logarithm would bend the bowl around a minimum
    bowl: float = 1.0  # the prior mean's rise from the centre: ranges lie around good values
    outlying: float = 2.0  # deviations
    cost_power: float = 0.6
    auxiliary_odds: float = 5.0  # evaluations of CMA-ES for each of orthogonal learning, at first


def read_constants(name: str, given: Any) -> dict[str, float]:
    is_valid = isinstance(given, dict) and given.keys() <= set(Constants._fields)
    if not is_valid or not all(isinstance(value, Real) for value in given.values()):
        raise ValueError(f"{name} must map some of {', '.join(Constants._fields)} to numbers")
    return {key: float(value) for key, value in given.items()}
