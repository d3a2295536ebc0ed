"""The auxiliary population when evaluations are many: runs of CMA-ES, one after the other.

As in BIPOP-CMA-ES (Hansen, 2009), small populations from random places take turns with a large
one. Small ones find a basin that was missed; a large one sees past ripples to the funnel.
"""

import zlib

import numpy as np

from tadpso_adapters.core.auto.evaluated.cma_run import SAMPLE, CmaRun, smallest_size
from tadpso_adapters.core.auto.evaluated.orthogonal_learning import OrthogonalLearning
from tadpso_adapters.core.auto.move import Move, Shared
from tadpso_adapters.core.basics.arrays import Floats, Scores
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request

_WIDE, _NARROW, _POLISHING = 0.2, 0.05, 0.003  # first step sizes, as shares of the range
# Both in multiples of the evaluations spent so far:
_SMALL_ROUND, _LARGE_RUN = 0.3, 6
_LARGEST, _BATCH_NUMBERS = 2000, 2**20  # bound a generation's time and memory
_POLISH_COST = 300  # evaluations for each dimension


class RestartedCma(Move):
    roles = (SAMPLE,)
    saved = "current _is_polished _small_until"

    def __init__(self, shared: Shared, main: OrthogonalLearning, kind: type[CmaRun]) -> None:
        super().__init__(shared)
        self._main, self._kind = main, kind
        self.current = self._new_run(0, self.space.centre, _WIDE)  # idle until it takes over
        self._is_polished = False  # whether a run found the incumbent, or started from it
        self._small_until = 0.0  # zero between rounds of small runs

    def propose(self, request: Request) -> Proposal:
        return self.current.propose(request)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores, improved: bool) -> None:
        # Another worker, which saw results in another order, may have moved on first.
        if (serial := int(proposal.data["run"][0])) > self.current.serial:
            self._restart(serial)
        with one_thread:
            self.current.absorb(proposal, x, scores)
        self._is_polished |= improved
        if self.settings.restarts and self._is_over():
            self._restart(self.current.serial + 1)

    def follow_incumbent(self, at_once: bool) -> None:
        """Another move has improved the incumbent. Go there now, or after the present run."""
        self._is_polished = at_once
        if at_once:
            self.current.recentre(self.shared.best_x, self.shared.best_score)

    def start_anew(self) -> None:
        self.current = self._new_run(self.current.serial + 1, self.shared.best_x, _WIDE)

    def take_over(self, step: float | None) -> None:
        """The first run starts from the incumbent, with the spread of the best points.

        ``step`` is one that has been of use there. Without one the run starts wide.
        """
        history, space, best = self.history, self.space, self.shared.best_x
        scores = history.in_own_units(history.outcomes)
        self._main.welcome(history.x, scores)
        leaders = history.x[np.argsort(scores, kind="stable")[:5]]
        offsets = np.where(space.categorical, 0, leaders - best) / space.reach(best)
        spread = np.sqrt((offsets**2).sum() / max(offsets.size, 1))
        spread = _WIDE if step is None else max(spread, min(_NARROW, 10 * step))
        # In many dimensions the useful step is small, and CMA-ES takes long to learn so.
        self.current = self._new_run(0, best, min(spread, _WIDE, 1.1 / space.dimension**0.5))
        self._is_polished = True

    def _is_over(self) -> bool:
        """A large run also ends if the budget would otherwise end on an unpolished incumbent."""
        is_late = 0 < self.run.left < _POLISH_COST * self.space.dimension
        must_polish = is_late and self.current.is_large and not self._is_polished
        return must_polish or self.current.is_spent(self.shared.best_score)

    def _restart(self, serial: int) -> None:
        run, space, spent, best = self.run, self.space, self.current, self.shared.best_x
        self._main.welcome(spent.best_x[None], np.array([spent.best_score]))
        # Small gains by the main population must not hold the other one to polishing for ever.
        if not self._is_polished and (serial % 4 or spent.is_large):
            self.current, self._is_polished = self._new_run(serial, best, _POLISHING), True
            return
        self._small_until = self._small_until or run.spent * (1 + _SMALL_ROUND)
        if run.spent >= self._small_until:
            self._small_until = 0
            self.current = self._new_run(serial, best, _WIDE, self._large_size())
        else:
            # A tell draws no random numbers, so the place comes from the last run's end.
            rng = np.random.default_rng(zlib.crc32(spent.best_x.tobytes(), serial))
            start = np.where(space.unbounded, best, space.uniform(rng, 1)[0])
            self.current = self._new_run(serial, start, _WIDE)

    def _large_size(self) -> int:
        run, dimension = self.run, self.space.dimension
        evaluations = _LARGE_RUN * run.spent
        if 0 < run.left < 4 * evaluations:  # one run that ends beats two that are smaller
            evaluations = 3 * run.left // 4
        size = evaluations // (80 + 4 * dimension)  # the generations that it will need
        return min(size, _LARGEST, _BATCH_NUMBERS // dimension)

    def _new_run(self, serial: int, start: Floats, step: float, size: int = 0) -> CmaRun:
        size = max(size, smallest_size(self.space.dimension))
        return self._kind(self.run, serial, start, step, size)
