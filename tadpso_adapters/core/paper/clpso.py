"""CLPSO: each coordinate follows its own tournament winner (the paper's Algorithm 1)."""

from dataclasses import dataclass

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.flight import MOVE, Flight
from tadpso_adapters.core.paper.rules import pull, scheduled
from tadpso_adapters.core.paper.settings import InertiaSettings


def learning_probabilities(size: int) -> Floats:
    return 0.05 + 0.45 * np.expm1(10 * np.arange(size) / (size - 1)) / np.expm1(10)  # [5]


@dataclass(frozen=True)
class CLPSOSettings(InertiaSettings):
    acceleration: float = 1.49445
    random_factor: str = "coordinate"
    refresh_gap: int = 7


class ComprehensiveLearning(Flight):
    settings: CLPSOSettings
    saved = "exemplars renewals _patience"

    def __init__(self, run: Run, rng: Rng) -> None:
        super().__init__(run, rng)
        size = self.particles.size
        self.probabilities = learning_probabilities(size)
        self.exemplars = np.zeros(self.particles.x.shape, dtype=np.int64)
        self.renewals = np.zeros(size, dtype=np.int64)
        self._patience = np.zeros(size, dtype=np.int64)  # none before the first exemplar

    def step(self, rng: Rng, rows: Ints) -> tuple[Floats, Floats]:
        due = rows[self.particles.stall[rows] >= self._patience[rows]]
        if len(due):
            self._renew(due, self.draw_exemplars(rng, due), self.renewals[due] + 1)
        return super().step(rng, rows)

    def draw_exemplars(self, rng: Rng, rows: Ints) -> Ints:
        winners = self.particles.tournaments(rng, rows, np.arange(self.particles.size))
        learns = rng.random(winners.shape) < self.probabilities[rows, None]
        loners = np.flatnonzero(~learns.any(axis=1))
        if len(loners):
            learns[loners, rng.integers(self.space.dimension, size=len(loners))] = True
        return np.where(learns, winners, rows[:, None])

    def guides(self, rows: Ints) -> Floats:
        return self.particles.read(self.exemplars.take(rows, axis=0))

    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings = self.settings
        inertia = scheduled(settings.inertia, self.run.progress)
        return inertia * v + pull(
            rng, settings.acceleration, guides - x, settings.random_factor
        )  # [4]

    def move(self, request: Request) -> Proposal:
        proposal = super().move(request)
        rows = proposal.data["turn"] % self.particles.size
        proposal.data.update(exemplar=self.exemplars.take(rows, 0), renewal=self.renewals[rows])
        return proposal

    def claim(self, proposal: Proposal) -> None:
        super().claim(proposal)
        if proposal.role == MOVE:
            data = proposal.data
            rows = data["turn"] % self.particles.size
            unseen = data["renewal"] > self.renewals[rows]
            if np.count_nonzero(unseen):
                self._renew(rows[unseen], data["exemplar"][unseen], data["renewal"][unseen])

    def _renew(self, rows: Ints, exemplars: Ints, renewals: Ints) -> None:
        self.exemplars[rows], self.renewals[rows] = exemplars, renewals
        self.particles.stall[rows], self._patience[rows] = 0, self.settings.refresh_gap
