"""The swarm around a user's ``Variant``, whose rule is given copies and has its result checked."""

from dataclasses import dataclass

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.basics.checks import numbers
from tadpso_adapters.core.contract.strategy import Run
from tadpso_adapters.core.paper.flight import FlyingSwarm
from tadpso_adapters.core.paper.settings import FlightSettings
from tadpso_adapters.core.variant import Flight, Variant


@dataclass(frozen=True)
class VariantSettings(FlightSettings):
    @property
    def layout(self) -> str:
        """Keeps its tags apart from those of our algorithms, whatever its class is called."""
        return f"variant {super().layout}"


class _CheckedRule(Variant):
    def __init__(self, variant: Variant) -> None:
        self._variant = variant
        self._name = f"{type(variant).__name__}.velocity"
        self._result = f"the result of {self._name}"

    def velocity(self, flight: Flight) -> Floats:
        shape, progress = flight.x.shape, flight.progress
        # The swarm still needs these two as they are.
        flight.x, flight.number = flight.x.copy(), flight.number.copy()
        v = numbers(self._result, self._variant.velocity(flight))
        if v.shape != shape:
            raise ValueError(
                f"{self._name} must return shape {shape}, like flight.x, with a row for each "
                f"particle that moves now, not shape {v.shape}"
            )
        if np.count_nonzero(np.isfinite(v)) < v.size:
            odd = "NaN" if np.isnan(v).any() else "infinity"
            raise ValueError(
                f"{self._name} must return finite numbers, not {odd}, which it gave at progress "
                f"{progress:.3g}"
            )
        return v


class VariantSwarm(FlyingSwarm):
    settings: VariantSettings

    def __init__(self, variant: Variant, run: Run, rng: Rng) -> None:
        self.rule = lambda _settings: _CheckedRule(variant)
        super().__init__(run, rng)
