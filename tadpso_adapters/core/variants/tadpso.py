"""TAD-PSO as published: a shrinking main population, followed by an auxiliary one."""

import math

import numpy as np

from tadpso_adapters.core.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.exemplars import OrthogonalFlight
from tadpso_adapters.core.proposal import Proposal
from tadpso_adapters.core.rules import pull, scheduled
from tadpso_adapters.core.strategy import Run


class DualPSO(OrthogonalFlight):
    def __init__(self, run: Run, rng: Rng) -> None:
        super().__init__(run, rng)
        self.main_size = self.active_main = self.settings.size

    def movers(self) -> Ints:
        first = self.turn % self.particles.size
        rows = first + self.particles.active[first:].nonzero()[0]
        if rows[0] < self.main_size and not self.settings.synchronous:
            return rows[: -self.settings.auxiliary_size]
        return rows

    def moves_together(self, row: int) -> bool:
        return row < self.main_size or self.settings.synchronous

    def donors(self, rng: Rng, rows: Ints) -> Ints:
        # The main population is blind to the auxiliary one, until too few of it are left.
        visible = self.main_size if self.active_main > 2 else self.particles.size
        return self.particles.tournaments(rng, rows, self.particles.active[:visible].nonzero()[0])

    def guides(self, rows: Ints) -> Floats:
        main = rows.searchsorted(self.main_size)
        guides = np.empty((len(rows), self.space.dimension))
        guides[main:] = self.particles.best_x[self.particles.leader]
        if main:
            guides[:main] = self.particles.read(self.exemplars(rows[:main]))
        return guides

    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings, t, main = self.settings, self.run.progress, rows.searchsorted(self.main_size)
        v, towards = scheduled(settings.inertia, t) * v, guides - x
        if main:  # [15]
            v[:main] += pull(rng, settings.acceleration, towards[:main], settings.random_factor)
        if main < len(rows):  # [11]
            factor, own = (
                settings.auxiliary_random_factor,
                self.particles.best_x.take(rows[main:], 0),
            )
            cognitive = pull(rng, scheduled(settings.cognitive, t), own - x[main:], factor)
            v[main:] += cognitive + pull(rng, scheduled(settings.social, t), towards[main:], factor)
        return v

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        super().absorb(proposal, x, scores)
        keep = math.ceil(self.main_size * (1 - self.run.progress))
        if keep < self.active_main:
            self.particles.retire_worst(self.main_size, keep)
            self.active_main = keep
