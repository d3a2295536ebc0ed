"""A study as arrays: where each trial was, and how it ended."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.curves.finals import Finals, finals
from tadpso_adapters.core.engine.results import read_outcomes
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.coordinates import Categorical, Range
from tadpso_adapters.core.space.positions import Space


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
        has_reported = np.array(["stopped_at" in result for result in results], dtype=bool)
        self.diverged: Mask = pruned & has_reported & ~np.isfinite(told).all(axis=1)
        self.failed: Mask = (~pruned & ~self.complete) | self.diverged
        self.eligible: Mask = self.complete & feasible  # to be the best
        # NaN where there is none. A pruned trial's is an estimate of where it would have ended.
        self.values = np.where(self.complete[:, None], told, np.nan)
        self.deviations = np.zeros(len(results))  # of those estimates
        if objectives == 1 and pruned.any() and self.complete.any():
            rows = np.flatnonzero(~self.failed)
            found = _final_values([results[row] for row in rows.tolist()], points[rows])
            # At the poor end of its forecast, so that no region is praised for a forecast alone.
            cautious = found.values[:, 0] + found.deviations
            self.values[rows, 0] = np.where(pruned[rows], cautious, self.values[rows, 0])
            self.deviations[rows] = found.deviations * pruned[rows]
        self.valued: Mask = np.all(np.isfinite(self.values), axis=1)
        ended = points[self.valued | self.failed]
        lowest, highest = (
            np.fmin.reduce(ended, initial=np.nan),
            np.fmax.reduce(ended, initial=np.nan),
        )
        self.varied: Mask = highest > lowest  # for each coordinate


def _final_values(results: Sequence[Mapping[str, Any]], points: Floats) -> Finals:
    # Without its violation an infeasible trial still shows as stopped early.
    kept = "value", "stopped_at", "curve", "parts"
    each = [read_outcomes(1, 1, **{k: r[k] for k in kept if k in r}) for r in results]
    outcomes = Outcomes(
        np.concatenate([one.values for one in each]),
        np.concatenate([one.scores for one in each]),
        [one.curves[0] if one.curves else None for one in each],
    )
    return finals(outcomes, points)


class Layout(NamedTuple):
    """The trials as positions in a space that leaves out the coordinates that they did not vary.

    A position lies outside the space where a value was enqueued beyond its range.
    """

    space: Space
    conditions: Conditions
    x: Floats  # an unused coordinate is at the centre
    used: Floats  # the same, with NaN there
    coordinates: list[int]  # for each column, its index among the bounds
    deviations: Floats  # of each trial's value, in the unit that is fitted

    @classmethod
    def of(cls, trials: Trials, unit: float) -> "Layout":
        varied = np.flatnonzero(trials.varied)
        space = Space.of(
            [_holding(trials, index) for index in varied.tolist()], orders_choices=True
        )
        used = space.extended(trials.points[:, varied])
        unused = np.isnan(used)
        x = np.where(unused, space.snap(space.centre), used)
        conditions = Conditions(space)
        conditions.learn(space.snap(space.clip(x)), unused, ~trials.complete)
        # A trial that returned early had no say in its later parameters. At the centre, they
        # would be blamed for its value, and at random places they are not.
        unreached = unused & ~np.isnan(conditions.blank(x)) & _comes_and_goes(unused)
        drawn = space.uniform(np.random.default_rng(0), len(x))
        x, used = (np.where(unreached, drawn, positions) for positions in (x, used))
        return cls(space, conditions, x, used, varied.tolist(), trials.deviations / unit)

    def ends(self) -> tuple[Floats, Floats]:
        """The lowest and the highest position within the ranges."""
        return self.space.snap(self.space.low), self.space.snap(self.space.high)


def _holding(trials: Trials, index: int) -> Range | Categorical:
    """A range of one value is widened to those that were enqueued beside it."""
    bound, column = trials.bounds[index], trials.points[:, index]
    if isinstance(bound, Range) and bound.low == bound.high:
        return Range(np.nanmin(column), np.nanmax(column), log=bound.log)
    return bound


def _comes_and_goes(unused: Mask) -> Mask:
    """Which columns were not simply added to the study, or dropped from it, at some trial."""
    return np.asarray(np.count_nonzero(unused[1:] != unused[:-1], axis=0) > 1)
