"""Both populations with several objectives, while evaluations are few."""

import numpy as np

from tadpso_adapters.core.auto.evaluated.front_variation import FrontVariation
from tadpso_adapters.core.auto.guided.acquisition_search import AcquisitionSearch
from tadpso_adapters.core.auto.guided.global_search import FIRST_SHARE, STEP
from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.surrogate.acquisition import Acquisition

GUIDED = "front"


class GuidedFront(Move):
    """The main population looks everywhere, and decays. The auxiliary one improves a member."""

    roles = (GUIDED,)

    def __init__(self, shared: Shared, variation: FrontVariation) -> None:
        super().__init__(shared)
        self._variation = variation
        self._search = AcquisitionSearch(shared.run)

    def propose(self, request: Request) -> Proposal | None:
        run, rng, model, search = self.run, request.rng, self.shared.model, self._search
        if not self.shared.uses_model:
            return None
        members = self._variation.members(rng, search.size)
        last = self.settings.scout_trials
        if rng.random() * last < FIRST_SHARE * (last - run.learned):
            window = model.global_window(members[0])
            x = search.anywhere(rng, members)
            step = STEP
        else:
            window = model.local_window(members[0])
            step = STEP / 2
            gaps = np.abs(window.features(members)).sum(axis=1)
            members = members[np.argsort(gaps, kind="stable")[np.arange(search.size) // 2]]
            flights = search.flights(rng, members, members[0])
            x = np.concatenate([flights, self._variation.offspring(rng, members)])
        chosen = search.maximise(
            request, Acquisition(window, request, self.settings.optimism), x, step
        )
        return Proposal(GUIDED, chosen, window.note)
