"""The main population when evaluations are many: it keeps each flight's best coordinates.

A particle flies towards a tournament exemplar, with some coordinates mutated. An orthogonal
design between its personal best and where it lands then judges every coordinate at once,
which solves separable landscapes however many minima they have.
"""

import numpy as np

from tadpso_adapters.core.auto.evaluated.cma_run import SAMPLE
from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.contract.proposal import ORPHAN, Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.paper.designs import PREDICTION, ROW, Designs
from tadpso_adapters.core.paper.particles import Particles
from tadpso_adapters.core.paper.rules import pull
from tadpso_adapters.core.space.reach import Reach

_REDRAWN, _KICKED = 0.2, 0.35  # shares of the coordinates; the rest follow the exemplar
_LARGEST_KICK, _KICK_DECADES = 0.2, 3
_AUXILIARY_ODDS = 5  # its evaluations for each of the main one's, when neither is ahead


class OrthogonalLearning(Move):
    """Its share of the evaluations decays as it fails, and grows as CMA-ES does."""

    roles = (ROW, PREDICTION)
    saved = "_particles _designs _waited _credit _misses _other_misses"

    def __init__(self, shared: Shared, rng: Rng) -> None:
        super().__init__(shared)
        self._particles = Particles(self.space, self.settings.size, 0.0, rng)
        self._designs = Designs(self._particles, self.settings.size, skip_first_row=True)
        self._waited = 0  # evaluations by others since its last proposal
        self._credit = 0.0  # evaluations that it is owed
        self._misses = self._other_misses = 0  # evaluations since each improved the incumbent

    def propose(self, request: Request) -> Proposal | None:
        """The rest of a design, or a new one. One whose rows are late is finished without them."""
        designs, size = self._designs, self._designs.array.size
        if self.shared.is_first_stage:
            return None
        proposal = designs.unfinished(request.limit, impatient=self._waited > 4 * size)
        if proposal or self._credit < size or designs.is_open.all():
            return proposal
        idle = np.flatnonzero(~designs.is_open)
        row = idle[[designs.serial[idle].argmin()]]
        return designs.begin(request, row, self._fly(request.rng, row))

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
        self._waited = 0

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores, improved: bool) -> None:
        self._designs.absorb(proposal, scores)
        self._credit -= len(x)
        self._misses = 0 if improved else self._misses + len(x)
        rows = proposal.data["particle"]
        for row in {*rows.tolist()}:
            own = np.flatnonzero(rows == row)
            best = own[[scores[own].argmin()]]
            self._particles.offer(rows[best], x[best], scores[best])

    def notice(self, role: str, x: Floats, scores: Scores, improved: bool) -> None:
        if role == ORPHAN and not self.shared.is_first_stage:
            self.welcome(x, scores)
        if role != SAMPLE:
            return
        run, size = self.run, self._designs.array.size
        self._waited += len(x)
        self._other_misses = 0 if improved else self._other_misses + len(x)
        odds = (self._other_misses + size) / (_AUXILIARY_ODDS * (self._misses + size))
        if not self.settings.adaptive_share:
            odds = 1 - run.spent / max(run.budget, run.spent)
        self._credit += len(x) * min(odds, self.settings.main_share)

    def confine(self, reach: Reach) -> None:
        self._particles.keep_only_best(reach.holds(self._particles.best_x))
        self._misses = self._other_misses = 0

    def welcome(self, x: Floats, scores: Scores) -> None:
        self._particles.replace_worst(x, scores)
