"""The default with several objectives: both populations are led by the front.

The main population looks for gaps and new ends, and shrinks over time. The auxiliary one
improves members. While evaluations are few, the model picks the move that would add most.
"""

import numpy as np

from tadpso_adapters.core.auto.choosing import best_move
from tadpso_adapters.core.auto.gains import Gains
from tadpso_adapters.core.auto.guided import Guided
from tadpso_adapters.core.auto.moves import Moves
from tadpso_adapters.core.auto.scouts import SCOUT
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.flight import MOVE

_MODEL_TRIALS = 500  # each objective has a model of its own, so they end sooner
_RATED, _GENERATION = 64, 40  # moves of each kind for the model, and moves at a time without it
_MAIN_SHARE, _HALF_LIFE = 0.5, 200
_MAIN_OPTIMISM, _AUXILIARY_OPTIMISM = 1.5, 0.5
_MAIN_SPREADS, _AUXILIARY_SPREADS = (0.2, 0.1), (0.1, 0.05)  # of orthogonal learning's rounds
_FEW = 8  # members, below which the next best points lead too
_FLYING, _LEARNED = 0.3, 0.3  # shares: of offspring that fly, and of an exemplar's coordinates
_KICKS, _LARGEST_KICK, _KICK_DECADES = 0.7, 0.3, 2


class FrontDualPSO(Guided):
    def __init__(self, run: Run[AutoSettings], rng: Rng) -> None:
        super().__init__(run, rng)
        assert run.front is not None
        self._front, self._moves = run.front, Moves(run)

    @property
    def _uses_model(self) -> bool:
        return self._learned < min(self.settings.model_trials, _MODEL_TRIALS)

    @property
    def _keeps_history(self) -> bool:
        return self._uses_model or len(self._front.x) < _FEW or len(self._history.x) < _GENERATION

    def _move(self, request: Request) -> Proposal:
        rng, moves = request.rng, self._moves
        if not self._uses_model:
            count = request.limit if request.eager else min(request.limit, _GENERATION)
            return Proposal(MOVE, self._offspring(rng, self._members(rng, count)), {})
        is_main = rng.random() < _MAIN_SHARE / (1 + self._learned / _HALF_LIFE)
        members = self._members(rng, _RATED)
        fit = self._model.wide(members[0])
        if len(fit.x) < 0.9 * len(self._history.x):  # the fit knows only part of the front
            places = fit.stretched(members)
            nearest = np.argsort(np.abs(places - places[0]).sum(axis=1))
            members = members[nearest[np.arange(_RATED) // 2]]
        if is_main:
            optimism, spreads = _MAIN_OPTIMISM, _MAIN_SPREADS
            kinds = (
                moves.anywhere(rng, members[0], _RATED),
                moves.kicks(rng, members, _LARGEST_KICK),
            )
        else:
            optimism, spreads = _AUXILIARY_OPTIMISM, _AUXILIARY_SPREADS
            kinds = (
                moves.flights(rng, members, members[::-1], _RATED),
                self._offspring(rng, members),
            )
        optimism *= self.settings.optimism
        rate = Gains(self._front, fit, self._history.pending, rng, optimism).rate
        x = request.reach.pin(np.concatenate(kinds))
        x = x[np.argsort(rate(x), kind="stable")]
        for spread in spreads:
            top = x[: max(2, _RATED // moves.design_size)]
            x, ratings = moves.orthogonal(request, top, moves.kicks(rng, top, spread, True), rate)
        rate_again = rate if request.reach.constraint else lambda _: ratings
        chosen = best_move(self.run, request, x, rate_again)
        return Proposal(SCOUT if is_main else MOVE, chosen, dict(fit.note))

    def _members(self, rng: Rng, count: int) -> Floats:
        """Of each two drawn, the one where the front is thinner."""
        front = self._front
        if len(front.x) < _FEW:
            order = np.argsort(self._history.scores, kind="stable")[:_FEW]
            pool = np.concatenate([front.x, self._history.x[order]])
            return pool[rng.integers(len(pool), size=count)]
        drawn, unit = rng.integers(len(front.x), size=2 * count), front.scaled(front.values)
        squares = (unit * unit).sum(axis=1)
        gaps = squares[drawn, None] + squares - 2 * unit[drawn] @ unit.T
        room = np.partition(gaps, 2, axis=1)[:, 2]
        return front.x[np.where(room[:count] >= room[count:], drawn[:count], drawn[count:])]

    def _offspring(self, rng: Rng, x: Floats) -> Floats:
        """Each takes coordinates from an exemplar or flies along the front, and may be kicked."""
        space, count = self.space, len(x)
        draw = self._front.draw if len(self._front.x) > 3 else self._members
        exemplar, other = draw(rng, count), draw(rng, count)
        style, speed = rng.random((2, count, 1))
        moved = np.where(rng.random(x.shape) < _LEARNED, exemplar, x)
        moved = np.where(
            space.categorical | (style > _FLYING), moved, x + speed * (exemplar - other)
        )
        size = _LARGEST_KICK * 10 ** (-_KICK_DECADES * rng.random(x.shape) ** 2)
        kicked = moved + size * space.reach(x) * rng.standard_normal(x.shape)
        if space.has_categories:
            kicked = np.where(space.categorical, space.uniform(rng, count), kicked)
        where = rng.random(x.shape) < _KICKS / space.dimension
        where[np.arange(count), rng.integers(x.shape[1], size=count)] |= (moved == x).all(axis=1)
        return space.snap(space.clip(np.where(where, kicked, moved)))

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        self._leash.note(scores, x[scores.argmin()])

    def welcome(self, x: Floats, scores: Scores) -> None:
        self._leash.allow(x[scores.argmin()])

    def confine(self, fixed: Floats) -> None:
        """Nothing to do: moves are pinned before they are rated."""
