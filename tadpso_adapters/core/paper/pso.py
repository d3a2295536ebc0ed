"""PSO-G and PSO-L: the classic swarm, with a global or a ring neighbourhood."""

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng
from tadpso_adapters.core.paper.flight import Flight
from tadpso_adapters.core.paper.rules import pull, scheduled
from tadpso_adapters.core.paper.settings import InertiaSettings


class GlobalPSO(Flight):
    settings: InertiaSettings

    def guides(self, rows: Ints) -> Floats:
        return self.particles.best_x[self.particles.leader]

    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings, own = self.settings, self.particles.best_x.take(rows, 0)
        v *= scheduled(settings.inertia, self.run.progress)  # [1]
        v += pull(rng, settings.acceleration, own - x, settings.random_factor)
        v += pull(rng, settings.acceleration, guides - x, settings.random_factor)
        return v


class RingPSO(GlobalPSO):
    def guides(self, rows: Ints) -> Floats:
        return self.particles.best_x.take(self.particles.neighbourhood_bests(rows, ring=True), 0)
