"""A study as arrays: where each trial was, and how it ended."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.engine.results import read_outcomes
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.coordinates import Categorical, Range
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.curves.finals import finals


class Trials:
    """One row for each finished trial, in order. Lower values are better.

    ``points`` has NaN in unused coordinates. Each of ``results`` has the arguments of a tell.
    """

    def __init__(
        self,
        bounds: Sequence[Range | Categorical],
        points: Floats,
        results: Sequence[Mapping[str, Any]],
        pruned: Mask,
        feasible: Mask,
        objectives: int,
    ) -> None:
        self.bounds, self.points, self.pruned = bounds, points, pruned
        told = np.array([np.broadcast_to(result["value"], objectives) for result in results], float)
        told = told.reshape(len(results), objectives)
        self.complete: Mask = ~pruned & np.isfinite(told).all(axis=1)
        self.failed: Mask = ~pruned & ~self.complete
        self.eligible: Mask = self.complete & feasible  # to be the best
        # NaN where there is none. A pruned trial's is an estimate of where it would have ended.
        self.values = np.where(self.complete[:, None], told, np.nan)
        if objectives == 1 and pruned.any() and self.complete.any():
            rows = np.flatnonzero(~self.failed)
            estimates = _final_values([results[row] for row in rows.tolist()], points[rows])
            self.values[pruned, 0] = estimates[pruned[rows]]
        self.valued: Mask = np.all(np.isfinite(self.values), axis=1)


def _final_values(results: Sequence[Mapping[str, Any]], points: Floats) -> Floats:
    # Without its violation an infeasible trial still shows as stopped early.
    kept = "value", "stopped_at", "curve", "parts"
    each = [read_outcomes(1, 1, **{k: r[k] for k in kept if k in r}) for r in results]
    outcomes = Outcomes(
        np.concatenate([one.values for one in each]),
        np.concatenate([one.scores for one in each]),
        [one.curves[0] if one.curves else None for one in each],
    )
    return finals(outcomes, points).values[:, 0]


class Layout(NamedTuple):
    """The trials as positions in a space that leaves out fixed coordinates."""

    space: Space
    conditions: Conditions
    x: Floats  # an unused coordinate is at the centre
    used: Floats  # the same, with NaN there
    coordinates: list[int]  # for each column, its index among the bounds

    @classmethod
    def of(cls, trials: Trials) -> "Layout":
        space = Space.of(trials.bounds)
        used = space.encode(trials.points)
        unused = np.isnan(used)
        x, conditions = np.where(unused, space.snap(space.centre), used), Conditions(space)
        conditions.learn(x, unused, ~trials.complete)
        coordinates = space.free_part(np.arange(len(trials.bounds), dtype=float))
        return cls(space, conditions, x, used, coordinates.astype(int).tolist())

    def ends(self) -> tuple[Floats, Floats]:
        """The lowest and the highest position that a trial can have."""
        return self.space.snap(self.space.low), self.space.snap(self.space.high)
