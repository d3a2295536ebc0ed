"""Possible moves. The model rates hundreds of them for each one that is evaluated."""

from collections.abc import Callable

import numpy as np

from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.orthogonal import OrthogonalArray
from tadpso_adapters.core.paper.rules import pull, scheduled

_MOST_FACTORS = 15  # beyond it, coordinates share the columns of a design
_CHANGED, _REDRAWN = 0.8, 0.3  # the largest share of coordinates, and the share of categories


class Moves:
    def __init__(self, run: Run[AutoSettings]) -> None:
        self._run, self._space = run, run.space
        self._factors = min(run.space.dimension, _MOST_FACTORS)
        self._array = OrthogonalArray(self._factors)
        self.design_size = self._array.size

    def anywhere(self, rng: Rng, best: Floats, count: int) -> Floats:
        """Without bounds, the box travels with the best point."""
        space = self._space
        shift = np.where(space.unbounded, best - space.centre, 0)
        return space.snap(space.clip(space.uniform(rng, count) + shift))

    def flights(self, rng: Rng, swarm: Floats, leaders: Floats, count: int) -> Floats:
        """The paper's velocity rule, with a place, a last place and a memory from ``swarm``."""
        space, settings, t = self._space, self._run.settings, self._run.progress
        x, own, last = swarm[rng.integers(len(swarm), size=(3, count))]
        factor = settings.auxiliary_random_factor
        v = scheduled(settings.inertia, t) * (x - last)
        v += pull(rng, scheduled(settings.cognitive, t), own - x, factor)
        v += pull(rng, scheduled(settings.social, t), leaders - x, factor)
        limit = settings.vmax * space.reach(leaders)
        landed = space.snap(space.reflect(x + np.clip(v, -limit, limit)))
        return np.where(space.categorical, leaders, landed)

    def kicks(self, rng: Rng, x: Floats, spread: Floats | float, every: bool = False) -> Floats:
        """Moves some coordinates of each row, or else every one that keeps it on its branch."""
        space, conditions = self._space, self._run.conditions
        used = ~np.isnan(conditions.blank(x))
        moved = space.snap(space.clip(x + spread * space.reach(x) * rng.standard_normal(x.shape)))
        if space.has_categories:
            redrawn = rng.random(x.shape) < _REDRAWN
            redrawn[:, conditions.switches] &= not every
            choices = np.where(redrawn, space.uniform(rng, len(x)), x)
            moved = np.where(space.categorical, choices, moved)
        if not every:
            least = 1.5 / used.sum(axis=1, keepdims=True)
            share = _CHANGED * np.maximum(rng.random((len(x), 1)), least)
            moved = np.where(rng.random(x.shape) < share, moved, x)
        return moved if used.all() else np.where(used, moved, space.uniform(rng, len(x)))

    def orthogonal(
        self, request: Request, x: Floats, other: Floats, rate: Callable[[Floats], Floats]
    ) -> tuple[Floats, Floats]:
        """Orthogonal learning between each row and its ``other``, paid for by the model.

        Returns the designs' distinct rows and predictions, best first, and their ratings.
        """
        x, other = request.reach.pin(x), request.reach.pin(other)
        columns = request.rng.permutation(x.shape[1]) % self._factors
        levels = self._array.rows(np.arange(self._array.size))[:, columns]
        rows = np.where(levels, other[:, None], x[:, None]).reshape(-1, x.shape[1])
        ratings = rate(rows)
        ranks = ratings.reshape(len(x), -1).argsort(axis=1).argsort(axis=1).astype(float)
        predicted = np.where(self._array.best_levels(ranks)[:, columns], other, x)
        ratings, kept = np.unique(np.concatenate([ratings, rate(predicted)]), return_index=True)
        return np.concatenate([rows, predicted])[kept], ratings
