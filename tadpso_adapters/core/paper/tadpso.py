"""TAD-PSO as published: a shrinking main population, followed by an auxiliary one."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.settings import (
    RandomFactor,
    Schedule,
    probed,
    read_schedule,
    scheduled,
)
from tadpso_adapters.core.contract.strategy import Run
from tadpso_adapters.core.paper.exemplars import OrthogonalSettings, OrthogonalSwarm
from tadpso_adapters.core.paper.flight import AUXILIARY, MAIN
from tadpso_adapters.core.paper.rules import pull
from tadpso_adapters.core.paper.settings import at_dimension
from tadpso_adapters.core.variant import Flight, Variant

_MAIN_SIZES = (12, 37, 75, 120, 240)
_AUXILIARY_SIZES = (4, 13, 25, 40, 80)
_FEWEST_ALONE = 2  # main particles without auxiliary ones: each needs another to learn from


def _read_count(name: str, value: Any) -> int:
    return whole_number(name, value, 0)


def _read_shares(name: str, value: Any) -> Schedule:
    schedule = read_schedule(name, value)
    if odd := [share for share in probed(schedule) if not 0 <= round(share, 9) <= 1]:
        raise ValueError(f"{name} must give a share from 0 to 1, not {odd[0]:.3g}")
    return schedule


@dataclass(frozen=True)
class DualSettings(OrthogonalSettings):
    auxiliary_size: Annotated[int, _read_count] = 4
    auxiliary_random_factor: RandomFactor = "coordinate"
    cognitive: Schedule = (2.5, 0.5)
    social: Schedule = (0.5, 2.5)
    decay: Annotated[Schedule, _read_shares] = (1.0, 0.0)  # the main population's share left
    vmax: float = 0.5
    synchronous: bool = False

    @classmethod
    def defaults(cls, preset: str, dimension: int, budget: int | None) -> dict[str, Any]:
        return super().defaults(preset, dimension, budget) | {
            "size": at_dimension(_MAIN_SIZES, dimension),
            "auxiliary_size": at_dimension(_AUXILIARY_SIZES, dimension),
        }

    @classmethod
    def sizes_for(cls, count: int, given: dict[str, Any]) -> dict[str, int]:
        main = given.get("size", count - count // 4)  # in the paper a quarter are auxiliary
        auxiliary = given.get("auxiliary_size", max(count - main, 1))
        return {"size": given.get("size", max(count - auxiliary, 2)), "auxiliary_size": auxiliary}

    @property
    def particle_count(self) -> int:
        return self.size + self.auxiliary_size


@dataclass
class DualRule(Variant):
    settings: DualSettings

    def velocity(self, flight: Flight) -> Floats:
        settings, t, rng, v = self.settings, flight.progress, flight.rng, flight.velocity
        main = int(flight.number.searchsorted(settings.size))  # the main particles come first
        v *= scheduled(settings.inertia, t)
        towards = flight.guide - flight.x
        if main:  # [15]
            strength = scheduled(settings.acceleration, t)
            v[:main] += pull(rng, strength, towards[:main], settings.random_factor)
        if main < len(v):  # [11]
            homewards = flight.best_x[main:] - flight.x[main:]
            factor = settings.auxiliary_random_factor
            pulls = pull(rng, scheduled(settings.cognitive, t), homewards, factor)
            pulls += pull(rng, scheduled(settings.social, t), towards[main:], factor)
            v[main:] += pulls
        return v


class DualPSO(OrthogonalSwarm):
    settings: DualSettings
    saved = "active_main"
    rule = DualRule

    def __init__(self, run: Run, rng: Rng) -> None:
        super().__init__(run, rng)
        self.main_size = self.active_main = self.settings.size

    def movers(self) -> tuple[int, Ints]:
        particles, auxiliary_size = self.particles, self.settings.auxiliary_size
        first = self.turn % particles.size
        lap, rows = self.turn - first, particles.rows[first:][particles.active[first:]]
        if not len(rows):  # no auxiliary particle ends the lap, and the rest have been retired
            return lap + particles.size, particles.rows[particles.active]
        if not self.settings.synchronous and rows.item(0) < self.main_size:
            return lap, rows[: len(rows) - auxiliary_size]
        return lap, rows

    def moves_together(self, row: int) -> bool:
        return row < self.main_size or self.settings.synchronous

    def populations(self) -> list[str]:
        return [MAIN] * self.main_size + [AUXILIARY] * self.settings.auxiliary_size

    def donors(self, rng: Rng, rows: Ints) -> Ints:
        # The main population is blind to the auxiliary one, until too few of it are left.
        visible = self.main_size if self.active_main > 2 else self.particles.size
        return self.particles.tournaments(rng, rows, self.particles.active[:visible].nonzero()[0])

    def guides(self, rng: Rng, rows: Ints) -> Floats:
        main = int(rows.searchsorted(self.main_size))
        if not main:
            return super().guides(rng, rows)
        exemplars = self.particles.read(self.exemplars(rows[:main]))
        if main == len(rows):
            return exemplars
        return np.concatenate([exemplars, super().guides(rng, rows[main:])])

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        super().absorb(proposal, x, scores)
        share = scheduled(self.settings.decay, self.run.progress, "decay")
        fewest = 0 if self.settings.auxiliary_size else _FEWEST_ALONE
        keep = max(math.ceil(self.main_size * share), fewest)
        if keep < self.active_main:
            self.particles.retire_worst(self.main_size, keep)
            self.active_main = keep
