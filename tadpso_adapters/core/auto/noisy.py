"""The default under declared noise: the best point is the one believed best, not the luckiest."""

import math

import numpy as np

from tadpso_adapters.core.auto.descent import Descent, smallest_size
from tadpso_adapters.core.auto.patient import PatientDescent
from tadpso_adapters.core.auto.restarts import WIDE
from tadpso_adapters.core.auto.stages import StagedDualPSO
from tadpso_adapters.core.basics.arrays import Floats, Scores
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request

_SURE, _ENOUGH_POINTS = 3.0, 20  # deviations by which the model must beat a coin, and from when


class NoisyDualPSO(StagedDualPSO):
    """In the second stage one patient descent has all evaluations, and its mean is believed."""

    descent_kind = PatientDescent

    def recommend(self) -> Floats | None:
        if self._descent is not None:
            return self._descent.best_x
        if not ranking.is_feasible(self._best_score):
            return None
        with one_thread:
            fit = self._model.wide(self._best_x)
            if not fit.processes or not fit.feasible.any():
                return None
            y, guess = fit.processes[0].y, fit.processes[0].left_out()
            hits = (np.sign(y - np.median(y)) * np.sign(guess - np.median(guess))).sum()
            is_blind = len(y) > _ENOUGH_POINTS and hits < _SURE * math.sqrt(len(y))
            has_start = self.space.has_unbounded or not np.isnan(self.run.start).any()
            if is_blind and has_start and not fit.penalties:
                return self.space.snap(self._placing.start)
            return fit.x[np.where(fit.feasible, fit.rate(fit.x, optimism=-1), np.inf).argmin()]

    def _move(self, request: Request) -> Proposal:
        return super()._move(request) if self._descent is None else self._descent.propose(request)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        if "descent" in proposal.data:
            descent = self._descent or self._hand_over(0)
            with one_thread:
                descent.absorb(proposal, x, scores)
            self._leash.allow(descent.best_x)
        elif self._descent is None:
            super().absorb(proposal, x, scores)
            if "believed" in proposal.data:
                self._best_x = proposal.data["believed"][0].copy()

    def welcome(self, x: Floats, scores: Scores) -> None:
        if self._descent is None:
            super().welcome(x, scores)

    def _first_stage_is_over(self) -> bool:
        """Only the model tells luck from merit among categories, so with them it stays."""
        return not self.space.has_categories and super()._first_stage_is_over()

    def _refiners_have_stalled(self) -> bool:
        return False

    def _hand_over(self, serial: int) -> Descent:
        believed, size = self.recommend(), smallest_size(self.space.dimension)
        start = self._best_x if believed is None else believed
        self._descent = PatientDescent(self.run, serial, start, WIDE, size)
        return self._descent
