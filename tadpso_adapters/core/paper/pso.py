"""PSO-G and PSO-L: the classic swarm, with a global or a ring neighbourhood."""

from dataclasses import dataclass

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract.settings import Schedule, scheduled
from tadpso_adapters.core.paper.flight import FlyingSwarm
from tadpso_adapters.core.paper.rules import pull
from tadpso_adapters.core.paper.settings import InertiaSettings
from tadpso_adapters.core.paper.topology import Topology
from tadpso_adapters.core.variant import Flight, Variant


@dataclass(frozen=True)
class ClassicSettings(InertiaSettings):
    # Either is `acceleration` unless it is given.
    cognitive: Schedule | None = None
    social: Schedule | None = None


@dataclass(frozen=True)
class RingSettings(ClassicSettings):
    topology: Topology = "ring"


@dataclass
class ClassicRule(Variant):
    settings: ClassicSettings

    def velocity(self, flight: Flight) -> Floats:
        settings, t, v = self.settings, flight.progress, flight.velocity
        cognitive = scheduled(settings.cognitive or settings.acceleration, t)
        social = scheduled(settings.social or settings.acceleration, t)
        v *= scheduled(settings.inertia, t)  # [1]
        v += pull(flight.rng, cognitive, flight.best_x - flight.x, settings.random_factor)
        v += pull(flight.rng, social, flight.guide - flight.x, settings.random_factor)
        return v


class GlobalPSO(FlyingSwarm):
    settings: ClassicSettings
    rule = ClassicRule


class RingPSO(GlobalPSO):
    settings: RingSettings
