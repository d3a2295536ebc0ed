"""OLPSO-G and OLPSO-L: follow the best mixture of the personal and neighbourhood bests."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng
from tadpso_adapters.core.paper.exemplars import OrthogonalFlight
from tadpso_adapters.core.paper.rules import pull, scheduled


class GlobalOLPSO(OrthogonalFlight):
    ring = False

    def donors(self, rng: Rng, rows: Ints) -> Ints:
        size = self.particles.size
        bests = self.particles.neighbourhood_bests(rows, self.ring)
        others = (rows + rng.integers(1, size, size=len(rows))) % size
        return np.tile(np.where(bests == rows, others, bests)[:, None], self.space.dimension)

    def guides(self, rows: Ints) -> Floats:
        best_x, bests = self.particles.best_x, self.particles.neighbourhood_bests(rows, self.ring)
        return np.where(self.designs.levels[rows], best_x[bests], best_x[rows])

    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings = self.settings
        inertia = scheduled(settings.inertia, self.run.progress)
        return inertia * v + pull(
            rng, settings.acceleration, guides - x, settings.random_factor
        )  # [7]


class RingOLPSO(GlobalOLPSO):
    ring = True
