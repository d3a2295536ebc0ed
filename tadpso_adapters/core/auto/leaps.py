"""The auxiliary population's leap to the bottom of a bowl. Each miss doubles the next wait."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.surrogate.bowl import bottom
from tadpso_adapters.core.surrogate.history import History

LEAP = "leap"
_LONGEST_WAIT, _RAREST_LOOK = 64, 20


class Leaps(Stateful):
    saved = "_due _wait"

    def __init__(self, run: Run, history: History) -> None:
        self._run, self._history = run, history
        self._due, self._wait = 0, 1

    def propose(self, request: Request, best: Floats) -> Proposal | None:
        run, space, history = self._run, self._run.space, self._history
        # Most looks find no bowl, so they grow rarer, and are rarer where a fit is dear.
        late = run.spent - self._due
        if late < 0 or late % (1 + min(late // 10, _RAREST_LOOK) + space.dimension // 40):
            return None
        free = ~np.isnan(run.conditions.blank(best[None])[0]) & ~space.categorical
        free &= request.reach.free(space)
        known = run.conditions.blank(history.x)
        rows = np.where(free, ~np.isnan(known), (known == best) | np.isnan(known)).all(axis=1)
        rows &= (history.scores.real == 0) & np.isfinite(history.scores.imag)
        if not 0 < free.sum() < rows.sum():
            return None
        scale = space.reach(best)[free]
        step = bottom((history.x[rows] - best)[:, free] / scale, history.scores.imag[rows])
        if step is None:
            return None
        x = best[None].copy()
        x[0, free] += scale * step
        x = request.reach.pin(space.snap(space.clip(x)))
        return Proposal(LEAP, x, {}) if run.novelty.are_new(x)[0] else None

    def claim(self) -> None:
        self._due = self._run.spent + self._run.parallel + 1 + self._wait

    def absorb(self, improved: bool) -> None:
        self._wait = max(self._wait // 4, 1) if improved else min(2 * self._wait, _LONGEST_WAIT)
        self._due = self._run.spent + self._wait
