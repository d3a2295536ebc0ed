"""All that is known of evaluations that have ended."""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask, Scores

# Sorted steps, the value at each, and whether steps are progress or only name parts of the work.
Curve = tuple[Floats, Floats, bool]


class Outcomes(NamedTuple):
    values: Floats  # one row for each point, one column for each objective
    scores: Scores
    curves: list[Curve | None] | None = None

    @classmethod
    def of_scores(cls, scores: Scores) -> "Outcomes":
        return cls(scores.imag[:, None].copy(), scores)

    def take(self, rows: slice | Ints | Mask) -> "Outcomes":
        curves = self.curves and [self.curves[i] for i in np.arange(len(self.scores))[rows]]
        return Outcomes(self.values[rows], self.scores[rows], curves)

    def joined(self, other: "Outcomes") -> "Outcomes":
        curves = None
        if self.curves or other.curves:
            curves = [c for part in (self, other) for c in part.curves or [None] * len(part.scores)]
        values = np.concatenate([self.values, other.values])
        return Outcomes(values, np.concatenate([self.scores, other.scores]), curves)
