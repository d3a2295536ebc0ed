"""The main population when evaluations are many: it keeps each flight's best coordinates.

A particle flies towards a tournament exemplar, with some coordinates mutated. An orthogonal
design between its personal best and where it lands then judges every coordinate at once,
which solves separable landscapes however many minima they have.
"""

import numpy as np

from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.paper.designs import PREDICTION, ROW, Designs
from tadpso_adapters.core.paper.particles import Particles
from tadpso_adapters.core.paper.rules import pull
from tadpso_adapters.core.space.reach import Reach

_REDRAWN, _KICKED = 0.2, 0.35  # shares of the coordinates; the rest follow the exemplar
_LARGEST_KICK, _KICK_DECADES = 0.2, 3


class OrthogonalLearning(Move):
    roles = (ROW, PREDICTION)
    saved = "_particles _designs waited"

    def __init__(self, shared: Shared, rng: Rng) -> None:
        super().__init__(shared)
        self._particles = Particles(self.space, self.settings.size, 0.0, rng)
        self._designs = Designs(self._particles, self.settings.size, skip_first_row=True)
        self.design_size = self._designs.array.size
        self.waited = 0  # evaluations by CMA-ES since its last proposal

    @property
    def has_rows_left(self) -> bool:
        return self._rest_of_design(1) is not None

    @property
    def can_begin(self) -> bool:
        return not self._designs.is_open.all()

    def propose(self, request: Request) -> Proposal:
        if proposal := self._rest_of_design(request.limit):
            return proposal
        idle = np.flatnonzero(~self._designs.is_open)
        row = idle[[self._designs.serial[idle].argmin()]]
        return self._designs.begin(request, row, self._fly(request.rng, row))

    def _rest_of_design(self, limit: int) -> Proposal | None:
        """A design whose rows are late is finished without them."""
        return self._designs.unfinished(limit, impatient=self.waited > 4 * self.design_size)

    def _fly(self, rng: Rng, row: Ints) -> Floats:
        particles, space = self._particles, self.space
        own = particles.best_x[row]
        exemplar = particles.read(particles.tournaments(rng, row, np.arange(particles.size)))
        x = own + pull(rng, self.settings.acceleration, exemplar - own, self.settings.random_factor)
        x = np.where(space.categorical, exemplar, x)
        kind, size = rng.random((2, *own.shape))
        kick = _LARGEST_KICK * 10 ** (-_KICK_DECADES * size**2) * rng.standard_normal(own.shape)
        x = np.where((kind < _KICKED) | (x == own), own + kick * space.reach(own), x)
        x = space.snap(space.reflect(x))
        return np.where((kind > 1 - _REDRAWN) | (x == own), space.uniform(rng, 1), x)

    def claim(self, proposal: Proposal) -> None:
        self._designs.claim(proposal)
        self.waited = 0

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores, improved: bool) -> None:
        self._designs.absorb(proposal, scores)
        rows = proposal.data["particle"]
        for row in {*rows.tolist()}:
            own = np.flatnonzero(rows == row)
            best = own[[scores[own].argmin()]]
            self._particles.offer(rows[best], x[best], scores[best])

    def confine(self, reach: Reach) -> None:
        self._particles.keep_only_best(reach.holds(self._particles.best_x))

    def welcome(self, x: Floats, scores: Scores) -> None:
        self._particles.replace_worst(x, scores)
