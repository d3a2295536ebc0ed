"""The methods of a swarm that show what it has found."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.candidates import Front
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.engine.engine import Record
from tadpso_adapters.core.paper.flight import Flight
from tadpso_adapters.core.snapshots import Particles
from tadpso_adapters.core.swarm.base import SwarmBase


class _NotOfThisSwarm(ValueError, AttributeError):
    """Of a property. As an ``AttributeError``, it lets ``hasattr`` and ``inspect`` go on."""


class Findings(SwarmBase):
    @property
    def nfev(self) -> int:
        """The results that were told, by ``tell`` and by ``tell_unasked``."""
        return self._engine.record.count

    @property
    def best_value(self) -> float:
        """The value at ``best_x``, or NaN before the first result. For one objective only."""
        return self._best().best_value

    @property
    def best_at(self) -> int:
        """The evaluation, from 1, that gave the best value."""
        return self._best().best_at

    @property
    def best_x(self) -> Floats | None:
        """The best point told so far, whose value is ``best_value``."""
        x = self._best().best_x
        return None if x is None else self._engine.space.decode(x[None])[0]

    @property
    def best_is_feasible(self) -> bool:
        """Whether the best point was evaluated in full, without failure or violation."""
        return ranking.is_feasible(self._engine.record.best_score)

    @property
    def front(self) -> Front:
        """The feasible points that nothing dominates, in order of the first objective."""
        archive = self._engine.run.front
        if archive is None:
            raise _NotOfThisSwarm(
                "a swarm with one objective has no front: use best_x and best_value"
            )
        rows = np.argsort(archive.values[:, 0])[: 0 if archive.handicap else None]
        return Front(self._engine.space.decode(archive.x[rows]), archive.values[rows])

    @property
    def particles(self) -> Particles:
        """A read-only snapshot of the particles. The default, which has none, raises ValueError."""
        engine = self._engine
        flight = self._flight()
        own, space = flight.particles, engine.space
        rows = np.flatnonzero(own.active)
        values = ranking.values_of(own.best_scores)[rows]
        if self.objectives > 1:  # a particle then knows only its standing towards the front
            values = np.full(len(rows), np.nan)
        return Particles(
            space.unconfined(own.x[rows]),
            space.last_moves(own.x[rows], own.v[rows]),
            space.decode(own.best_x[rows]),
            np.where(values < np.inf, values, np.nan),
            np.array(flight.populations())[rows],
            rows,
            self.nfev,
        )

    @property
    def generation(self) -> int:
        """How often every particle has had its turn, the first positions included."""
        flight = self._flight()
        return flight.turn // flight.particles.size

    def recommend(self) -> Floats | None:
        """The point believed best. With ``noisy=True`` it need not be one that was evaluated.

        Returns:
            A point, which without ``noisy`` is ``best_x``. None before the first result.

        Raises:
            ValueError: There are several objectives. Read ``front`` instead.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.tell_unasked([[0.25, 0.5], [0.75, 1.0]], [1.0, 2.0])
            >>> swarm.recommend().tolist()
            [0.25, 0.5]
        """
        seen = self.best_x
        believed = self._engine.recommend()
        return seen if believed is None else self._engine.space.decode(believed[None])[0]

    def _as_earlier(self) -> tuple[Floats, Floats]:
        """The points that it remembers, and numbers in their order, for another's ``earlier``."""
        x, outcomes = self._engine.remembered()
        points = self._engine.space.decode(x)
        if self.objectives == 1:
            return points, ranking.ranks(outcomes.scores)
        return points, np.where(
            ranking.are_feasible(outcomes.scores)[:, None], outcomes.values, np.nan
        )

    def _flight(self) -> Flight:
        if not isinstance(self._engine.strategy, Flight):
            raise _NotOfThisSwarm(
                "the default has no lasting particles: its populations fly on a model of the "
                "function, anew for each ask. For particles to look at, use preset='paper'"
            )
        return self._engine.strategy

    def _best(self) -> Record:
        if self._engine.options.objectives > 1:
            raise _NotOfThisSwarm("with several objectives no single point is best: use front")
        return self._engine.record
