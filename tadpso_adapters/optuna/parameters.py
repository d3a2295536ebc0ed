"""Optuna's distributions and parameters, as the core's coordinates and points."""

import math
from dataclasses import dataclass, replace
from typing import Any

from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.trial import FrozenTrial

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.space.coordinates import Categorical, Range

# A range widens at once, but narrows only when this many finished trials in a row agree. One
# that differs in every trial then settles on the union, and does not rebuild the swarm each time.
_AGREEING_TRIALS = 5


def to_coordinate(distribution: BaseDistribution) -> Range | Categorical:
    if isinstance(distribution, CategoricalDistribution):
        return Categorical(len(distribution.choices))
    if isinstance(distribution, (FloatDistribution, IntDistribution)):
        step, log = distribution.step, distribution.log
        return Range(distribution.low, distribution.high, step=step, log=log)
    raise TypeError(f"TADPSOSampler cannot sample from {distribution!r}")


def to_parameter(distribution: BaseDistribution, value: float) -> Any:
    if isinstance(distribution, FloatDistribution):
        return value
    if isinstance(distribution, IntDistribution):  # beyond 2**53 a float can miss the range
        return min(max(round(value), distribution.low), distribution.high)
    return distribution.to_external_repr(round(value))


@dataclass
class _Parameter:
    latest: BaseDistribution
    coordinate: Range | Categorical
    streak: int = 0

    def observe(self, distribution: BaseDistribution, finished: bool) -> bool:
        """Returns whether the coordinate changed."""
        before = self.coordinate
        if distribution != self.latest:
            self.latest, self.streak = distribution, 0
            self.coordinate = _union(before, to_coordinate(distribution))
        self.streak += finished
        if finished and self.streak == _AGREEING_TRIALS:
            self.coordinate = to_coordinate(distribution)
        return self.coordinate is not before and self.coordinate != before


def _union(old: Range | Categorical, new: Range | Categorical) -> Range | Categorical:
    if isinstance(old, Range) and isinstance(new, Range) and old.log == new.log:
        steps_apart = (new.low - old.low) / new.step if new.step else 0
        if old.step == new.step and abs(steps_apart - round(steps_apart)) < 1e-8:
            return replace(new, low=min(old.low, new.low), high=max(old.high, new.high))
    return new


class SearchSpace:
    """Every parameter that any trial has used, sorted by name so that workers agree."""

    def __init__(self) -> None:
        self._parameters: dict[str, _Parameter] = {}

    def observe(self, trial: FrozenTrial) -> bool:
        """Returns whether the coordinates changed."""
        changed, finished = False, trial.state.is_finished()
        for name, distribution in trial.distributions.items():
            if name not in self._parameters:
                self._parameters[name] = _Parameter(distribution, to_coordinate(distribution))
                changed = True
            changed |= self._parameters[name].observe(distribution, finished)
        if changed:
            self._parameters = dict(sorted(self._parameters.items()))
        return changed

    @property
    def coordinates(self) -> list[Range | Categorical]:
        return [parameter.coordinate for parameter in self._parameters.values()]

    @property
    def distributions(self) -> dict[str, BaseDistribution]:
        return {name: parameter.latest for name, parameter in self._parameters.items()}

    def point(self, trial: FrozenTrial) -> list[float]:
        """NaN for each parameter that the trial did not use."""
        params, distributions = trial.params, trial.distributions
        return [
            distributions[name].to_internal_repr(params[name]) if name in params else math.nan
            for name in self._parameters
        ]

    def values(self, x: Floats) -> dict[str, float]:
        return dict(zip(self._parameters, x.tolist(), strict=True))
