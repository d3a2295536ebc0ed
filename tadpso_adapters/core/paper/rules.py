"""The terms of the velocity rules. Numbers in brackets are the paper's equations."""

from dataclasses import dataclass

from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract.settings import scheduled as scheduled
from tadpso_adapters.core.paper.settings import InertiaSettings
from tadpso_adapters.core.variant import Flight, Variant


def pull(rng: Rng, strength: float, towards: Floats, random_factor: str) -> Floats:
    """``c r (target - x)``, with ``r`` drawn for each particle or for each coordinate."""
    if random_factor != "coordinate":
        return strength * rng.random((len(towards), 1)) * towards
    factors = rng.random(towards.shape)
    factors *= strength
    factors *= towards
    return factors


@dataclass
class ExemplarRule(Variant):
    """Inertia and a single pull, towards an exemplar: CLPSO's rule [4], and OLPSO's [7]."""

    settings: InertiaSettings

    def velocity(self, flight: Flight) -> Floats:
        settings, t, v = self.settings, flight.progress, flight.velocity
        strength = scheduled(settings.acceleration, t)
        v *= scheduled(settings.inertia, t)
        v += pull(flight.rng, strength, flight.guide - flight.x, settings.random_factor)
        return v
