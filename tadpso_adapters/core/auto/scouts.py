"""The main population while evaluations are few: it looks everywhere for a better basin."""

import numpy as np

from tadpso_adapters.core.auto.choosing import best_move
from tadpso_adapters.core.auto.moves import Moves
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.surrogate.fit import Fit
from tadpso_adapters.core.surrogate.model import Model, distance_to_earlier

SCOUT = "scout"
_RATED = 96  # moves at a time
_NICHE = 0.4  # length scales from any better point, at which a point leads a basin
_LEADERS = 6  # and two more for each coordinate that opens branches
_SPREADS = (0.3, 0.21, 0.15)  # of the rounds of orthogonal learning, as shares of the range
# In a full stall, this share of the scouts is bold. A bold one inflates the model's uncertainty,
# asks for a gain of a margin, and is let off part of its own basin's arrears.
_BOLD, _INFLATION, _MARGIN, _LET_OFF = 0.7, 1.5, 0.4, 0.3
_MOST_ARREARS = 3


class Scouts:
    def __init__(self, run: Run[AutoSettings], model: Model) -> None:
        self._run, self._model, self._moves = run, model, Moves(run)

    def propose(self, request: Request, best: Floats, stall: float) -> Proposal:
        """``stall`` goes from 0 to 1 while no gain matters."""
        run, rng, moves, fit = self._run, request.rng, self._moves, self._model.wide(best)
        if request.reach.fixed is not None and fit.processes:  # what is out of reach is no rival
            x = request.reach.pin(fit.x)
            fit = fit._replace(best=fit.rate(x).min())
        boldness = stall * (rng.random() < _BOLD)
        leaders, arrears = self._leaders(fit) if fit.processes else (best[None], np.zeros(1))
        optimism = run.settings.optimism * (1 + _INFLATION * boldness)
        margins = boldness * (_MARGIN - _LET_OFF * arrears)
        places, branches = fit.stretched(leaders), run.conditions.branches(leaders)

        def rate(x: Floats) -> Floats:
            gaps = (places * places).sum(axis=1) - 2 * fit.stretched(x) @ places.T
            gaps += 1e3 * (run.conditions.branches(x)[:, None] != branches)
            return fit.hopelessness(x, optimism, margins[gaps.argmin(axis=1)])

        kinds = [
            moves.anywhere(rng, best, _RATED),
            moves.kicks(rng, leaders[np.arange(_RATED) % len(leaders)], _SPREADS[0]),
            moves.flights(rng, leaders, leaders[0], _RATED // 2),
        ]
        first = request.reach.pin(np.concatenate(kinds))
        x = first[np.argsort(rate(first))]
        for done, spread in enumerate(_SPREADS):
            top = x[: len(_SPREADS) + 1 - done]
            top = top.repeat(max(1, _RATED // moves.design_size // len(top)), axis=0)
            x, ratings = moves.orthogonal(request, top, moves.kicks(rng, top, spread, True), rate)
        if request.reach.constraint is None:
            chosen = best_move(run, request, x, lambda _: ratings)
        else:
            chosen = best_move(run, request, np.concatenate([x, first]), rate)
        return Proposal(SCOUT, chosen, dict(fit.note))

    def _leaders(self, fit: Fit) -> tuple[Floats, Floats]:
        """The personal bests: one for each branch, then one for each basin. And their arrears."""
        conditions, order = self._run.conditions, np.argsort(fit.believed, kind="stable")
        x = fit.x[order]
        room = distance_to_earlier(fit.stretched(x), conditions.branches(x))
        rows = np.flatnonzero(room > _NICHE)
        rows = rows[np.argsort(room[rows] < np.inf, kind="stable")]
        rows = np.sort(rows[: _LEADERS + 2 * len(conditions.switches)])
        return x[rows], np.clip(fit.believed[order[rows]] - fit.best, 0, _MOST_ARREARS)
