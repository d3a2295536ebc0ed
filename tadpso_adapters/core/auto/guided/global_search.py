"""The main population while evaluations are few: it searches the whole space, and decays."""

import numpy as np

from tadpso_adapters.core.auto.guided.acquisition_search import AcquisitionSearch
from tadpso_adapters.core.auto.guided.local_search import GLOBAL, LocalSearch
from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.surrogate.acquisition import Acquisition

FIRST_SHARE = 0.6  # of the turns
STEP = 0.15  # of the range, in orthogonal learning
# Each ask draws its exploration weight from this range (Berk et al., 2020,
# https://arxiv.org/abs/2006.04296). Rough losses do best with a low one, and smooth ones with
# several basins need a high one.
_EXPLORATION = 0.75, 2.0
_LEAST_SHARE = 0.4  # of its usual share, while the auxiliary population succeeds
_RARELY = 0.05  # of its usual share, where there is little use in it
_NEAR = 0.02  # of each range
_MOST_DIMENSIONS = 20  # in use at once; beyond it a global model says little


class GlobalSearch(Move):
    roles = (GLOBAL,)

    def __init__(self, shared: Shared, local: LocalSearch) -> None:
        super().__init__(shared)
        self._local = local
        self._search = AcquisitionSearch(shared.run)

    def propose(self, request: Request) -> Proposal | None:
        run, shared, settings = self.run, self.shared, self.settings
        rng = request.rng
        is_over = run.learned >= settings.scout_trials or (run.noisy and not shared.is_first_stage)
        if is_over or not shared.uses_model:
            return None
        if settings.local_moves and rng.random() >= self._share():
            return None
        window = shared.model.global_window(shared.best_x)
        exploration = settings.optimism * np.exp(rng.uniform(*np.log(_EXPLORATION)))
        # Its personal bests are the best points, and the best of each branch.
        ranked = window.evidence.ranked
        firsts = np.unique(run.conditions.branches(ranked), return_index=True)[1]
        leaders = ranked[np.union1d(firsts, np.arange(len(ranked))[: settings.auxiliary_size + 1])]
        acquisition = Acquisition(window, request, exploration)
        starts = self._search.anywhere(rng, leaders)
        x = self._search.maximise(request, acquisition, starts, STEP)
        return Proposal(GLOBAL, x, window.note)

    def _share(self) -> float:
        """Its share of the turns decays with time, and with the auxiliary population's success."""
        run, space = self.run, self.space
        used = np.count_nonzero(~np.isnan(run.conditions.blank(self.shared.best_x[None])))
        # Under a pruner a poor global try is cheap, while a near copy of the best trains long.
        share = FIRST_SHARE + (1 - FIRST_SHARE) * run.stopped / max(run.spent, 1)
        share *= 1 - (run.learned / self.settings.scout_trials) ** 2
        share *= min(1, _MOST_DIMENSIONS / max(int(used), 1)) ** 2
        # Without bounds there is no whole space. A start that still leads is there to be refined.
        is_at_start = np.abs(self.shared.best_x - run.start) < _NEAR * space.width
        is_global = 0.0 if is_at_start.all() else 1 - space.unbounded.mean()
        share *= max(is_global, _RARELY)
        return float(share * max(1 - 2 * self._local.success_rate, _LEAST_SHARE))
