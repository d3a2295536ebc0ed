"""The main population while evaluations are few: it searches the whole space."""

import numpy as np

from tadpso_adapters.core.auto.guided.acquisition_search import AcquisitionSearch
from tadpso_adapters.core.auto.move import FUTILE, Move, Shared
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.surrogate.acquisition import Acquisition

GLOBAL = "global"
STEP = 0.15  # of the range, in orthogonal learning
# Each ask draws its exploration weight from this range (Berk et al., 2020,
# https://arxiv.org/abs/2006.04296). Rough losses do best with a low one, and smooth ones with
# several basins need a high one.
_EXPLORATION = 0.75, 2.0


class GlobalSearch(Move):
    roles = (GLOBAL,)

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._search = AcquisitionSearch(shared.run)

    def propose(self, request: Request, basin: Floats | None = None) -> Proposal:
        """With ``basin``, it looks for the best point away from that position."""
        run, shared, settings = self.run, self.shared, self.settings
        rng = request.rng
        window = shared.model.global_window(shared.best_x)
        exploration = settings.optimism * np.exp(rng.uniform(*np.log(_EXPLORATION)))
        # Its personal bests are the best points, and the best of each branch.
        ranked = window.evidence.ranked
        firsts = np.unique(run.conditions.branches(ranked), return_index=True)[1]
        leaders = ranked[np.union1d(firsts, np.arange(len(ranked))[: settings.auxiliary_size + 1])]
        acquisition = Acquisition(window, request, exploration, basin)
        starts = self._search.anywhere(rng, leaders)
        x = self._search.maximise(request, acquisition, starts, STEP)
        return Proposal(GLOBAL, x, {FUTILE: np.array([acquisition.is_futile(x)]), **window.note})
