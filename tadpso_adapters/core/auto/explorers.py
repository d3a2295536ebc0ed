"""The main population in the second stage: it keeps the best coordinates of each flight.

A particle flies towards a tournament exemplar, with some coordinates kicked. An orthogonal
design between its personal best and where it lands then judges every coordinate at once,
which solves separable landscapes however many minima they have.
"""

import numpy as np

from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.designs import Designs
from tadpso_adapters.core.paper.particles import Particles
from tadpso_adapters.core.paper.rules import pull
from tadpso_adapters.core.space.reach import Reach

_REDRAWN, _KICKED = 0.2, 0.35  # shares of the coordinates; the rest follow the exemplar
_LARGEST_KICK, _KICK_DECADES = 0.2, 3


class Explorers(Stateful):
    saved = "_particles _designs _waited"

    def __init__(self, run: Run[AutoSettings], rng: Rng) -> None:
        self._space, self._settings = run.space, run.settings
        self._particles = Particles(run.space, run.settings.size, 0.0, rng)
        self._designs = Designs(self._particles, run.settings.size, skip_first_row=True)
        self.design_size = self._designs.array.size
        self._waited = 0

    def unfinished(self, limit: int) -> Proposal | None:
        """The rest of a design. One whose rows are late is finished from those it has."""
        return self._designs.unfinished(limit, impatient=self._waited > 4 * self.design_size)

    def begin(self, request: Request) -> Proposal | None:
        idle = np.flatnonzero(~self._designs.is_open)
        if not len(idle):
            return None
        row = idle[[self._designs.serial[idle].argmin()]]
        return self._designs.begin(request, row, self._fly(request.rng, row))

    def _fly(self, rng: Rng, row: Ints) -> Floats:
        particles, space = self._particles, self._space
        own = particles.best_x[row]
        exemplar = particles.read(particles.tournaments(rng, row, np.arange(particles.size)))
        x = own + pull(
            rng, self._settings.acceleration, exemplar - own, self._settings.random_factor
        )
        x = np.where(space.categorical, exemplar, x)
        kind, size = rng.random((2, *own.shape))
        kick = _LARGEST_KICK * 10 ** (-_KICK_DECADES * size**2) * rng.standard_normal(own.shape)
        x = np.where((kind < _KICKED) | (x == own), own + kick * space.reach(own), x)
        x = space.snap(space.reflect(x))
        return np.where((kind > 1 - _REDRAWN) | (x == own), space.uniform(rng, 1), x)

    def claim(self, proposal: Proposal) -> None:
        self._designs.claim(proposal)
        self._waited = 0

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        self._designs.absorb(proposal, scores)
        rows = proposal.data["particle"]
        for row in {*rows.tolist()}:
            own = np.flatnonzero(rows == row)
            best = own[[scores[own].argmin()]]
            self._particles.offer(rows[best], x[best], scores[best])

    def confine(self, reach: Reach) -> None:
        self._particles.keep_only_best(reach.holds(self._particles.best_x))

    def wait(self, evaluations: int) -> None:
        self._waited += evaluations

    def welcome(self, x: Floats, scores: Scores) -> None:
        self._particles.replace_worst(x, scores)
