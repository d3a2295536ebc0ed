"""Orthogonal designs (the paper's Algorithm 3), spread over asks and tells.

A design mixes a particle's personal best (level 0) with another point (level 1). Its rows go
out first, then the mixture that they predict. Nothing waits for it meanwhile.
"""

from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Ints, Mask, Scores, integers
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.paper.orthogonal import OrthogonalArray
from tadpso_adapters.core.paper.particles import Particles

ROW, PREDICTION = "row", "prediction"
_RIVALS = 2**20  # serials are partly random, so designs that two workers open do not mix


class Designs(Stateful):
    """At most one design for each of the first ``count`` particles.

    Level 1 is given as ``others``: either positions, or for each coordinate the index of the
    particle whose personal best supplies it.
    """

    saved = "levels is_open serial _issued _others _sources _scores _known"

    def __init__(self, particles: Particles, count: int, skip_first_row: bool) -> None:
        self._particles = particles
        dimension = particles.x.shape[1]
        self.array = OrthogonalArray(dimension)
        self.levels = np.zeros((count, dimension), dtype=bool)  # as last chosen
        self.is_open = np.zeros(count, dtype=bool)
        self.serial = np.zeros(count, dtype=np.int64)
        self._first_row = int(skip_first_row)  # row 0 is the personal best, whose value is known
        self._issued = np.full(count, self.array.size)
        self._others: Any = None
        self._sources = np.zeros((2, count, dimension))
        self._scores = ranking.unscored((count, self.array.size))
        self._known = np.zeros((count, self.array.size), dtype=bool)

    def begin(self, request: Request, rows: Ints, others: Any) -> Proposal:
        rival = integers(request.rng, 0, _RIVALS, len(rows))
        self._open(rows, (self.serial[rows] // _RIVALS + 1) * _RIVALS + rival, others)
        return self._rows(rows, request.limit)

    def unfinished(self, limit: int, impatient: Mask | bool) -> Proposal | None:
        """Rows that are still to go out, or else predictions; ``impatient`` ones lack rows."""
        if not np.count_nonzero(self.is_open):
            return None
        unissued = (self._issued < self.array.size).nonzero()[0]
        if len(unissued):
            return self._rows(unissued, limit)
        ready = self.is_open.nonzero()[0]
        known = self._known.take(ready, 0)
        if is_partial := np.count_nonzero(known) < known.size:
            ready = (self.is_open & (impatient | self._known.all(axis=1))).nonzero()[0]
            known = self._known.take(ready[:limit], 0)
        if not len(ready := ready[:limit]):
            return None
        merits = ranking.merits(self._scores.take(ready, 0))
        levels = self.array.best_levels(merits, known if is_partial else None)
        return self._mixtures(PREDICTION, ready, levels, levels=levels)

    def claim(self, proposal: Proposal) -> Mask | slice:
        """Returns which points belong to their particle's latest design."""
        data = proposal.data
        rows = data["particle"]
        serial = data["serial"]
        current = self._current(data)
        if not isinstance(current, slice) and np.count_nonzero(
            unseen := serial > self.serial[rows]
        ):
            self._open(rows[unseen], serial[unseen], data["others"][unseen])
            current = self._current(data)
        rows = rows[current]
        if proposal.role == ROW:
            np.maximum.at(self._issued, rows, data["row"][current] + 1)
        else:
            self.levels[rows] = data["levels"][current]
            self.is_open[rows], self._issued[rows] = False, self.array.size
        return current

    def absorb(self, proposal: Proposal, scores: Scores) -> None:
        data = proposal.data
        current = self._current(data)
        rows, scores = data["particle"][current], scores[current]
        if proposal.role == ROW:
            cells = rows, data["row"][current]
            self._scores[cells], self._known[cells] = scores, True
            return
        best_rows = self._scores.take(rows, 0).argmin(1)
        if np.count_nonzero(worse := self._scores[rows, best_rows] < scores):
            self.levels[rows[worse]] = self.array.rows(best_rows[worse])

    def _current(self, data: dict[str, Any]) -> Mask | slice:
        """The points of their particle's latest design. Usually that is all, as a quick slice."""
        outdated = data["serial"] != self.serial[data["particle"]]
        return ~outdated if np.count_nonzero(outdated) else slice(None)

    def _open(self, rows: Ints, serial: Ints, others: Any) -> None:
        particles = self._particles
        if self._others is None:
            self._others = np.zeros(self.levels.shape, dtype=others.dtype)
        self.serial[rows], self._others[rows] = serial, others
        self._sources[0][rows] = particles.best_x.take(rows, 0)
        self._sources[1][rows] = particles.read(others) if others.dtype.kind == "i" else others
        self.is_open[rows], self._issued[rows] = True, self._first_row
        self._scores[rows], self._known[rows] = ranking.FAILED, False
        if self._first_row:
            self._scores[rows, 0], self._known[rows, 0] = particles.best_scores[rows], True
        particles.stall[rows] = 0

    def _rows(self, designs: Ints, limit: int) -> Proposal:
        size = self.array.size
        if limit == 1 or len(designs) == 1:
            row = np.arange(first := self._issued.item(designs.item(0)), min(first + limit, size))
            rows = designs[:1].repeat(len(row))
        else:
            which, row = (np.arange(size) >= self._issued[designs][:, None]).nonzero()
            rows, row = designs[which[:limit]], row[:limit]
        return self._mixtures(ROW, rows, self.array.rows(row), row=row)

    def _mixtures(self, role: str, rows: Ints, mix: Mask, **extra: Any) -> Proposal:
        x = self._sources[0].take(rows, 0)
        np.putmask(x, mix, self._sources[1].take(rows, 0))
        others = self._others.take(rows, 0)
        data = {"particle": rows, "serial": self.serial[rows], "others": others, **extra}
        return Proposal(role, x, data)
