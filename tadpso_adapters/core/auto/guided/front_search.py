"""Both populations with several objectives, while evaluations are few."""

import numpy as np

from tadpso_adapters.core.auto.evaluated.front_variation import FrontVariation
from tadpso_adapters.core.auto.guided.acquisition_search import AcquisitionSearch
from tadpso_adapters.core.auto.guided.global_search import GLOBAL, STEP
from tadpso_adapters.core.auto.guided.local_search import LOCAL
from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.surrogate.acquisition import Acquisition


class GlobalFrontSearch(Move):
    """The main population looks everywhere."""

    roles: tuple[str, ...] = (GLOBAL,)

    def __init__(self, shared: Shared, variation: FrontVariation) -> None:
        super().__init__(shared)
        self._variation = variation
        self._search = AcquisitionSearch(shared.run)

    def propose(self, request: Request) -> Proposal:
        search = self._search
        members = self._variation.members(request.rng, search.size)
        window = self.shared.model.global_window(members[0])
        x = search.anywhere(request.rng, members)
        acquisition = Acquisition(window, request, self.settings.optimism)
        return Proposal(GLOBAL, search.maximise(request, acquisition, x, STEP), window.note)


class LocalFrontSearch(GlobalFrontSearch):
    """The auxiliary population improves one member, with the help of the nearest others."""

    roles = (LOCAL,)

    def propose(self, request: Request) -> Proposal:
        rng, search = request.rng, self._search
        members = self._variation.members(rng, search.size)
        window = self.shared.model.local_window(members[0])
        gaps = np.abs(window.features(members)).sum(axis=1)
        members = members[np.argsort(gaps, kind="stable")[np.arange(search.size) // 2]]
        flights = search.flights(rng, members, members[0])
        x = np.concatenate([flights, self._variation.offspring(rng, members)])
        acquisition = Acquisition(window, request, self.settings.optimism)
        return Proposal(LOCAL, search.maximise(request, acquisition, x, STEP / 2), window.note)
