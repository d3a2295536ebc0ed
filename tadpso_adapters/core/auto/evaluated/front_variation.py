"""Several objectives without a model: members of the front learn from each other."""

import numpy as np

from tadpso_adapters.core.auto.move import Move
from tadpso_adapters.core.auto.mutation import mutated
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.paper.flight import MOVE

FEW_MEMBERS = 8  # below it the next best points lead too
_GENERATION = 40
_LEARNED = 0.3  # the share of offspring that fly, and of coordinates that the others take over


class FrontVariation(Move):
    roles = (MOVE,)

    def propose(self, request: Request) -> Proposal:
        count = request.limit if request.eager else min(request.limit, _GENERATION)
        return Proposal(MOVE, self.offspring(request.rng, self.members(request.rng, count)), {})

    def members(self, rng: Rng, count: int) -> Floats:
        """Binary tournaments, won where the front is thinner."""
        front, history = self.run.front, self.history
        assert front is not None
        if len(front.x) < FEW_MEMBERS:
            order = np.argsort(history.scores, kind="stable")[:FEW_MEMBERS]
            pool = np.concatenate(
                [front.x, history.x[order[history.scores[order] != ranking.FAILED]]]
            )
            return pool[rng.integers(len(pool), size=count)]
        drawn = rng.integers(len(front.x), size=2 * count)
        unit = front.scaled(front.values)
        squares = (unit * unit).sum(axis=1)
        gaps = squares[drawn, None] + squares - 2 * unit[drawn] @ unit.T
        room = np.partition(gaps, 2, axis=1)[:, 2] * (unit[drawn] <= 1).all(axis=1)
        return front.x[np.where(room[:count] >= room[count:], drawn[:count], drawn[count:])]

    def offspring(self, rng: Rng, x: Floats) -> Floats:
        """Each takes coordinates from an exemplar or flies along the front, and may mutate."""
        space = self.space
        count = len(x)
        front = self.run.front
        draw = front.draw if front and len(front.x) > 3 else self.members
        exemplar, other = draw(rng, count), draw(rng, count)
        style, speed = rng.random((2, count, 1))
        learned = np.where(rng.random(x.shape) < _LEARNED, exemplar, x)
        flown = x + speed * (exemplar - other)
        moved = space.snap(
            space.clip(np.where(space.categorical | (style > _LEARNED), learned, flown))
        )
        share = np.full(x.shape, 0.7 / space.dimension)
        share[np.arange(count), rng.integers(x.shape[1], size=count)] += (moved == x).all(axis=1)
        step = np.where(space.categorical, 1, 0.3 * 0.01 ** (rng.random(x.shape) ** 2))
        return mutated(self.run, rng, moved, step, share)
