"""The main population while evaluations are few: it searches the whole space."""

import numpy as np

from tadpso_adapters.core.auto.guided.acquisition_search import AcquisitionSearch
from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.surrogate.acquisition import Acquisition

GLOBAL = "global"
STEP = 0.15  # of the range, in orthogonal learning
_MARGINS = 0.002, 0.05  # of the range


class GlobalSearch(Move):
    roles = (GLOBAL,)

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._search = AcquisitionSearch(shared.run)

    def propose(self, request: Request) -> Proposal:
        run, shared, settings = self.run, self.shared, self.settings
        rng = request.rng
        window = shared.model.global_window(shared.best_x)
        # Its personal bests are the best points, and the best of each branch.
        ranked = window.evidence.ranked
        firsts = np.unique(run.conditions.branches(ranked), return_index=True)[1]
        leaders = ranked[np.union1d(firsts, np.arange(len(ranked))[: settings.particle_count])]
        acquisition = Acquisition(window, request, settings.optimism)
        starts = self._search.anywhere(rng, leaders)
        x = self._search.maximise(request, acquisition, starts, STEP, self._region(rng))
        return Proposal(GLOBAL, x, window.note)

    def _region(self, rng: Rng) -> tuple[Floats, Floats]:
        """The box less a margin of random size. Local search reaches the bounds themselves.

        An optimum just inside a bound looks like one on it, until the strip between is tried.
        """
        space = self.space
        least, most = np.log(_MARGINS)
        share = np.exp(rng.uniform(least, most, space.dimension))
        margin = np.where(space.stepped, 0, share * space.width)
        return space.low + margin, space.high - margin
