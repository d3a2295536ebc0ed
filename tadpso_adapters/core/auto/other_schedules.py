"""The default's schedules under declared noise, and for several objectives."""

import numpy as np

from tadpso_adapters.core.auto.evaluated.front_variation import FEW_MEMBERS, FrontVariation
from tadpso_adapters.core.auto.evaluated.noisy_run import NoisyRun
from tadpso_adapters.core.auto.guided.front_search import GlobalFrontSearch, LocalFrontSearch
from tadpso_adapters.core.auto.guided.initial_design import InitialDesign
from tadpso_adapters.core.auto.guided.local_search import CoarseLocalSearch
from tadpso_adapters.core.auto.move import Move
from tadpso_adapters.core.auto.schedule import DefaultSchedule
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.auto.strategy import ScheduledSearch
from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Run
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.surrogate.model import Model
from tadpso_adapters.core.surrogate.noisy_model import BELIEVED, NoisyModel

_FRONT_MODEL_TRIALS = 500  # each objective has a model, so they end sooner
_MOST_MODELLED = 100  # objectives: each has its own process, which every ask fits


class NoisySchedule(DefaultSchedule):
    """The incumbent is the point believed best, and CMA-ES has all of the second stage."""

    saved = "_fixed"
    unread = ("acceleration", "random_factor", "restarts", "adaptive_share", "main_share")
    model_kind, local_kind, cma_kind = NoisyModel, CoarseLocalSearch, NoisyRun
    has_stalled = trusts_local_step = False  # misses are bad luck
    _fixed: Floats | None = None  # what asks keep fixing

    def next_move(self, rng: Rng) -> Move:
        return super().next_move(rng) if self.is_first_stage else self.cma

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        if BELIEVED in proposal.data:
            self.shared.believed = proposal.data[BELIEVED][0]
        super().absorb(proposal, x, scores)
        if not self.is_first_stage:
            self.limit.allow(self.cma.current.best_x)

    def confine(self, fixed: Floats) -> None:
        super().confine(fixed)
        self._fixed = fixed

    def recommend(self, start: Floats | None) -> Floats | None:
        reach, model = Reach(self._fixed), self.shared.model
        assert isinstance(model, NoisyModel)
        if self.is_first_stage or (start is not None and not self.cma.current.generation):
            return model.recommended(self.shared.best_x, reach, start)
        return reach.pin(self.cma.current.best_x)

    @property
    def is_second_stage_due(self) -> bool:
        """Only the model tells luck from merit among choices, or at a constraint."""
        needs_model = self.space.has_categories or np.any(ranking.violations(self.history.scores))
        return not needs_model and super().is_second_stage_due


class FrontSchedule(ScheduledSearch):
    """With several objectives the front leads both populations."""

    unread = (*NoisySchedule.unread, "particle_trials", "local_moves", "correlations")

    def __init__(self, run: Run[AutoSettings], rng: Rng) -> None:
        super().__init__(run, rng, NoisyModel if run.noisy else Model)
        self.design = InitialDesign(self.shared)
        self.variation = FrontVariation(self.shared)
        self.global_search = GlobalFrontSearch(self.shared, self.variation)
        self.local = LocalFrontSearch(self.shared, self.variation)
        self.moves = [self.design, self.global_search, self.local, self.variation]

    def next_move(self, rng: Rng) -> Move:
        if not self.design.is_complete:
            return self.design
        if not self._uses_model:
            return self.variation
        last = self.settings.scout_trials
        is_global = rng.random() * last < self.constants.global_share * (last - self.run.learned)
        return self.global_search if is_global else self.local

    @property
    def keeps_history(self) -> bool:
        assert self.run.front is not None
        return (
            self._uses_model or min(len(self.run.front.x), len(self.history.x) // 5) < FEW_MEMBERS
        )

    @property
    def _uses_model(self) -> bool:
        is_affordable = self.run.objectives <= _MOST_MODELLED
        return is_affordable and self.run.learned < min(self.model_trials, _FRONT_MODEL_TRIALS)
