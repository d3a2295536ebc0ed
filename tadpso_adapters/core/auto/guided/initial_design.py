"""The first points, before there is anything to fit."""

import math

import numpy as np

from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.paper.flight import PLACE
from tadpso_adapters.core.surrogate import cost, normal
from tadpso_adapters.core.surrogate.history import MOST_PENDING

_UNIFORM = 12**-0.5  # the deviation of a uniform draw, as a share of its range
_FEW_STEPS = 4  # an integer with no more values is treated as a choice
_WIDENING = 4.0  # so five designs get from the narrowest start to the whole box
_LONGEST = 40  # points, after which even a few that differ from the rest must do for a fit
_MANY = 20  # dimensions, beyond which the centre serves as a start
_PORTFOLIO = 4  # points from earlier studies
_COSTLY_SIZE = 4  # points, where costs count
_COSTLY_DRAWS = 32  # of which each of those is the cheapest


class InitialDesign(Move):
    """A Latin hypercube (McKay et al., 1979, https://doi.org/10.2307/1268522).

    It is filled point by point, so it survives a change of the space.
    """

    roles = (PLACE,)

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        run, space = self.run, self.space
        self.start = run.origin
        self._widest = np.where(space.unbounded, 0.25, _UNIFORM) * space.width
        self.spread = np.fmin(run.spread, self._widest)
        self._size = self.settings.particle_count
        if run.budget:
            self._size = min(self._size, max(3, run.budget // 10))
        self._is_choice = space.categorical | (space.levels <= _FEW_STEPS)
        self._has_start = space.unbounded | ~np.isnan(run.start)

    @property
    def is_complete(self) -> bool:
        return not len(self._given) and len(self._placed) >= self._wanted and self._can_fit()

    def propose(self, request: Request) -> Proposal:
        if len(self._given):
            return Proposal(PLACE, self._given[: request.limit].copy(), {})
        placed = self._placed
        # The second failure shows that what was best for the earlier studies may not run here.
        is_due = len(placed) < self._portfolio and (self.history.scores == ranking.FAILED).sum() < 2
        if is_due and len(offered := self._from_earlier(request, placed)):
            return Proposal(PLACE, offered, {})
        count = request.limit
        if self._can_fit() or not request.eager:
            count = min(max(self._wanted - len(placed), 1), count)
        return Proposal(PLACE, self._drawn(request.rng, placed, count), {})

    @property
    def _given(self) -> Floats:
        """The user's first positions that are yet to be asked for."""
        return self.run.init[self.run.spent + len(self.history.pending) :]

    @property
    def _placed(self) -> Floats:
        """Failed points count too, or their strata would be tried for ever."""
        return np.concatenate([self.history.x, self.history.pending])

    @property
    def _portfolio(self) -> int:
        return min(len(self.shared.model.earlier) * self.run.objectives, _PORTFOLIO)

    @property
    def _wanted(self) -> int:
        size = self._portfolio or self._size
        return size if self.history.outcomes.costs is None else min(size, _COSTLY_SIZE)

    def _can_fit(self) -> bool:
        """Not while most points tie with the best: then the way off that plateau is yet to find."""
        scores = self.history.scores
        if len(scores) < 2:
            return bool(self.shared.model.earlier) and ranking.count_usable(scores) == 1
        tied = int(np.count_nonzero(scores == scores.min()))
        return tied < (len(scores) if len(scores) > _LONGEST else max(len(scores) / 2, 2))

    def _drawn(self, rng: Rng, placed: Floats, count: int) -> Floats:
        run, space = self.run, self.space
        centre, spread = self._extent(max(self._size, run.parallel, len(placed) + count))
        # With more open points than the history lists, free strata would repeat the older ones.
        if count == 1 and max(len(placed), run.parallel) < MOST_PENDING:
            draws = range(1 if self.history.outcomes.costs is None else _COSTLY_DRAWS)
            unit = np.vstack([self._in_free_strata(rng, placed, centre, spread) for _ in draws])
            offsets = (unit - 0.5) * spread / _UNIFORM
        else:
            strata = np.tile(np.arange(count)[:, None], space.dimension)
            unit = (rng.permuted(strata, axis=0) + rng.random(strata.shape)) / count
            # Many points can afford tails, where no bound says that the optimum is inside.
            offsets = (unit - 0.5) * spread / _UNIFORM
            offsets = np.where(space.unbounded, normal.quantile(unit) * spread, offsets)
        x = space.reflect(centre + offsets)
        x = np.where(self._is_choice, space.from_unit(unit), space.snap(x))
        if len(x) > count:
            x = x[[self._cost_term(x).argmax()]]
        if self._has_start.any() and len(placed) <= 1 < len(placed) + count:
            start = np.where(space.categorical & np.isnan(run.start), x[-1], space.snap(self.start))
            x[-1] = start if run.novelty.are_new(start[None])[0] else x[-1]
        return x

    def _cost_term(self, x: Floats) -> Floats:
        window = self.shared.model.global_window(self.start)
        z = window.features(x)
        return sum((term(z, x) for term in cost.cost_term(window)), np.zeros(len(x)))

    def _from_earlier(self, request: Request, placed: Floats) -> Floats:
        """The earlier studies' next best point, filled up where they say nothing. Or no row."""
        space, earlier = self.space, self.shared.model.earlier
        offers = earlier.offers()
        filler = np.where(space.categorical, space.uniform(request.rng, len(offers)), self.start)
        offers = request.reach.pin(space.snap(np.where(np.isnan(offers), filler, offers)))
        offers = offers[earlier.portfolio_order(offers, placed, self._cost_term(offers))]
        is_placed = (offers[:, None] == placed).all(axis=2).any(axis=1)
        return offers[self.run.novelty.are_new(offers) & ~is_placed][:1]

    def _extent(self, count: int) -> tuple[Floats, Floats]:
        """Its centre and spread. Each design that fails or ties widens the next, up to the box.

        The best of few points in many dimensions lies nearer a start than the optimum does. See
        Meunier et al. (2020), https://arxiv.org/abs/2004.11687.
        """
        space = self.space
        if useless_designs := len(self.history.x) // self._size:
            spread = np.minimum(self.spread * _WIDENING ** min(useless_designs, 20), self._widest)
            covers = (spread == self._widest) & ~space.unbounded
            return np.where(covers, space.centre, self.start), spread
        pull = min(1, math.sqrt(1.3 * math.log(count) / space.dimension))
        is_pulled = (self._has_start | (space.dimension > _MANY)) & self.settings.central_start
        return self.start, self.spread * np.where(is_pulled, pull, 1)

    def _in_free_strata(self, rng: Rng, placed: Floats, centre: Floats, spread: Floats) -> Floats:
        space = self.space
        placed = self.run.conditions.blank(placed)
        unit = 0.5 + (placed - centre) / spread * _UNIFORM
        unit = np.where(self._is_choice, (placed - space.start_low) / space.width, unit)
        strata = np.where(
            self._is_choice,
            np.minimum(space.levels, 8 * self._size),
            max(self._size, len(placed) + 1),
        )
        names = np.arange(strata.max())[:, None]
        used = (np.floor(unit * strata)[:, None] == names).sum(axis=0)
        order = np.where(names < strata, used + rng.random(used.shape), np.inf)
        return ((order.argmin(axis=0) + rng.random(len(strata))) / strata)[None]
