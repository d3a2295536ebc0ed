"""OLPSO-G and OLPSO-L: follow the best mixture of the personal and neighbourhood bests."""

from dataclasses import dataclass

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, integers
from tadpso_adapters.core.paper.exemplars import OrthogonalSettings, OrthogonalSwarm
from tadpso_adapters.core.paper.rules import ExemplarRule
from tadpso_adapters.core.paper.topology import Topology


@dataclass(frozen=True)
class OrthogonalRingSettings(OrthogonalSettings):
    topology: Topology = "ring"


class GlobalOLPSO(OrthogonalSwarm):
    rule = ExemplarRule

    def donors(self, rng: Rng, rows: Ints) -> Ints:
        size = self.particles.size
        bests = self.neighbourhoods.bests(rng, rows)
        others = (rows + integers(rng, 1, size, len(rows))) % size
        np.putmask(bests, bests == rows, others)
        return bests[:, None].repeat(self.space.dimension, 1)

    def guides(self, rng: Rng, rows: Ints) -> Floats:
        guides = self.particles.best_x.take(rows, 0)
        np.putmask(guides, self.designs.levels.take(rows, 0), super().guides(rng, rows))
        return guides


class RingOLPSO(GlobalOLPSO):
    settings: OrthogonalRingSettings
