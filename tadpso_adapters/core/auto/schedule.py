"""The default's whole policy: the stage, and each move's share. ``docs/auto.md`` has it as a table.

             main population, which decays     auxiliary population
first stage  global search of the model        local search of the model
second       orthogonal learning               CMA-ES
"""

import numpy as np

from tadpso_adapters.core.auto.evaluated.cma_run import SAMPLE, CmaRun
from tadpso_adapters.core.auto.evaluated.orthogonal_learning import OrthogonalLearning
from tadpso_adapters.core.auto.evaluated.restarts import RestartedCma
from tadpso_adapters.core.auto.guided.global_search import GLOBAL, GlobalSearch
from tadpso_adapters.core.auto.guided.initial_design import InitialDesign
from tadpso_adapters.core.auto.guided.local_search import LocalSearch
from tadpso_adapters.core.auto.move import Move
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.auto.strategy import ScheduledSearch
from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import ORPHAN, Proposal
from tadpso_adapters.core.contract.strategy import Run
from tadpso_adapters.core.surrogate.model import Model

_RARELY = 0.05  # of its usual share, where there is little use in it
_AT_START = 0.05  # of each range
_MOST_DIMENSIONS = 20  # in use at once; beyond it a global model says little


class DefaultSchedule(ScheduledSearch):
    saved = "is_first_stage _credit _main_misses _cma_misses"
    model_kind: type[Model] = Model
    local_kind: type[LocalSearch] = LocalSearch
    cma_kind: type[CmaRun] = CmaRun

    def __init__(self, run: Run[AutoSettings], rng: Rng) -> None:
        super().__init__(run, rng, self.model_kind)
        self.design = InitialDesign(self.shared)
        self.global_search = GlobalSearch(self.shared)
        self.local = self.local_kind(self.shared, self.design.spread)
        self.main = OrthogonalLearning(self.shared, rng)
        self.cma = RestartedCma(self.shared, self.main, self.cma_kind)
        self.moves = [self.design, self.global_search, self.local, self.main, self.cma]
        self.is_first_stage = True
        self._credit = 0.0  # evaluations that orthogonal learning is owed
        self._main_misses = self._cma_misses = 0  # evaluations since each improved the incumbent

    def next_move(self, rng: Rng) -> Move:
        if self.is_first_stage and not self.design.is_complete:
            return self.design
        if self.may_search_globally and (
            not self.settings.local_moves or rng.random() < self._global_share()
        ):
            return self.global_search
        if self.is_first_stage:
            return self.local
        is_owed = self._credit >= self.main.design_size and self.main.can_begin
        return self.main if self.main.has_rows_left or is_owed else self.cma

    def learn(self, proposal: Proposal, x: Floats, scores: Scores, improved: bool) -> None:
        role = proposal.role
        if self.is_first_stage and role == SAMPLE:  # another worker has moved on first
            self._begin_second_stage()
        super().learn(proposal, x, scores, improved)
        if improved and role == GLOBAL:
            self.local.start_afresh()
        self._share_by_success(role, len(x), improved)
        if self.is_first_stage:
            if self.is_second_stage_due:
                self._begin_second_stage()
            return
        if role == ORPHAN:
            self.main.welcome(x, scores)
        if improved and role != SAMPLE:
            self.cma.follow_incumbent(at_once=role not in self.main.roles)

    def confine(self, fixed: Floats) -> None:
        super().confine(fixed)
        self._main_misses = self._cma_misses = 0
        if not self.is_first_stage:
            self.cma.start_anew()

    @property
    def keeps_history(self) -> bool:
        return self.is_first_stage or self.run.learned < self.model_trials

    @property
    def may_search_globally(self) -> bool:
        return self.run.learned < min(self.settings.scout_trials, self.model_trials)

    @property
    def has_stalled(self) -> bool:
        return self.local.misses > 60 + 2 * self.space.dimension

    @property
    def is_second_stage_due(self) -> bool:
        settings = self.settings
        is_late = self.run.learned >= min(settings.particle_trials, self.model_trials)
        usable = ranking.count_usable(self.history.scores)
        return (is_late or self.has_stalled) and usable >= settings.particle_count

    @property
    def trusts_local_step(self) -> bool:
        return not self.has_stalled

    def _begin_second_stage(self) -> None:
        self.cma.take_over(self.local.trusted_step if self.trusts_local_step else None)
        self.is_first_stage = False

    def _global_share(self) -> float:
        run, first = self.run, self.constants.global_share
        # Under a pruner a poor global try is cheap, while a near copy of the best trains long.
        share = first + (1 - first) * run.stopped / max(run.spent, 1)
        # While polishing pays, the turns are better spent on it.
        share *= max(1 - 2.5 * self.local.polishing, 0.2)
        if self.local.is_cornered:
            share = max(share, 1 - _RARELY)
        return share * self._use_of_global_search()

    def _use_of_global_search(self) -> float:
        """From 1 down to 0. It decays with time, and is small where no model can see the whole."""
        run, space, best = self.run, self.space, self.shared.best_x
        used = np.count_nonzero(~np.isnan(run.conditions.blank(best[None])))
        use = 1 - (run.learned / self.settings.scout_trials) ** 2
        use *= min(1, _MOST_DIMENSIONS / max(int(used), 1)) ** 2
        # Without bounds there is no whole space. A start that still leads is there to be refined.
        is_at_start = (np.abs(best - run.start) < _AT_START * space.width).all()
        return float(use * max(0.0 if is_at_start else 1 - space.unbounded.mean(), _RARELY))

    def _share_by_success(self, role: str, count: int, improved: bool) -> None:
        """Orthogonal learning's share decays as it fails, and grows as CMA-ES fails."""
        run, size = self.run, self.main.design_size
        if role in self.main.roles:
            self._credit -= count
            self._main_misses = 0 if improved else self._main_misses + count
        elif role == SAMPLE:
            self.main.waited += count
            self._cma_misses = 0 if improved else self._cma_misses + count
            odds = (self._cma_misses + size) / (self._main_misses + size)
            odds /= self.constants.auxiliary_odds
            if not self.settings.adaptive_share:
                odds = 1 - run.spent / max(run.budget, run.spent)
            self._credit += count * min(odds, self.settings.main_share)
