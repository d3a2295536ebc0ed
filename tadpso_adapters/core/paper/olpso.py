"""OLPSO-G and OLPSO-L: follow the best mixture of the personal and neighbourhood bests."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, integers
from tadpso_adapters.core.paper.exemplars import OrthogonalFlight
from tadpso_adapters.core.paper.rules import pull, scheduled


class GlobalOLPSO(OrthogonalFlight):
    ring = False

    def donors(self, rng: Rng, rows: Ints) -> Ints:
        size = self.particles.size
        bests = self.particles.neighbourhood_bests(rows, self.ring)
        others = (rows + integers(rng, 1, size, len(rows))) % size
        np.putmask(bests, bests == rows, others)
        return bests[:, None].repeat(self.space.dimension, 1)

    def guides(self, rows: Ints) -> Floats:
        best_x = self.particles.best_x
        bests = self.particles.neighbourhood_bests(rows, self.ring)
        guides = best_x.take(rows, 0)
        np.putmask(guides, self.designs.levels.take(rows, 0), best_x.take(bests, 0))
        return guides

    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings = self.settings
        v *= scheduled(settings.inertia, self.run.progress)  # [7]
        v += pull(rng, settings.acceleration, guides - x, settings.random_factor)
        return v


class RingOLPSO(GlobalOLPSO):
    ring = True
