"""Positions, velocities and personal bests, as arrays with one row for each particle."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask, Rng, Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.space.positions import Space


class Particles(Stateful):
    saved = "x v best_x best_scores stall active leader any_scored"

    def __init__(self, space: Space, size: int, vmax: float, rng: Rng) -> None:
        self.size = size
        self.rows = np.arange(size)
        self.x = np.tile(space.snap(space.centre), (size, 1))
        self.v = rng.uniform(-vmax, vmax, self.x.shape) * space.width
        self.best_x = self.x.copy()
        self.best_scores = ranking.unscored(size)
        self.stall = np.zeros(size, dtype=np.int64)
        self.active = np.ones(size, dtype=bool)
        self.leader = 0  # has the best personal best
        self.any_scored = False
        self._columns = np.arange(space.dimension)

    @property
    def unscored(self) -> Mask:
        return self.best_scores == ranking.FAILED

    def remembered(self) -> tuple[Floats, Scores]:
        return self.best_x[~self.unscored], self.best_scores[~self.unscored]

    def whose(self, turns: Ints) -> Ints | slice:
        """The rows of rising turns within one lap. A slice is far quicker to write to."""
        first = turns.item(0)
        count = len(turns)
        if turns.item(-1) - first >= count:
            return turns % self.size
        first %= self.size
        return slice(first, first + count)

    def offer(self, rows: Ints | slice, x: Floats, scores: Scores) -> Ints:
        """Updates the personal bests that strictly improve, and returns their rows."""
        better = (scores < self.best_scores[rows]).nonzero()[0]
        if not len(better):
            return better
        improved = self.rows[rows][better]
        self.best_x[improved], self.best_scores[improved] = x.take(better, 0), scores[better]
        self.leader, self.any_scored = int(self.best_scores.argmin()), True
        return improved

    def replace_worst(self, x: Floats, scores: Scores) -> None:
        """Moves the worst active particles to those of the given points that beat them."""
        active = np.flatnonzero(self.active)
        for index in np.argsort(scores, kind="stable")[: len(active)]:
            worst = active[[self.best_scores[active].argmax()]]
            if len(self.offer(worst, x[[index]], scores[[index]])):
                self.x[worst], self.stall[worst] = x[index], 0

    def keep_only_best(self, among: Mask) -> None:
        """Forgets all personal bests but one. They would hold the swarm where it cannot go."""
        scores = np.where(among, self.best_scores, ranking.FAILED)
        self.leader = int(scores.argmin())
        self.best_scores = ranking.unscored(self.size)
        self.best_scores[self.leader] = scores[self.leader]
        self.any_scored = not self.unscored.all()

    def retire_worst(self, among: int, keep: int) -> None:
        """Deactivates the worst of the first ``among`` particles until ``keep`` remain."""
        active = np.flatnonzero(self.active[:among])
        self.active[active[np.argsort(self.best_scores[active], kind="stable")[keep:]]] = False

    def read(self, donors: Ints) -> Floats:
        """Points that take each coordinate from the personal best of the particle named."""
        cells = donors * len(self._columns)
        cells += self._columns
        return self.best_x.ravel()[cells]

    def tournaments(self, rng: Rng, rows: Ints, pool: Ints) -> Ints:
        """For each row and coordinate, the better of two different others from ``pool``.

        ``pool`` is sorted and holds ``rows``. With one other particle, that one always wins.
        """
        others = len(pool) - 1
        draws = rng.random((2, len(rows), len(self._columns)))
        first, second = draws[0], draws[1]
        first *= others
        second *= others - 1
        picks = draws.astype(np.int64)
        if others > 1:
            later = picks[1]
            later += (later >= picks[0]).astype(np.int64)
        picks += (picks >= pool.searchsorted(rows)[:, None]).astype(np.int64)
        rivals = pool[picks]
        scores = self.best_scores[rivals]
        return np.where(scores[1] < scores[0], rivals[1], rivals[0])
