"""Flight with orthogonally learned exemplars, which are renewed when a particle stalls."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.designs import PREDICTION, ROW, Designs
from tadpso_adapters.core.paper.discrete import is_mostly_short
from tadpso_adapters.core.paper.flight import FlyingSwarm
from tadpso_adapters.core.paper.settings import InertiaSettings


@dataclass(frozen=True)
class OrthogonalSettings(InertiaSettings):
    refresh_gap: int = 5

    @classmethod
    def move_cost(cls, dimension: int) -> float:
        return 1 + dimension / 4


class OrthogonalSwarm(FlyingSwarm):
    """A subclass supplies ``donors``. A particle keeps its old exemplar until a design ends."""

    settings: OrthogonalSettings
    saved = "designs _donors _may_need_designs"
    counts_stalls = True

    def __init__(self, run: Run, rng: Rng) -> None:
        super().__init__(run, rng)
        size = self.settings.size
        self.designs = Designs(self.particles, size, skip_first_row=self.settings.avoid_repeats)
        self._donors = np.tile(np.arange(size)[:, None], self.space.dimension)
        self._may_need_designs = True  # spares most asks the search for one
        self._keeps_mixtures = is_mostly_short(self.space)

    @abstractmethod
    def donors(self, rng: Rng, rows: Ints) -> Ints:
        """For each row and coordinate, the particle whose personal best is level 1."""

    def exemplars(self, rows: Ints) -> Ints:
        """Exemplars as particle indices, one for each coordinate."""
        return np.where(
            self.designs.levels.take(rows, 0), self._donors.take(rows, 0), rows[:, None]
        )

    def propose(self, request: Request) -> Proposal:
        return self.placement(request) or self._design_work(request) or self.move(request)

    def _design_work(self, request: Request) -> Proposal | None:
        if not self._may_need_designs:
            return None
        designs, size = self.designs, self.settings.size
        stalled = self.particles.stall[:size] > self.settings.refresh_gap
        # A particle that stalls again during its design has waited long enough for lost rows.
        if proposal := designs.unfinished(request.limit, impatient=stalled):
            return proposal
        stalled |= np.logical_not(designs.serial)  # or it has never had a design
        due = (stalled & self.particles.active[:size]).nonzero()[0]
        if not len(due):
            self._may_need_designs = False
            return None
        due = due[: -(-request.limit // designs.array.size)]
        return designs.begin(request, due, self.donors(request.rng, due))

    def claim(self, proposal: Proposal) -> None:
        if proposal.role not in (ROW, PREDICTION):
            super().claim(proposal)
            return
        self._may_need_designs = True
        current = self.designs.claim(proposal)
        if proposal.role == PREDICTION:
            rows = proposal.data["particle"][current]
            self._donors[rows], self.particles.stall[rows] = proposal.data["others"][current], 0

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        if proposal.role in (ROW, PREDICTION):
            self.designs.absorb(proposal, scores)
            self._may_need_designs = True
            if self._keeps_mixtures:
                self._move_to_better(proposal.data["particle"], x, scores)
        else:
            super().absorb(proposal, x, scores)
            first = proposal.data["turn"].item(0) % self.particles.size
            self._may_need_designs |= first < self.settings.size

    def _move_to_better(self, rows: Ints, x: Floats, scores: Scores) -> None:
        """On bits a flight to the exemplar would only find the same mixture again, more slowly."""
        order = np.argsort(scores, kind="stable")
        bests = order[np.unique(rows[order], return_index=True)[1]]  # one for each particle
        improved = self.particles.offer(rows[bests], x[bests], scores[bests])
        self.particles.x[improved] = self.particles.best_x[improved]
