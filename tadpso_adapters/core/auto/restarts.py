"""Where the auxiliary population starts again, and how large, once a descent is spent.

Small descents from random places take turns with one large descent from the best point. Small
ones find a basin that was missed; a large one sees past ripples to the funnel beneath them.
"""

import zlib

import numpy as np

from tadpso_adapters.core.auto.descent import Descent, smallest_size
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract.strategy import Run

WIDE = 0.2  # a first spread, as a share of the range
# Both in multiples of the evaluations spent so far:
_SMALL_ROUND, _LARGE_DESCENT = 0.3, 6
_LARGEST, _BATCH_NUMBERS = 2000, 2**20  # bound a generation's time and memory


class Restarts(Stateful):
    saved = "_small_until"

    def __init__(self, run: Run[AutoSettings]) -> None:
        self._run = run
        self._small_until = 0.0  # zero between rounds of small descents

    def after(self, spent: Descent, serial: int, best_x: Floats) -> Descent:
        run, space = self._run, self._run.space
        self._small_until = self._small_until or run.spent * (1 + _SMALL_ROUND)
        if run.spent >= self._small_until:
            self._small_until = 0
            return Descent(run, serial, best_x, WIDE, self._large_size())
        # A tell draws no random numbers, so the place comes from the last descent's end.
        rng = np.random.default_rng(zlib.crc32(spent.best_x.tobytes(), serial))
        start = np.where(space.unbounded, best_x, space.uniform(rng, 1)[0])
        return Descent(run, serial, start, WIDE, smallest_size(space.dimension))

    def _large_size(self) -> int:
        run, dimension = self._run, self._run.space.dimension
        evaluations = _LARGE_DESCENT * run.spent
        if 0 < run.left < 4 * evaluations:  # one descent that ends beats two that are smaller
            evaluations = 3 * run.left // 4
        size = evaluations // (80 + 4 * dimension)  # the generations that it will need
        return max(smallest_size(dimension), min(size, _LARGEST, _BATCH_NUMBERS // dimension))
