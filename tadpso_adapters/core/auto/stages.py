"""TAD-PSO's default preset: a main and an auxiliary population, in two stages.

1. While evaluations are few, both are particles whose moves a model chooses (``guided.py``).
2. Then the main population pays for real orthogonal designs (``explorers.py``), and the
   auxiliary one becomes a Gaussian that is restarted whenever it is spent (``descent.py``).
   They share the evaluations by how lately each has improved the best point.
"""

import numpy as np

from tadpso_adapters.core.auto.descent import RANKED, SAMPLE, Descent, smallest_size
from tadpso_adapters.core.auto.explorers import Explorers
from tadpso_adapters.core.auto.guided import GuidedDualPSO
from tadpso_adapters.core.auto.restarts import WIDE, Restarts
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run, Strategy
from tadpso_adapters.core.paper.flight import MOVE, PLACE
from tadpso_adapters.core.surrogate.model import Model

_MAIN, _AUXILIARY = 0, 1
# A descent's first spread, as a share of the range.
_HANDED_OVER, _POLISHING = 0.05, 0.003
_POLISH_COST = 300  # evaluations for each dimension
_AUXILIARY_ODDS = 5  # its evaluations for each of the main one's, when neither is ahead


class StagedDualPSO(Strategy):
    settings: AutoSettings
    saved = (
        "_model _particles _explorers _restarts _descent _best_x _best_score _is_polished _idle "
        "_main_credit _told"
    )

    def __init__(self, run: Run[AutoSettings], rng: Rng) -> None:
        super().__init__(run, rng)
        self._model = Model(run.space, run.conditions, self.settings.learn_model)
        self._particles = GuidedDualPSO(run, rng, self._model)
        self._explorers = Explorers(run, rng)
        self._restarts = Restarts(run)
        self._descent: Descent | None = None  # None in the first stage
        self._best_x, self._best_score = self.space.centre, np.complex128(ranking.FAILED)
        self._is_polished = False  # whether a descent found the best point, or started from it
        self._idle = [0, 0]  # each population's evaluations since it improved the best point
        self._main_credit = 0.0  # evaluations that the main population is owed
        self._told = 0

    @property
    def _uses_model(self) -> bool:
        return self.run.spent < self.settings.model_trials

    def propose(self, request: Request) -> Proposal:
        if self._descent is None:
            return self._particles.propose(request)
        proposal = self._explorers.unfinished(request.limit)
        if proposal is None and self._main_credit >= self._explorers.design_size:
            proposal = self._explorers.begin(request)
        if proposal is None and self._uses_model:
            proposal = self._descent.propose_ranked(request, self._model)
        return proposal or self._descent.propose(request)

    def claim(self, proposal: Proposal) -> None:
        if self._uses_model:
            self._model.expect(proposal.x)
        if "model" in proposal.data:
            self._model.parameters = proposal.data["model"][0]
        if proposal.role in (PLACE, MOVE):
            self._particles.claim(proposal)
        elif proposal.role not in (SAMPLE, RANKED):
            self._explorers.claim(proposal)

    def release(self, proposal: Proposal) -> None:
        self._model.forget(proposal.x)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        if self._uses_model:
            self._model.forget(proposal.x)
        improved = self._note(x, scores)
        if proposal.role in (PLACE, MOVE):
            self._particles.absorb(proposal, x, scores)
            self._idle[_AUXILIARY] = 0 if improved else self._idle[_AUXILIARY] + len(x)
            if self._descent is None and self._first_stage_is_over():
                self._hand_over()
        elif proposal.role not in (SAMPLE, RANKED):
            self._explorers.absorb(proposal, x, scores)
            self._account(_MAIN, len(x), improved)
        else:
            # Another worker, which saw results in another order, may have moved on first.
            descent = self._descent or self._hand_over()
            if (serial := int(proposal.data["descent"][0])) > descent.serial:
                descent = self._restart(descent, serial)
            descent.absorb(proposal, x, scores)
            self._explorers.wait(len(x))
            self._account(_AUXILIARY, len(x), improved)
            self._is_polished |= improved
            is_over = descent.is_spent(self._best_score) or self._is_time_to_polish(descent)
            if is_over and self.settings.restarts:
                self._restart(descent, descent.serial + 1)

    def welcome(self, x: Floats, scores: Scores) -> None:
        improved = self._note(x, scores)
        if self._descent is None:
            self._particles.welcome(x, scores)
        else:
            self._explorers.welcome(x, scores)
            if improved:
                self._descent.recentre(self._best_x, self._best_score)

    def remembered(self) -> tuple[Floats, Scores]:
        return self._model.x, self._model.scores

    def resume(self, x: Floats, scores: Scores) -> None:
        self.welcome(x, scores)
        if self._first_stage_is_over():
            self._hand_over()

    def load(self, state: State) -> None:
        if state["descent"] is not None:
            self._descent = Descent(self.run, 0, self.space.centre, WIDE, 2)
        super().load(state)

    def _note(self, x: Floats, scores: Scores) -> bool:
        self._told += len(x)
        if self._uses_model or self._descent is None:
            self._model.add(x, scores)
        best = scores.argmin()
        improved = bool(scores[best] < self._best_score)
        if improved:
            self._best_x, self._best_score = x[best].copy(), scores[best]
            self._is_polished = False
        return improved

    def _first_stage_is_over(self) -> bool:
        particles = self._particles.particles
        length = min(self.settings.particle_trials, self.settings.model_trials)
        has_started = particles.any_scored and self._told >= particles.size
        return has_started and (self.run.spent >= length or self._particles_have_stalled())

    def _particles_have_stalled(self) -> bool:
        return self._idle[_AUXILIARY] > 30 + 2 * self.space.dimension

    def _hand_over(self) -> Descent:
        particles, stalled = self._particles.particles, self._particles_have_stalled()
        self._explorers.welcome(particles.best_x, particles.best_scores)
        leaders = self._model.x[np.argsort(self._model.scores, kind="stable")[:5]]
        offsets = (leaders - self._best_x) / self.space.reach(self._best_x)
        spread = np.sqrt((np.where(self.space.categorical, 0, offsets) ** 2).mean())
        spread = WIDE if stalled else min(max(spread, _HANDED_OVER), WIDE)
        # In many dimensions the useful step is small, and a Gaussian takes long to learn so.
        spread = min(spread, 1.1 / self.space.dimension**0.5)
        size = smallest_size(self.space.dimension)
        self._descent = Descent(self.run, 0, self._best_x, spread, size)
        self._idle, self._is_polished = [0, 0], True
        return self._descent

    def _account(self, population: int, count: int, improved: bool) -> None:
        """The main population's share decays as it fails, and grows as the other one does."""
        self._idle[population] = 0 if improved else self._idle[population] + count
        size = self._explorers.design_size
        if population == _MAIN:
            self._main_credit -= count
            return
        odds = (self._idle[_AUXILIARY] + size) / (_AUXILIARY_ODDS * (self._idle[_MAIN] + size))
        if not self.settings.adaptive_share:
            odds = 1 - self.run.spent / max(self.run.budget, self.run.spent)
        self._main_credit += count * min(odds, self.settings.main_share)

    def _is_time_to_polish(self, descent: Descent) -> bool:
        """Whether the budget would otherwise end on a rough point of the main population's."""
        is_late = 0 < self.run.left < _POLISH_COST * self.space.dimension
        return is_late and descent.is_large and not self._is_polished

    def _restart(self, spent: Descent, serial: int) -> Descent:
        self._explorers.welcome(spent.best_x[None], np.array([spent.best_score]))
        # Small gains by the main population must not hold the other one to polishing for ever.
        if self._is_polished or (serial % 4 == 0 and not spent.is_large):
            self._descent = self._restarts.after(spent, serial, self._best_x)
        else:
            size, self._is_polished = smallest_size(self.space.dimension), True
            self._descent = Descent(self.run, serial, self._best_x, _POLISHING, size)
        return self._descent
