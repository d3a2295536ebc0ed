"""TAD-PSO as published: a shrinking main population, followed by an auxiliary one."""

import math

import numpy as np

from tadpso_adapters.core.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.exemplars import OrthogonalFlight
from tadpso_adapters.core.proposal import Proposal
from tadpso_adapters.core.rules import pull, scheduled
from tadpso_adapters.core.strategy import Request, Run


class DualPSO(OrthogonalFlight):
    def __init__(self, run: Run, rng: Rng) -> None:
        super().__init__(run, rng)
        self.main_size = self.active_main = self.settings.size

    def movers(self, request: Request) -> Ints:
        first = self.turn % self.particles.size
        if first < self.main_size:
            main = first + self.particles.active[first : self.main_size].nonzero()[0]
            if len(main):
                return main[: request.limit]
            first = self.main_size
        together = request.limit if request.eager or self.settings.synchronous else 1
        return np.arange(first, min(first + together, self.particles.size))

    def donors(self, rng: Rng, rows: Ints) -> Ints:
        # The main population is blind to the auxiliary one, until too few of it are left.
        visible = self.main_size if self.active_main > 2 else self.particles.size
        return self.particles.tournaments(rng, rows, self.particles.active[:visible].nonzero()[0])

    def guides(self, rows: Ints) -> Floats:
        if rows[0] < self.main_size:
            return self.particles.read(self.exemplars(rows))
        return self.particles.best_x[self.particles.leader]

    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings, t = self.settings, self.run.progress
        v = scheduled(settings.inertia, t) * v
        if rows[0] < self.main_size:
            return v + pull(rng, settings.acceleration, guides - x, settings.random_factor)  # [15]
        own, factor = self.particles.best_x.take(rows, axis=0), settings.auxiliary_random_factor
        v += pull(rng, scheduled(settings.cognitive, t), own - x, factor)  # [11]
        return v + pull(rng, scheduled(settings.social, t), guides - x, factor)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        super().absorb(proposal, x, scores)
        keep = math.ceil(self.main_size * (1 - self.run.progress))
        if keep < self.active_main:
            self.particles.retire_worst(self.main_size, keep)
            self.active_main = keep
