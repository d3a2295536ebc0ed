"""The first points, before there is anything to fit."""

import math

import numpy as np

from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.flight import PLACE
from tadpso_adapters.core.surrogate.history import History

_UNIFORM = 12**-0.5  # the deviation of a uniform draw, as a share of its range
_FEWEST, _BUDGET_SHARE = 3, 0.1
_WIDENING = 1.3
_FEW_STEPS, _MOST_STRATA = 4, 64


class Placing:
    """A Latin hypercube that is filled point by point, so it survives a change of the space."""

    def __init__(self, run: Run[AutoSettings], history: History) -> None:
        self._run, self._space, self._history = run, run.space, history
        space, particles = run.space, run.settings.particle_count
        self.start = np.where(np.isnan(run.start), space.centre, run.start)
        usual = np.where(space.unbounded, 0.25, _UNIFORM) * space.width
        self.spread = np.where(np.isnan(run.spread), usual, np.minimum(run.spread, usual))
        affordable = max(_FEWEST, int(_BUDGET_SHARE * run.budget)) if run.budget else particles
        self._size = min(particles, affordable)
        self._is_choice = space.categorical | (space.levels <= _FEW_STEPS)

    def propose(self, request: Request) -> Proposal | None:
        run, space, history, size = self._run, self._space, self._history, self._size
        usable = np.count_nonzero(history.scores != ranking.FAILED)
        if usable >= size:
            return None
        # Failed points count as placed, or their strata would be tried for ever.
        placed, can_fit = np.concatenate([history.x, history.pending]), usable > 1
        if len(placed) >= size and can_fit:
            return None
        count = request.limit
        if can_fit or not request.eager:
            count = min(max(size - len(placed), 1), count)
        spread = self._spread(max(size, run.parallel, len(placed) + count))
        if count == 1 and len(placed) < size:
            unit = self._in_free_strata(request.rng, placed, spread)
            offsets = (unit - 0.5) * spread / _UNIFORM
        else:
            strata = np.tile(np.arange(count)[:, None], space.dimension)
            unit = (request.rng.permuted(strata, axis=0) + request.rng.random(strata.shape)) / count
            # Many points can afford tails, where no bound says that the optimum is inside.
            offsets = (unit - 0.5) * spread / _UNIFORM
            offsets = np.where(space.unbounded, _normal(unit) * spread, offsets)
        x = space.reflect(self.start + offsets)
        x = np.where(self._is_choice, space.from_unit(unit), space.snap(x))
        if run.settings.central_start and len(placed) <= 1 < len(placed) + count:
            start = np.where(space.categorical & np.isnan(run.start), x[-1], space.snap(self.start))
            x[-1] = start if run.novelty.are_new(start[None])[0] else x[-1]
        return Proposal(PLACE, x, {})

    def _spread(self, count: int) -> Floats:
        """The best of few points in many dimensions lies nearer the start than the optimum does.

        See Meunier et al., "Variance reduction for better sampling in continuous domains", 2020.
        """
        if not self._run.settings.central_start:
            return self.spread
        return self.spread * min(1, math.sqrt(_WIDENING * math.log(count) / self._space.dimension))

    def _in_free_strata(self, rng: Rng, placed: Floats, spread: Floats) -> Floats:
        space, placed = self._space, self._run.conditions.blank(placed)
        unit = 0.5 + (placed - self.start) / spread * _UNIFORM
        unit = np.where(self._is_choice, (placed - space.start_low) / space.width, unit)
        strata = np.where(self._is_choice, np.minimum(space.levels, _MOST_STRATA), self._size)
        names = np.arange(strata.max())[:, None]
        used = (np.floor(unit * strata)[:, None] == names).sum(axis=0)
        order = np.where(names < strata, used + rng.random(used.shape), np.inf)
        return ((order.argmin(axis=0) + rng.random(len(strata))) / strata)[None]


def _normal(unit: Floats) -> Floats:
    """Normal quantiles by Tukey's approximation, which stays finite at 0 and 1."""
    return 4.91 * (unit**0.14 - (1 - unit) ** 0.14)
