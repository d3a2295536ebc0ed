"""The swarm that maximises an acquisition function, on which evaluations cost nothing."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from tadpso_adapters.core.auto.mutation import mutated
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.orthogonal import OrthogonalArray
from tadpso_adapters.core.paper.rules import pull, scheduled

_SWARM_SIZE = 96  # positions of each kind, and in each round of orthogonal learning
_ROUNDS = 4
_MOST_FACTORS = 63  # beyond it, coordinates share the columns of a design
_MOST_NUMBERS = 2**16  # in those positions; it bounds the memory in many dimensions
_CHECKED, _PROJECTED = 40, 3  # rows that one choice checks against a cheap constraint, and mends


class AcquisitionSearch:
    def __init__(self, run: Run[AutoSettings]) -> None:
        self._run, self._space = run, run.space
        self.size = min(_SWARM_SIZE, _MOST_NUMBERS // run.space.dimension)
        self._factors = min(run.space.dimension, _MOST_FACTORS, self.size - 1)
        self._array = OrthogonalArray(self._factors)
        self._levels = self._array.rows(np.arange(self._array.size))

    def anywhere(self, rng: Rng, leaders: Floats) -> Floats:
        """Random positions, and mutations of the leaders at all sizes."""
        run, space = self._run, self._space
        # Without bounds, the box travels with the first leader.
        shift = np.where(space.unbounded, leaders[0] - space.centre, 0)
        drawn = space.snap(space.clip(space.uniform(rng, 2 * self.size) + shift))
        parents = leaders[np.arange(len(drawn)) % len(leaders)]
        parents = np.where(np.isnan(run.conditions.blank(parents)), drawn, parents)
        size, share = rng.random((2, len(drawn), 1))
        return np.concatenate(
            [drawn, mutated(run, rng, parents, 0.03 * 10**size, 0.2 + 0.8 * share)]
        )

    def flights(self, rng: Rng, swarm: Floats, leader: Floats) -> Floats:
        """The paper's velocity rule [8], with a place, a last place and a memory from ``swarm``."""
        space, settings, t = self._space, self._run.settings, self._run.progress
        x, own, last = swarm[rng.integers(len(swarm), size=(3, self.size // 2))]
        factor = settings.auxiliary_random_factor
        v = scheduled(settings.inertia, t) * (x - last)
        v += pull(rng, scheduled(settings.cognitive, t), own - x, factor)
        v += pull(rng, scheduled(settings.social, t), leader - x, factor)
        limit = settings.vmax * space.reach(leader)
        landed = space.snap(space.reflect(x + np.clip(v, -limit, limit)))
        return np.where(space.categorical, leader, landed)

    def maximise(
        self,
        request: Request,
        acquisition: Callable[[Floats], Floats],
        x: Floats,
        step: Floats | float,
        region: tuple[Floats | float, Floats | float] = (-np.inf, np.inf),
    ) -> Floats:
        """From the positions ``x``, by rounds of orthogonal learning. Returns one row.

        In each round the best positions learn from mutations of themselves, at half the last step.
        """
        run, rng, reach = self._run, request.rng, request.reach
        x = reach.pin(x.clip(*region))
        worth = acquisition(x)
        for halvings in range(_ROUNDS):
            _, order = np.unique(-worth, return_index=True)
            top = x[np.resize(order[:4], max(1, self.size // self._array.size))]
            exemplars = reach.pin(mutated(run, rng, top, step / 2**halvings, 1.0).clip(*region))
            rows, values = self._orthogonal_learning(rng, acquisition, top, exemplars)
            x, worth = np.concatenate([x, rows]), np.concatenate([worth, values])
        return self._first_allowed(request, acquisition, x[np.argsort(-worth, kind="stable")])

    def _orthogonal_learning(
        self, rng: Rng, acquisition: Callable[[Floats], Floats], x: Floats, exemplars: Floats
    ) -> tuple[Floats, Floats]:
        """The paper's Algorithm 3: each design's rows and prediction, and their worth."""
        columns = rng.permutation(x.shape[1]) % self._factors
        levels = self._levels[:, columns]
        rows = np.where(levels, exemplars[:, None], x[:, None]).reshape(-1, x.shape[1])
        worth = acquisition(rows)
        ranks = (-worth).reshape(len(x), -1).argsort(axis=1).argsort(axis=1).astype(float)
        predicted = np.where(self._array.best_levels(ranks)[:, columns], exemplars, x)
        return np.concatenate([rows, predicted]), np.concatenate([worth, acquisition(predicted)])

    def _first_allowed(
        self, request: Request, acquisition: Callable[[Floats], Floats], x: Floats
    ) -> Floats:
        """The first row that is untried, and meets the cheap constraint or is mended to."""
        run, reach = self._run, request.reach
        if reach.constraint is None and run.novelty.are_new(x[:1])[0]:
            return x[:1]
        if (untried := run.novelty.are_new(x)).any():
            x = x[untried]
        if reach.allows(x[0]):
            return x[:1]
        # The search knew nothing of the constraint, so its best rows may all lie beyond it. The
        # best allowed row is one option. Rows moved onto the boundary, where optima lie, are more.
        beyond = (row for row in _ever_sparser(x, _PROJECTED) if not reach.allows(row))
        moved = [reach.project(run.space, request.rng, row) for row in beyond]
        best_allowed = islice(filter(reach.allows, _ever_sparser(x, _CHECKED)), 1)
        allowed = [*best_allowed, *filter(reach.allows, moved)]
        options = np.array(allowed or x[:1])
        if (untried := run.novelty.are_new(options)).any():
            options = options[untried]
        return options[[acquisition(options).argmax()]]


def _ever_sparser(x: Floats, count: int) -> Floats:
    """At most so many rows: the first ones, and fewer and fewer of the later ones."""
    return x[np.unique(np.geomspace(1, len(x), count).astype(int)) - 1]
