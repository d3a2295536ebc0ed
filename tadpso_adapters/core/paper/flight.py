"""The rules that all the swarms share: placing particles, and moving them in turn."""

from abc import abstractmethod

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run, Strategy
from tadpso_adapters.core.paper.limits import Limits
from tadpso_adapters.core.paper.particles import Particles
from tadpso_adapters.core.paper.settings import FlightSettings
from tadpso_adapters.core.space.reach import Reach

PLACE, MOVE = "place", "move"
MAIN, AUXILIARY = "main", "auxiliary"
_LOOK_AHEAD = 1000  # coordinates, up to which a flight costs little more than one particle's
_MOST_FLIGHTS = 100  # outside the box in one ask, after which the particle is reflected in


class Flight(Strategy):
    """A variant supplies ``guides`` and ``velocity``. Turn ``n`` is particle ``n % size``'s."""

    settings: FlightSettings
    saved = "particles turn _placed_by"
    unread = ("x0", "sigma")  # the paper places particles uniformly
    counts_stalls = False  # whether the variant reads `particles.stall`

    def __init__(self, run: Run, rng: Rng) -> None:
        super().__init__(run, rng)
        size = self.settings.particle_count
        self.particles = Particles(self.space, size, self.settings.vmax, rng)
        self.turn = 0
        self._placed_by = size  # the turn
        self._limits = Limits(self.space, size, self.settings.vmax)

    @abstractmethod
    def guides(self, rows: Ints) -> Floats:
        """What each particle is drawn to: its neighbourhood's best, or its exemplar."""

    @abstractmethod
    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        """The new velocities, before the speed limit. ``v`` is a copy, and may be changed."""

    def movers(self) -> Ints:
        """The particles that can move next, in order, within this lap."""
        return self.particles.rows[self.turn % self.particles.size :]

    def moves_together(self, row: int) -> bool:
        return self.settings.synchronous

    def populations(self) -> list[str]:
        """Each particle's."""
        return [MAIN] * self.particles.size

    def propose(self, request: Request) -> Proposal:
        return self.placement(request) or self.move(request)

    def placement(self, request: Request) -> Proposal | None:
        """Given or uniform points for the first lap, and uniform ones until one has a value."""
        particles = self.particles
        if self.turn >= self._placed_by and particles.any_scored:
            return None
        first = self.turn % particles.size
        rows = first + np.flatnonzero(particles.unscored[first:])[: request.limit]
        if not len(rows):
            return None
        x = self.space.uniform(request.rng, len(rows))
        if self.turn < len(self.run.init):
            given = rows[rows < len(self.run.init)]
            x[: len(given)] = self.run.init[given]
        return Proposal(PLACE, x, {"turn": self.turn - first + rows})

    def move(self, request: Request) -> Proposal:
        """A particle outside the box flies on unevaluated, and its turn passes."""
        particles, space = self.particles, self.space
        for flight in range(_MOST_FLIGHTS):
            rows = self.movers()
            wanted = request.limit if request.eager or self.moves_together(rows.item(0)) else 1
            # After a miss, flying several particles at once finds the next landing sooner.
            ahead = _LOOK_AHEAD // space.dimension if flight and not request.replayable else 1
            rows = rows[: wanted if wanted > ahead else ahead]
            lap = self.turn - self.turn % particles.size
            x, v = self.step(request.rng, rows)
            outside = self._limits.outside(x)
            if len(rows) <= wanted and not np.count_nonzero(outside):
                break
            landed = (~np.logical_or.reduce(outside, axis=1)).nonzero()[0]
            flown = landed.item(wanted - 1) + 1 if len(landed) >= wanted else len(rows)
            passed = particles.whose(rows[:flown])
            particles.x[passed], particles.v[passed] = x[:flown], v[:flown]
            if not request.replayable:  # no tag would record a turn that passed
                self.turn = lap + rows.item(flown - 1) + 1
            if len(landed):
                landed = landed[:wanted]
                rows = rows[landed]
                x = x.take(landed, 0)
                v = v.take(landed, 0)
                break
        else:
            rows = rows[-1:]
            x = space.reflect(x[-1:])
            v = v[-1:]
        return Proposal(MOVE, space.snap(x), {"turn": lap + rows, "velocity": v})

    def step(self, rng: Rng, rows: Ints) -> tuple[Floats, Floats]:
        """One flight for each of ``rows``, as new positions and velocities [2]."""
        particles, space = self.particles, self.space
        x = particles.x.take(rows, 0)
        guides = self.guides(rows)
        if self.run.front is not None and len(self.run.front.x):
            guides = self.run.front.draw(rng, len(rows))
        v = self.velocity(rng, rows, x, particles.v.take(rows, 0), guides)
        self._limits.limit_speed(x, v)
        if not space.has_categories:
            return x + v, v
        # Categories have no order to move along: they are copied, and now and then redrawn.
        copied = np.choose(rng.integers(3, size=x.shape), [x, particles.best_x[rows], guides])
        redrawn = rng.random(x.shape) < 1 / max(space.dimension, 2)
        copied = np.where(redrawn, space.uniform(rng, len(x)), copied)
        return np.where(space.categorical, copied, x + v), v

    def claim(self, proposal: Proposal) -> None:
        particles = self.particles
        turns = proposal.data["turn"]
        self.turn = max(self.turn, turns.item(-1) + 1)
        rows = particles.whose(turns)
        particles.x[rows] = proposal.x
        if proposal.role == MOVE:
            particles.v[rows] = proposal.data["velocity"]
        else:
            unscored = particles.unscored[rows]
            particles.best_x[particles.rows[rows][unscored]] = proposal.x[unscored]

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        particles = self.particles
        rows = particles.whose(proposal.data["turn"])
        if x is not proposal.x:
            particles.x[rows] = x
        improved = particles.offer(rows, x, scores)
        if self.counts_stalls:
            particles.stall[rows] += 1
            particles.stall[improved] = 0

    def welcome(self, x: Floats, scores: Scores) -> None:
        self.particles.replace_worst(x, scores)

    def confine(self, fixed: Floats) -> None:
        self.particles.keep_only_best(Reach(fixed).holds(self.particles.best_x))
        self._placed_by = self.turn + self.particles.size

    def remembered(self) -> tuple[Floats, Outcomes]:
        x, scores = self.particles.remembered()
        return x, Outcomes.of_scores(scores)
