"""The auxiliary population's step to the minimum of a quadratic model. Misses back it off."""

import numpy as np

from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.basics.arrays import Floats, Scores
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.surrogate.quadratic import minimum

QUADRATIC = "quadratic"
_LONGEST_WAIT = 64


class QuadraticStep(Move):
    roles = (QUADRATIC,)
    saved = "_due _wait"

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._due, self._wait = 0, 1

    def propose(self, request: Request) -> Proposal | None:
        run, space, history, best = self.run, self.space, self.history, self.shared.best_x
        if not (self.settings.leaps and self.shared.uses_model):
            return None
        # Most fits are poor, so they grow rarer, and are rarer where they are dear.
        late = run.spent - self._due
        if late < 0 or late % (1 + min(late // 10, 20) + space.dimension // 40):
            return None
        free = ~np.isnan(run.conditions.blank(best[None])[0]) & ~space.categorical
        free &= request.reach.free(space)
        known = run.conditions.blank(history.x)
        rows = np.where(free, ~np.isnan(known), (known == best) | np.isnan(known)).all(axis=1)
        rows &= ranking.are_feasible(history.scores) & np.isfinite(history.outcomes.values[:, 0])
        if not 0 < free.sum() < rows.sum():
            return None
        scale = space.reach(best)[free]
        step = minimum((history.x[rows] - best)[:, free] / scale, history.outcomes.values[rows, 0])
        if step is None:
            return None
        x = best[None].copy()
        x[0, free] += scale * step
        x = request.reach.pin(space.snap(space.clip(x)))
        return Proposal(QUADRATIC, x, {}) if run.novelty.are_new(x)[0] else None

    def claim(self, proposal: Proposal) -> None:
        self._due = self.run.spent + self.run.parallel + 1 + self._wait

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores, improved: bool) -> None:
        self._wait = max(self._wait // 4, 1) if improved else min(2 * self._wait, _LONGEST_WAIT)
        self._due = self.run.spent + self._wait
