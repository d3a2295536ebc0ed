"""All that is known of evaluations that have ended."""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask, Scores
from tadpso_adapters.core.contract import ranking

# Sorted steps, the value at each, and whether steps are progress or only name parts of the work.
Curve = tuple[Floats, Floats, bool]


class Outcomes(NamedTuple):
    """One row for each point. In the last two, NaN stands for what is not known."""

    values: Floats  # one column for each objective
    scores: Scores
    curves: list[Curve | None] | None = None
    constraints: Floats | None = None  # one column for each; met at or below zero
    costs: Floats | None = None  # one column

    @classmethod
    def of_scores(cls, scores: Scores) -> "Outcomes":
        return cls(ranking.values_of(scores)[:, None].copy(), scores)

    def take(self, rows: slice | Ints | Mask) -> "Outcomes":
        curves = self.curves and [self.curves[i] for i in np.arange(len(self.scores))[rows]]
        tables = (None if table is None else table[rows] for table in self[3:])
        return Outcomes(self.values[rows], self.scores[rows], curves, *tables)

    def joined(self, other: "Outcomes") -> "Outcomes":
        curves = None
        counts = (len(self.scores), len(other.scores))
        if self.curves or other.curves:
            curves = [c for part in (self, other) for c in part.curves or [None] * len(part.scores)]
        return Outcomes(
            np.concatenate([self.values, other.values]),
            np.concatenate([self.scores, other.scores]),
            curves,
            _stacked(self.constraints, other.constraints, *counts),
            _stacked(self.costs, other.costs, *counts),
        )


class EarlierStudy(NamedTuple):
    x: Floats  # points, which may lie outside the bounds, with NaN where they say nothing
    ranks: Floats  # one column for each objective
    costs: Floats | None


def _stacked(upper: Floats | None, lower: Floats | None, above: int, below: int) -> Floats | None:
    if upper is None and lower is None:
        return None
    upper = np.empty((above, 0)) if upper is None else upper
    lower = np.empty((below, 0)) if lower is None else lower
    table = np.full((above + below, max(upper.shape[1], lower.shape[1])), np.nan)
    table[:above, : upper.shape[1]], table[above:, : lower.shape[1]] = upper, lower
    return table
