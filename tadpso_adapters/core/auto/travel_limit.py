"""Keeps the search near its start, where there are no bounds, until going farther has paid.

Where noise grows with the loss, the luckiest values lie ever farther out. But only half of the
values there are good, while on a real slope nearly all are.
"""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.space.positions import Space

_FIRST_LENGTH = 1.5  # in widths of the starting box
_FIRST_RESULTS = 9  # their median is what later ones must beat
_SETBACK, _ENOUGH, _DEEPEST = 3, 8, -30  # of the credit, to which a good result adds 1


class TravelLimit(Stateful):
    saved = "_length _credit _first"

    def __init__(self, space: Space) -> None:
        self._space = space
        self._length = _FIRST_LENGTH
        self._credit = 0.0
        self._first: list[complex] = []

    def hold(self, rng: Rng, x: Floats) -> None:
        """Pulls positions in, in place. The limit is blurred, or points on it would repeat."""
        space = self._space
        if space.has_unbounded:
            most = self._length * space.width * rng.uniform(0.95, 1, x.shape)
            most[:, ~space.unbounded] = np.inf
            x[:] = space.snap(np.clip(x, space.centre - most, space.centre + most))

    def note(self, scores: Scores, best: Floats) -> None:
        if not self._space.has_unbounded:
            return
        scores = scores[scores != ranking.FAILED]
        if len(self._first) < _FIRST_RESULTS:
            self._first += scores.tolist()
            return
        good = np.count_nonzero(scores <= np.sort(self._first)[len(self._first) // 2])
        self._credit += good - _SETBACK * (len(scores) - good)
        self._credit = min(max(self._credit, _DEEPEST), 2 * _ENOUGH)
        if self._credit >= _ENOUGH:
            self.allow(best)

    def allow(self, x: Floats) -> None:
        """Leaves ample room around a position."""
        space = self._space
        distance = (space.unbounded * np.abs(x - space.centre) / space.width).max()
        self._length = max(self._length, 4 * distance)
