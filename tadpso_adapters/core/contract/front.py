"""What "best" means with several objectives: a bounded archive of points that none dominates."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Outcomes

CAPACITY = 300
_SLACK = 50  # members dropped at once, so that thinning is rare
_LARGEST = 1e300


def _extent(values: Floats) -> tuple[Floats, Floats]:
    """The least of each objective, and its span, in which a huge penalty plays no part."""
    own = np.maximum(np.minimum(values, _LARGEST), -_LARGEST)
    if (is_real := ~ranking.are_penalties(own).any(axis=1)).any():
        own = own[is_real]
    low = own.min(axis=0)
    span = np.ptp(own, axis=0)
    return low, np.where(span > 0, span, np.abs(low) + (low == 0))


class Archive(Stateful):
    """Its members share the least handicap seen, so they are feasible as soon as any point is."""

    saved = "x values handicap _told"

    def __init__(self, dimension: int, objectives: int) -> None:
        self.x, self.values = np.empty((0, dimension)), np.empty((0, objectives))
        self.handicap = np.inf
        self._told = 0
        self._scaled_for: Floats | None = None

    def add(self, x: Floats, outcomes: Outcomes) -> Scores:
        """Returns scores whose value is the standing: the later a point entered, the lower, and
        for one that did not enter, how far behind it is."""
        scores = outcomes.scores.copy()
        handicaps = ranking.handicaps(scores)
        has_value = ranking.values_of(scores) < np.inf
        for row in np.flatnonzero(scores != ranking.FAILED):
            self._told += 1
            standing = self._offer(x[row], outcomes.values[row], handicaps[row])
            if has_value[row]:
                scores[row] = ranking.score_of(handicaps[row], standing)
        return scores

    def _offer(self, x: Floats, values: Floats, handicap: float) -> float:
        if handicap > self.handicap:
            return 0.0
        if handicap < self.handicap or handicap > 0:
            self.x, self.values, self.handicap = x[None].copy(), values[None].copy(), handicap
            return -self._told
        if (ahead := (self.values <= values).all(axis=1)).any():
            gaps = self.scaled(values) - self.scaled(self.values[ahead])
            return float(gaps.min(axis=1).max())
        kept = (self.values < values).any(axis=1)
        members = np.vstack([self.x[kept], x]), np.vstack([self.values[kept], values])
        self.x, self.values = members  # in one step, so that Ctrl-C cannot come between them
        if len(self.x) > CAPACITY:
            self._thin()
        return -self._told

    def scaled(self, values: Floats) -> Floats:
        """0 at the front's best in each objective and 1 at its worst, whatever their units."""
        if self._scaled_for is not self.values:
            self._scaled_for, self._extent = self.values, _extent(self.values)
        low, span = self._extent
        with np.errstate(over="ignore"):
            scaled = (np.maximum(np.minimum(values, _LARGEST), -_LARGEST) - low) / span
        return np.maximum(np.minimum(scaled, 1e6), -1e6)

    def leads(self) -> Floats:
        """By how much each member (row) beats each other (column), in its best objective there."""
        unit = self.scaled(self.values)
        leads = np.full((len(unit), len(unit)), -np.inf)
        for column in unit.T:
            np.maximum(leads, column - column[:, None], out=leads)
        np.fill_diagonal(leads, np.inf)
        return leads

    def _thin(self) -> None:
        """Drops, one by one, the member that another could best stand in for. Ends stay."""
        leads = self.leads()
        kept = np.ones(len(self.x), dtype=bool)
        leads[self.values.argmin(axis=0)] = np.inf
        for _ in range(_SLACK):
            dropped = leads.argmin() // len(leads)
            leads[dropped], leads[:, dropped], kept[dropped] = np.inf, np.inf, False
        self.x, self.values = self.x[kept], self.values[kept]

    def draw(self, rng: Rng, count: int) -> Floats:
        return self.x[rng.integers(len(self.x), size=count)]

    def members(self) -> tuple[Floats, Outcomes]:
        scores = np.full(len(self.x), ranking.score_of(self.handicap, 0.0))
        return self.x.copy(), Outcomes(self.values.copy(), scores)
