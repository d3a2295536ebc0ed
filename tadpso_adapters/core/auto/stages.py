"""TAD-PSO's default preset: a main and an auxiliary population, in two stages.

1. While evaluations are few, a model chooses the moves of both. The main population looks for
   a better basin (``scouts.py``), and the auxiliary one improves the best (``refiners.py``).
2. Then the main population pays for real orthogonal designs (``explorers.py``), and the
   auxiliary one becomes a Gaussian that is restarted whenever it is spent (``descent.py``).
   They share the evaluations by how lately each has improved the best point.
"""

import numpy as np

from tadpso_adapters.core.auto.choosing import off_the_bounds
from tadpso_adapters.core.auto.descent import Descent, smallest_size
from tadpso_adapters.core.auto.explorers import Explorers
from tadpso_adapters.core.auto.guided import Guided
from tadpso_adapters.core.auto.leaps import LEAP, Leaps
from tadpso_adapters.core.auto.pace import Pace
from tadpso_adapters.core.auto.refiners import PROBE, Refiners
from tadpso_adapters.core.auto.restarts import WIDE, Restarts
from tadpso_adapters.core.auto.scouts import SCOUT, Scouts
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.designs import PREDICTION, ROW
from tadpso_adapters.core.paper.flight import MOVE, PLACE
from tadpso_adapters.core.space.reach import Reach

_MAIN, _AUXILIARY = 0, 1
# A descent's first spread, as a share of the range.
_HANDED_OVER, _POLISHING = 0.05, 0.003
_HANDED_RADII = 10  # or so many of the refiners' radii, if that is less
_EVIDENCE = 5  # results for each dimension, before that radius is trusted
_PATIENCE = 60  # the refiners' misses in a row that end the first stage, and two a dimension
_POLISH_COST = 300  # evaluations for each dimension
_AUXILIARY_ODDS = 5  # its evaluations for each of the main one's, when neither is ahead


class StagedDualPSO(Guided):
    descent_kind = Descent
    saved = (
        "_pace _leaps _refiners _explorers _restarts _descent _best_x _best_score _is_polished "
        "_idle _main_credit"
    )

    def __init__(self, run: Run[AutoSettings], rng: Rng) -> None:
        super().__init__(run, rng)
        self._pace, self._leaps = Pace(run), Leaps(run, self._history)
        self._scouts = Scouts(run, self._model)
        self._refiners = Refiners(run, self._model, self._placing.spread)
        self._explorers = Explorers(run, rng)
        self._restarts = Restarts(run)
        self._descent: Descent | None = None  # None in the first stage
        self._best_x, self._best_score = self.space.centre, np.complex128(ranking.FAILED)
        self._is_polished = False  # whether a descent found the best point, or started from it
        self._idle = [0, 0]  # each population's evaluations since it improved the best point
        self._main_credit = 0.0  # evaluations that the main population is owed

    @property
    def _keeps_history(self) -> bool:
        return self._uses_model or self._descent is None

    @property
    def _has_scouts(self) -> bool:
        return self._uses_model and self._learned < self.settings.scout_trials

    def _move(self, request: Request) -> Proposal:
        may_leap = self._uses_model and self.settings.leaps and not self.run.noisy
        if may_leap and (leap := self._leaps.propose(request, self._best_x)):
            return leap
        is_scout = self._has_scouts and self._pace.is_scouts_turn
        if is_scout or self._descent is None:
            if is_scout:
                move = self._scouts.propose(request, self._best_x, self._pace.stall)
            else:
                move = self._refiners.propose(request, self._best_x)
            x = off_the_bounds(self.run, request, move.x, self._best_x, self._history.x)
            return move._replace(x=x)
        proposal = self._explorers.unfinished(request.limit)
        if proposal is None and self._main_credit >= self._explorers.design_size:
            proposal = self._explorers.begin(request)
        if proposal is None and self._uses_model:
            proposal = self._descent.propose_ranked(request, self._model)
        return proposal or self._descent.propose(request)

    def claim(self, proposal: Proposal) -> None:
        super().claim(proposal)
        if proposal.role != PLACE and self._has_scouts:
            self._pace.claim(proposal.role == SCOUT, len(proposal.x))
        if proposal.role == LEAP:
            self._leaps.claim()
        elif proposal.role in (MOVE, PROBE):
            self._refiners.claim(proposal)
        elif proposal.role in (ROW, PREDICTION):
            self._explorers.claim(proposal)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        improved, role = self._note(x, scores), proposal.role
        self._leash.note(scores, self._best_x)
        if self._has_scouts:
            self._pace.note(scores, float(self._best_score.imag), improved, role == SCOUT)
        if role == LEAP:
            self._leaps.absorb(improved)
            if improved and self._descent is not None:
                self._descent.recentre(self._best_x, self._best_score)
                self._is_polished = True
        elif role in (PLACE, PROBE, MOVE, SCOUT):
            self._absorb_guided(role, scores, improved)
        elif role in (ROW, PREDICTION):
            self._explorers.absorb(proposal, x, scores)
            self._account(_MAIN, len(x), improved)
        else:
            # Another worker, which saw results in another order, may have moved on first.
            descent = self._descent or self._hand_over(0)
            if (serial := int(proposal.data["descent"][0])) > descent.serial:
                descent = self._restart(descent, serial)
            with one_thread:
                descent.absorb(proposal, x, scores)
            self._explorers.wait(len(x))
            self._account(_AUXILIARY, len(x), improved)
            self._is_polished |= improved
            is_over = descent.is_spent(self._best_score) or self._is_time_to_polish(descent)
            if is_over and self.settings.restarts:
                self._restart(descent, descent.serial + 1)

    def _absorb_guided(self, role: str, scores: Scores, improved: bool) -> None:
        if role == MOVE and (scores != ranking.FAILED).any():
            self._refiners.absorb(improved, tied=bool(scores.min() == self._best_score))
            self._idle[_AUXILIARY] += len(scores)
        elif role == SCOUT and improved:
            self._refiners.start_afresh()
        if improved:
            self._idle[_AUXILIARY] = 0
        if self._descent is None and self._first_stage_is_over():
            self._hand_over(0)
        elif self._descent is not None and improved:
            self._hand_over(self._descent.serial + 1)

    def welcome(self, x: Floats, scores: Scores) -> None:
        if improved := self._note(x, scores):
            self._leash.allow(self._best_x)
        if self._descent is not None:
            self._explorers.welcome(x, scores)
            if improved:
                self._descent.recentre(self._best_x, self._best_score)
        elif self._first_stage_is_over():
            self._hand_over(0)

    def confine(self, fixed: Floats) -> None:
        reach, history = Reach(fixed), self._history
        scores = np.where(reach.holds(history.x), history.scores, ranking.FAILED)
        if not reach.holds(self._best_x[None])[0]:
            self._best_x, self._best_score = reach.pin(self._best_x), np.complex128(ranking.FAILED)
        if len(scores):
            self._note(history.x, scores)
        self._idle = [0, 0]
        self._pace.start_afresh()
        self._refiners.start_afresh()
        self._explorers.confine(reach)
        if self._descent is not None:
            size = smallest_size(self.space.dimension)
            serial = self._descent.serial + 1
            self._descent = self.descent_kind(self.run, serial, self._best_x, WIDE, size)

    def load(self, state: State) -> None:
        if state["descent"] is not None:
            self._descent = self.descent_kind(self.run, 0, self.space.centre, WIDE, 2)
        super().load(state)

    def _note(self, x: Floats, scores: Scores) -> bool:
        best = scores.argmin()
        improved = bool(scores[best] < self._best_score)
        if improved:
            self._best_x, self._best_score = x[best].copy(), scores[best]
            self._is_polished = False
        return improved

    def _first_stage_is_over(self) -> bool:
        length = min(self.settings.particle_trials, self.settings.model_trials)
        usable = int(np.count_nonzero(self._history.scores != ranking.FAILED))
        is_due = self._learned >= length or self._refiners_have_stalled()
        return is_due and usable >= self.settings.particle_count

    def _refiners_have_stalled(self) -> bool:
        return self._idle[_AUXILIARY] > _PATIENCE + 2 * self.space.dimension

    def _trusts_radius(self) -> bool:
        """On few results a small radius more likely means ripples, unless a start was chosen."""
        space, offset = self.space, np.abs(self._placing.start - self.space.centre)
        has_start = space.has_unbounded or bool((offset > 1e-9 * space.width).any())
        return has_start or self._learned >= _EVIDENCE * space.dimension

    def _hand_over(self, serial: int) -> Descent:
        history, space = self._history, self.space
        self._explorers.welcome(history.x, history.scores)
        leaders = history.x[np.argsort(history.scores, kind="stable")[:5]]
        offsets = np.where(space.categorical, 0, leaders - self._best_x) / space.reach(self._best_x)
        spread = np.sqrt((offsets**2).sum() / max(offsets.size, 1))
        radii = _HANDED_RADII * self._refiners.radius
        least = min(_HANDED_OVER, radii) if self._trusts_radius() else _HANDED_OVER
        spread = WIDE if self._refiners_have_stalled() else min(max(spread, least), WIDE)
        # In many dimensions the useful step is small, and a Gaussian takes long to learn so.
        spread = min(spread, 1.1 / self.space.dimension**0.5)
        size = smallest_size(self.space.dimension)
        self._descent = Descent(self.run, serial, self._best_x, spread, size)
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
