"""Orthogonal learning (the paper's Algorithm 3), spread over asks and tells.

A design mixes a particle's personal best (level 0) with its donors' (level 1). Its rows go out
first, then the mixture that they predict. The particle may move meanwhile, on its old exemplar.
"""

from collections.abc import Callable

import numpy as np

from tadpso_adapters.core import ranking
from tadpso_adapters.core.arrays import Ints, Rng, Scores
from tadpso_adapters.core.orthogonal import OrthogonalArray
from tadpso_adapters.core.particles import Particles
from tadpso_adapters.core.proposal import Proposal
from tadpso_adapters.core.strategy import Request

ROW, PREDICTION = "row", "prediction"
_RIVALS = 2**20  # serials are partly random, so designs that two workers open do not mix


class Designs:
    """The exemplars of the first ``count`` particles, and the designs that renew them."""

    def __init__(self, particles: Particles, count: int, refresh_gap: int) -> None:
        self._particles, self._count, self._refresh_gap = particles, count, refresh_gap
        dimension = particles.x.shape[1]
        self.array = OrthogonalArray(dimension)
        self.levels = np.zeros((count, dimension), dtype=bool)
        self.donors = np.tile(np.arange(count)[:, None], dimension)
        self.first_row = 0  # row 0 is the personal best, so its value need not be asked for
        self.may_have_work = True

        self._serial = np.zeros(count, dtype=np.int64)
        self._is_open = np.zeros(count, dtype=bool)
        self._issued = np.full(count, self.array.size)
        self._next_donors = self.donors.copy()
        self._sources = np.zeros((2, count, dimension))
        self._scores = ranking.unscored((count, self.array.size))
        self._known = np.zeros((count, self.array.size), dtype=bool)

    def exemplars(self, rows: Ints) -> Ints:
        """Exemplars as particle indices, one for each coordinate."""
        return np.where(self.levels[rows], self.donors[rows], rows[:, None])

    def propose(self, request: Request, donors: Callable[[Rng, Ints], Ints]) -> Proposal | None:
        """The next work on exemplars, if there is any."""
        if not self.may_have_work:
            return None
        count, size = self._count, self.array.size
        unissued = (self._issued < size).nonzero()[0]
        if len(unissued):
            return self._rows(unissued, request.limit)
        stalled = self._particles.stall[:count] > self._refresh_gap
        # A particle that stalls again while it waits has waited long enough for lost rows.
        ready = (self._is_open & (stalled | self._known.all(axis=1))).nonzero()[0]
        if len(ready):
            return self._predictions(ready[: request.limit])
        due = ((stalled | (self._serial == 0)) & self._particles.active[:count]).nonzero()[0]
        if not len(due):
            self.may_have_work = False
            return None
        due = due[: -(-request.limit // size)]
        rival = request.rng.integers(_RIVALS, size=len(due))
        serial = (self._serial[due] // _RIVALS + 1) * _RIVALS + rival
        self._open(due, serial, donors(request.rng, due))
        return self._rows(due, request.limit)

    def claim(self, proposal: Proposal) -> None:
        data = proposal.data
        rows, serial = data["particle"], data["serial"]
        unseen = serial > self._serial[rows]
        if np.count_nonzero(unseen):
            self._open(rows[unseen], serial[unseen], data["donors"][unseen])
        current = serial == self._serial[rows]
        if proposal.role == ROW:
            np.maximum.at(self._issued, rows[current], data["row"][current] + 1)
            return
        rows = rows[current]
        self.levels[rows], self.donors[rows] = data["levels"][current], data["donors"][current]
        self._is_open[rows], self._issued[rows] = False, self.array.size
        self._particles.stall[rows] = 0

    def absorb(self, proposal: Proposal, scores: Scores) -> None:
        data = proposal.data
        current = data["serial"] == self._serial[data["particle"]]
        rows, scores = data["particle"][current], scores[current]
        self.may_have_work = True
        if proposal.role == ROW:
            cells = rows, data["row"][current]
            self._scores[cells], self._known[cells] = scores, True
            return
        best_rows = self._scores[rows].argmin(axis=1)
        worse = self._scores[rows, best_rows] < scores
        self.levels[rows[worse]] = self.array.rows(best_rows[worse])

    def _open(self, rows: Ints, serial: Ints, donors: Ints) -> None:
        particles = self._particles
        self._serial[rows], self._next_donors[rows] = serial, donors
        self._sources[:, rows] = particles.best_x[rows], particles.read(donors)
        self._is_open[rows], self._issued[rows] = True, self.first_row
        self._scores[rows], self._known[rows] = ranking.FAILED, False
        if self.first_row:
            self._scores[rows, 0], self._known[rows, 0] = particles.best_scores[rows], True
        particles.stall[rows] = 0
        self.may_have_work = True

    def _rows(self, designs: Ints, limit: int) -> Proposal:
        if limit == 1:
            rows = designs[:1]
            row = self._issued[rows]
        else:
            which, row = (np.arange(self.array.size) >= self._issued[designs, None]).nonzero()
            rows, row = designs[which[:limit]], row[:limit]
        return self._mixtures(ROW, rows, self.array.rows(row), row=row)

    def _predictions(self, rows: Ints) -> Proposal:
        levels = self.array.best_levels(ranking.merits(self._scores[rows]), self._known[rows])
        return self._mixtures(PREDICTION, rows, levels, levels=levels)

    def _mixtures(self, role: str, rows: Ints, mix: np.ndarray, **extra: np.ndarray) -> Proposal:
        own, donated = self._sources.take(rows, axis=1)
        donors = self._next_donors.take(rows, axis=0)
        data = {"particle": rows, "serial": self._serial[rows], "donors": donors, **extra}
        return Proposal(role, np.where(mix, donated, own), data)
