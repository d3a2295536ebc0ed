"""TAD-PSO as published: a shrinking main population, followed by an auxiliary one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Run
from tadpso_adapters.core.paper.exemplars import OrthogonalFlight, OrthogonalSettings
from tadpso_adapters.core.paper.flight import AUXILIARY, MAIN
from tadpso_adapters.core.paper.rules import pull, scheduled
from tadpso_adapters.core.paper.settings import at_dimension

_MAIN_SIZES = (12, 37, 75, 120, 240)
_AUXILIARY_SIZES = (4, 13, 25, 40, 80)


@dataclass(frozen=True)
class DualSettings(OrthogonalSettings):
    auxiliary_size: int = 4
    auxiliary_random_factor: str = "coordinate"
    cognitive: tuple[float, float] = (2.5, 0.5)
    social: tuple[float, float] = (0.5, 2.5)
    vmax: float = 0.5
    synchronous: bool = False

    @classmethod
    def defaults(cls, preset: str, dimension: int, budget: int | None) -> dict[str, Any]:
        return super().defaults(preset, dimension, budget) | {
            "size": at_dimension(_MAIN_SIZES, dimension),
            "auxiliary_size": at_dimension(_AUXILIARY_SIZES, dimension),
        }

    @property
    def particle_count(self) -> int:
        return self.size + self.auxiliary_size


class DualPSO(OrthogonalFlight):
    settings: DualSettings
    saved = "active_main"

    def __init__(self, run: Run, rng: Rng) -> None:
        super().__init__(run, rng)
        self.main_size = self.active_main = self.settings.size

    def movers(self) -> Ints:
        first = self.turn % self.particles.size
        rows = self.particles.rows[first:][self.particles.active[first:]]
        if not self.settings.synchronous and rows.item(0) < self.main_size:
            return rows[: -self.settings.auxiliary_size]
        return rows

    def moves_together(self, row: int) -> bool:
        return row < self.main_size or self.settings.synchronous

    def populations(self) -> list[str]:
        return [MAIN] * self.main_size + [AUXILIARY] * self.settings.auxiliary_size

    def donors(self, rng: Rng, rows: Ints) -> Ints:
        # The main population is blind to the auxiliary one, until too few of it are left.
        visible = self.main_size if self.active_main > 2 else self.particles.size
        return self.particles.tournaments(rng, rows, self.particles.active[:visible].nonzero()[0])

    def guides(self, rows: Ints) -> Floats:
        main = int(rows.searchsorted(self.main_size))
        guides = np.empty((len(rows), self.space.dimension))
        guides[main:] = self.particles.best_x[self.particles.leader]
        if main:
            guides[:main] = self.particles.read(self.exemplars(rows[:main]))
        return guides

    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings = self.settings
        t = self.run.progress
        main = int(rows.searchsorted(self.main_size))
        v *= scheduled(settings.inertia, t)
        towards = guides - x
        if main:  # [15]
            v[:main] += pull(rng, settings.acceleration, towards[:main], settings.random_factor)
        if main < len(rows):  # [11]
            own = self.particles.best_x.take(rows[main:], 0)
            factor = settings.auxiliary_random_factor
            pulls = pull(rng, scheduled(settings.cognitive, t), own - x[main:], factor)
            pulls += pull(rng, scheduled(settings.social, t), towards[main:], factor)
            v[main:] += pulls
        return v

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        super().absorb(proposal, x, scores)
        keep = math.ceil(self.main_size * (1 - self.run.progress))
        if keep < self.active_main:
            self.particles.retire_worst(self.main_size, keep)
            self.active_main = keep
