"""The auxiliary population while evaluations are few: it searches a trust region."""

import numpy as np

from tadpso_adapters.core.auto.guided.acquisition_search import AcquisitionSearch
from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.auto.mutation import mutated
from tadpso_adapters.core.basics.arrays import Floats, Scores
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.surrogate.acquisition import Acquisition

LOCAL = "local"
_FIRST_STEP, _LARGEST_STEP = 0.1, 0.3  # as shares of the range
_GROWTH, _SHRINKAGE = 1.4, 0.82  # so the step is steady when about a third of the moves succeed
_RECENT = 8  # moves


class LocalSearch(Move):
    """Its step size follows a success rule (Rechenberg, 1973), unless the misses are bad luck."""

    roles = (LOCAL,)
    saved = "_step misses polishing _has_gained"
    smallest_step = 1e-9

    def __init__(self, shared: Shared, spread: Floats) -> None:
        """``spread`` is that of the first points, which steps are in proportion to."""
        super().__init__(shared)
        self._search = AcquisitionSearch(self.run)
        self._shape = spread / self.space.width * 12**0.5  # 1 for a uniform design
        self._step = _FIRST_STEP
        self.misses = 0  # in a row
        self.polishing = 0.0  # the share of recent moves that gained on a smooth surface
        self._has_gained = False

    @property
    def trusted_step(self) -> float:
        """On few results a small step more likely means ripples, unless a start was chosen."""
        run, space = self.run, self.space
        is_off_centre = (np.abs(run.origin - space.centre) > 1e-9 * space.width).any()
        is_trusted = is_off_centre or space.has_unbounded or run.learned >= 5 * space.dimension
        return self._step if is_trusted else _FIRST_STEP

    @property
    def is_cornered(self) -> bool:
        """Each continuous coordinate is best at a bound, so only copies are left to propose."""
        space, best = self.space, self.shared.best_x
        is_at_bound = ((best == space.low) | (best == space.high))[~space.stepped]
        return bool(self.misses > 2 and is_at_bound.size and is_at_bound.all())

    def propose(self, request: Request) -> Proposal:
        space = self.space
        rng = request.rng
        best = request.reach.pin(self.shared.best_x)
        window = self.shared.model.local_window(best)
        acquisition = Acquisition(window, request, self.settings.optimism)
        step = np.minimum(self._step * self._shape, _LARGEST_STEP)
        farthest = window.model.constants.radius * step * space.reach(best)
        radius = np.where(space.stepped, np.inf, farthest)
        swarm = window.evidence.ranked[: self.settings.particle_count]
        share = np.maximum(rng.random((self._search.size, 1)) ** 2, 2 / space.dimension)
        neighbours = mutated(self.run, rng, np.tile(best, (len(share), 1)), step, share)
        x = np.concatenate([self._search.flights(rng, swarm, best), neighbours])
        x = self._search.maximise(request, acquisition, x, step, (best - radius, best + radius))
        seen = {"is_noise": acquisition.is_mostly_noise(x), "is_smooth": acquisition.is_smooth}
        data = {name: np.array([fact]) for name, fact in seen.items()}
        return Proposal(LOCAL, x, data | window.note)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores, improved: bool) -> None:
        if has_value := scores[0] != ranking.FAILED:
            self.misses = 0 if improved else self.misses + 1
            self._has_gained |= improved
            is_polish = bool(improved and proposal.data["is_smooth"][0])
            self.polishing += (is_polish - self.polishing) / _RECENT
        if has_value and scores[0] <= self.shared.best_score:  # a tie means a plateau to cross
            self._step *= _GROWTH
        elif has_value and proposal.data["is_noise"][0]:
            self._step *= _GROWTH**0.25
        else:  # a point that nothing has beaten may be a good start, which needs far smaller steps
            self._step *= _SHRINKAGE ** (1 if self._has_gained or self.misses <= 3 else 3)
        self._step = min(self._step, _LARGEST_STEP / self._shape.min())
        if self._step < self.smallest_step:
            self._step = _FIRST_STEP

    def confine(self, reach: Reach) -> None:
        self.start_afresh()

    def start_afresh(self) -> None:
        self._step = max(self._step, _FIRST_STEP)
        self.misses = 0
        self._has_gained = False


class CoarseLocalSearch(LocalSearch):
    """For values whose small differences are all luck."""

    smallest_step = _FIRST_STEP
