"""CLPSO: each coordinate follows its own tournament winner (the paper's Algorithm 1)."""

from dataclasses import dataclass

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.settings import RandomFactor, Schedule
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.flight import MOVE, FlyingSwarm
from tadpso_adapters.core.paper.rules import ExemplarRule
from tadpso_adapters.core.paper.settings import InertiaSettings


def learning_probabilities(size: int) -> Floats:
    return 0.05 + 0.45 * np.expm1(10 * np.arange(size) / (size - 1)) / np.expm1(10)  # [5]


@dataclass(frozen=True)
class CLPSOSettings(InertiaSettings):
    acceleration: Schedule = (1.49445, 1.49445)
    random_factor: RandomFactor = "coordinate"
    refresh_gap: int = 7


class ComprehensiveLearning(FlyingSwarm):
    settings: CLPSOSettings
    saved = "exemplars renewals _patience"
    rule = ExemplarRule
    unread = (*FlyingSwarm.unread, "topology")  # any particle can win a tournament
    counts_stalls = True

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
        winners = self.particles.tournaments(rng, rows, self.particles.rows)
        learns = rng.random(winners.shape) < self.probabilities[rows][:, None]
        for index, learns_any in enumerate(np.logical_or.reduce(learns, 1).tolist()):
            if not learns_any:
                learns[index, rng.integers(self.space.dimension)] = True
        return np.where(learns, winners, rows[:, None])

    def guides(self, rng: Rng, rows: Ints) -> Floats:
        return self.particles.read(self.exemplars.take(rows, 0))

    def move(self, request: Request) -> Proposal:
        proposal = super().move(request)
        rows = self.particles.rows[self.particles.whose(proposal.data["turn"])]
        proposal.data.update(exemplar=self.exemplars.take(rows, 0), renewal=self.renewals[rows])
        return proposal

    def claim(self, proposal: Proposal) -> None:
        super().claim(proposal)
        if proposal.role == MOVE:
            data = proposal.data
            unseen = data["renewal"] > self.renewals[self.particles.whose(data["turn"])]
            if np.count_nonzero(unseen):
                rows = data["turn"][unseen] % self.particles.size
                self._renew(rows, data["exemplar"][unseen], data["renewal"][unseen])

    def _renew(self, rows: Ints, exemplars: Ints, renewals: Ints) -> None:
        self.exemplars[rows], self.renewals[rows] = exemplars, renewals
        self.particles.stall[rows], self._patience[rows] = 0, self.settings.refresh_gap
