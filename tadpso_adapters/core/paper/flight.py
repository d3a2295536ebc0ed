"""The rules that all the swarms share: placing particles, and moving them in turn."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from tadpso_adapters.core import snapshots
from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run, Strategy
from tadpso_adapters.core.paper.discrete import copy_categories, round_at_random, short_ranges
from tadpso_adapters.core.paper.limits import Limits
from tadpso_adapters.core.paper.particles import Particles
from tadpso_adapters.core.paper.settings import FlightSettings
from tadpso_adapters.core.paper.topology import Neighbourhoods
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.variant import Flight, Variant

PLACE, MOVE = "place", "move"
MAIN, AUXILIARY = "main", "auxiliary"
_LOOK_AHEAD = 1000  # coordinates, up to which a flight costs little more than one particle's
_MOST_FLIGHTS = 100  # outside the box in one ask, after which the particle is reflected in


class FlyingSwarm(Strategy):
    """A subclass names its ``rule``. Turn ``n`` is particle ``n % size``'s."""

    settings: FlightSettings
    rule: Callable[[Any], Variant]  # made from the settings
    saved = "particles turn _placed_by"
    unread: ClassVar[tuple[str, ...]] = ("x0", "sigma")  # the paper places particles uniformly
    counts_stalls = False  # whether the variant reads `particles.stall`

    def __init__(self, run: Run, rng: Rng) -> None:
        super().__init__(run, rng)
        size = self.settings.particle_count
        self.particles = Particles(self.space, size, self.settings.vmax, rng)
        self.turn = 0
        self._placed_by = size  # the turn
        self._limits = Limits(self.space, size, self.settings.vmax)
        self.neighbourhoods = Neighbourhoods(self.settings.topology, self.particles)
        self._velocity: Callable[[Flight], Any] = self.rule(self.settings).velocity
        self._short = short_ranges(self.space)
        self._has_short = bool(self._short.any())

    def guides(self, rng: Rng, rows: Ints) -> Floats:
        """What each particle is drawn to: its neighbourhood's best, or else its exemplar."""
        particles = self.particles
        if self.neighbourhoods.is_global:  # the same as below, in half the time
            return particles.best_x[particles.leader, None].repeat(len(rows), 0)
        return particles.best_x.take(self.neighbourhoods.bests(rng, rows), 0)

    def movers(self) -> tuple[int, Ints]:
        """The first turn of a lap, and the particles that can move next within it, in order."""
        first = self.turn % self.particles.size
        return self.turn - first, self.particles.rows[first:]

    def moves_together(self, row: int) -> bool:
        return self.settings.synchronous

    def populations(self) -> list[str]:
        """Each particle's."""
        return [MAIN] * self.particles.size

    def snapshot(self) -> snapshots.Particles:
        """The active particles, in the coordinates that they fly in."""
        particles = self.particles
        rows = np.flatnonzero(particles.active)
        values = ranking.values_of(particles.best_scores)[rows]
        return snapshots.Particles(
            particles.x[rows],
            particles.v[rows],
            particles.best_x[rows],
            np.where(values < np.inf, values, np.nan),
            np.array(self.populations())[rows],
            rows,
            self.run.spent,
        )

    def widths(self, x: Floats) -> Floats:
        return self.space.reach(x).copy()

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
            lap, rows = self.movers()
            wanted = request.limit if request.eager or self.moves_together(rows.item(0)) else 1
            # After a miss, flying several particles at once finds the next landing sooner.
            ahead = _LOOK_AHEAD // space.dimension if flight and not request.replayable else 1
            rows = rows[: wanted if wanted > ahead else ahead]
            x, v = self.step(request.rng, rows)
            if len(rows) <= wanted and self._limits.holds(x):
                break
            landed = (~np.logical_or.reduce(self._limits.outside(x), axis=1)).nonzero()[0]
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
        guides = self.guides(rng, rows)
        if self.run.front is not None and len(self.run.front.x):
            guides = self.run.front.draw(rng, len(rows))
        shown = guides.copy() if space.has_categories else guides  # a rule may change its flight
        v, best_x = particles.v.take(rows, 0), particles.best_x.take(rows, 0)
        v = self._velocity(Flight(x, v, best_x, shown, rows, self.run.progress, rng, self))
        self._limits.limit_speed(x, v)
        moved = x + v
        if self._has_short:
            moved = np.where(self._short, round_at_random(space, rng, moved), moved)
        if space.has_categories:
            copied = copy_categories(space, rng, x, particles.best_x[rows], guides)
            moved = np.where(space.categorical, copied, moved)
        if self.settings.boundary != "fly":
            self._limits.bring_back(self.settings.boundary, rng, moved, v)
        return moved, v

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
