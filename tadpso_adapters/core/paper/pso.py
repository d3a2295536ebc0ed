"""PSO-G and PSO-L: the classic swarm, with a global or a ring neighbourhood."""

from dataclasses import dataclass

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng
from tadpso_adapters.core.paper.flight import Flight
from tadpso_adapters.core.paper.rules import pull, scheduled
from tadpso_adapters.core.paper.settings import InertiaSettings


@dataclass(frozen=True)
class ClassicSettings(InertiaSettings):
    # Either is `acceleration` unless it is given.
    cognitive: tuple[float, float] | None = None
    social: tuple[float, float] | None = None


class GlobalPSO(Flight):
    settings: ClassicSettings

    def guides(self, rows: Ints) -> Floats:
        return self.particles.best_x[self.particles.leader]

    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings, t = self.settings, self.run.progress
        own = self.particles.best_x.take(rows, 0)
        cognitive = (
            scheduled(settings.cognitive, t) if settings.cognitive else settings.acceleration
        )
        social = scheduled(settings.social, t) if settings.social else settings.acceleration
        v *= scheduled(settings.inertia, t)  # [1]
        v += pull(rng, cognitive, own - x, settings.random_factor)
        v += pull(rng, social, guides - x, settings.random_factor)
        return v


class RingPSO(GlobalPSO):
    def guides(self, rows: Ints) -> Floats:
        return self.particles.best_x.take(self.particles.neighbourhood_bests(rows, ring=True), 0)
