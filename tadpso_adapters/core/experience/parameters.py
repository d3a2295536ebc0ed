"""A user's parameter, read as a term of the experience.

A parameter's values are those of a swarm's coordinate: a number, or the index of a choice.
"""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.experience.network import from_unit, to_unit
from tadpso_adapters.core.experience.terms import LIMITS, NEUTRAL, SHARES
from tadpso_adapters.core.space.coordinates import Range

Domain = Range | tuple[Any, ...]  # a tuple holds choices

_TYPICAL_ROWS = 3000  # for a leaf's size that is given as a share of the rows
_FEATURE_RULES = {"sqrt": 0.25, "auto": 0.25, "log2": 0.2}  # as shares, of some 20 features
_COUNTS = ("rounds", "leaves", "depth", "bins")


@dataclass(frozen=True)
class Parameter:
    term: str
    domain: Domain

    @property
    def is_plausible(self) -> bool:
        """False for a namesake, such as a rate given by its exponent or a depth from 0 to 1."""
        numbers = self._numbers()
        if not numbers:
            return not np.isnan(self._choices()).all()
        if min(numbers) < (-1 if self.term in LIMITS else 0):
            return False
        if self.term in _COUNTS:
            return max(numbers) > 1
        if self.term == "rate":
            return min(numbers) < 1 and max(numbers) > 1e-3
        return self.term not in ("row_share", "tree_features") or max(numbers) <= 1

    def settings(self, values: Floats) -> Floats:
        """In the term's unit. NaN for a value that is missing or means nothing to it."""
        if isinstance(self.domain, Range):
            return self._in_unit(values)
        return np.append(self._choices(), np.nan)[np.nan_to_num(values, nan=-1).astype(int)]

    def values_at(self, places: Floats) -> Floats:
        """From 0 to 1, through the measured part of the domain, or else its nearest end."""
        domain = self.domain
        if not isinstance(domain, Range):
            choices = self._choices()
            order = np.argsort(choices)[: np.count_nonzero(~np.isnan(choices))]
            return order[np.minimum(places * len(order), len(order) - 1).astype(int)].astype(float)
        least = max(domain.low, 1) if self.term in LIMITS else domain.low
        low, high = to_unit(self.term, np.array([least, domain.high]) * self._unit)
        values = from_unit(self.term, low + places * (high - low)) / self._unit
        if domain.step:
            values = domain.low + np.round((values - domain.low) / domain.step) * domain.step
        return np.clip(values, domain.low, domain.high)

    @property
    def _unit(self) -> float:
        """scikit-learn takes rows and features either as counts or as shares."""
        least, largest = (end(self._numbers(), default=1) for end in (min, max))
        if self.term in ("leaf_rows", "split_rows") and least < 1 and largest <= 1:
            return _TYPICAL_ROWS
        return 1 / largest if self.term in SHARES and largest > 1 else 1

    def _in_unit(self, values: Any) -> Any:
        return (
            np.where(values <= 0, math.inf, values) if self.term in LIMITS else values * self._unit
        )

    def _numbers(self) -> list[float]:
        if isinstance(self.domain, Range):
            return [self.domain.low, self.domain.high]
        return [float(c) for c in self.domain if isinstance(c, Real) and math.isfinite(c)]

    def _choices(self) -> Floats:
        assert not isinstance(self.domain, Range)
        return np.array([self._choice(choice) for choice in self.domain], float)

    def _choice(self, choice: Any) -> float:
        if isinstance(choice, Real):
            return float(self._in_unit(float(choice)))
        if str(choice) == "None":
            return NEUTRAL[self.term] if self.term in LIMITS + SHARES else math.nan
        is_rule = self.term == "split_features" and isinstance(choice, str)
        return _FEATURE_RULES.get(choice, math.nan) if is_rule else math.nan
