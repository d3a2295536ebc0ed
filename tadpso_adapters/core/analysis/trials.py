"""A study as arrays: where each trial was, and how it ended."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.analysis.blind_spots import find_blind_spots
from tadpso_adapters.core.analysis.condition import Condition
from tadpso_adapters.core.analysis.reports import (
    Reports,
    find_reading,
    have_all_steps,
    have_diverged,
    whole_mean,
)
from tadpso_adapters.core.basics.arrays import Floats, Mask, Rng
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.coordinates import Categorical, Range
from tadpso_adapters.core.space.positions import Space


class Trials:
    """One row for each finished trial, in order. Lower values are better.

    ``points`` has NaN in unused coordinates. ``told`` has a column for each objective, with NaN
    for the trials that were pruned or failed.
    """

    def __init__(
        self,
        bounds: Sequence[Range | Categorical],
        points: Floats,
        told: Floats,
        reports: Sequence[Reports],
        pruned: Mask,
        feasible: Mask,
    ) -> None:
        self.bounds, self.points, self.reports = bounds, points, reports
        has_value: Mask = np.all(np.isfinite(told), axis=1)
        self.reading = find_reading(reports, told[:, 0])
        self.pruned: Mask = pruned | (has_value & self._are_partial_means(has_value))
        self.complete: Mask = has_value & ~self.pruned
        self.diverged: Mask = pruned & have_diverged(reports, self.complete)
        self.failed: Mask = (~self.pruned & ~self.complete) | self.diverged
        self.eligible: Mask = self.complete & feasible  # to be the best

        self.values = np.where(self.complete[:, None], told, np.nan)
        self._read_those_pruned_at_the_end()
        self.measured: Mask = np.all(np.isfinite(self.values), axis=1)
        self.stopped: Mask = ~self.measured & ~self.failed  # before their end
        self.deviations = np.zeros(len(told))  # of the estimates among the values
        self._estimate_means()
        self.valued: Mask = np.all(np.isfinite(self.values), axis=1)
        unknown = self.stopped & ~self.valued
        self.blind_spots = find_blind_spots(bounds, points[~unknown], points[unknown])
        self.varied = varies(points)  # for each coordinate

    def _are_partial_means(self, has_value: Mask) -> Mask:
        """Objectives for WilcoxonPruner return the mean so far, and so pass for complete."""
        counts = np.array([len(each.steps) for each in self.reports], dtype=int)
        most = counts[has_value].max(initial=0)
        return (self.reading == "mean") & (counts > 0) & (counts < most)

    def _read_those_pruned_at_the_end(self) -> None:
        """An objective that asks the pruner after its last step too has done all the work."""
        if self.reading:
            is_whole = have_all_steps(self.reports, self.complete)
            for row in np.flatnonzero(self.pruned & ~self.diverged & is_whole).tolist():
                self.values[row] = self.reports[row].read(self.reading)

    def _estimate_means(self) -> None:
        values, witnesses = self.values[:, 0], np.flatnonzero(self.measured)
        for row in np.flatnonzero(self.stopped & (self.reading == "mean")).tolist():
            own = self.reports[row]
            values[row], self.deviations[row] = whole_mean(own, self.reports, values, witnesses)


def varies(points: Floats) -> Mask:
    """Which columns have two different values."""
    lowest = np.fmin.reduce(points, initial=np.nan)
    return np.asarray(np.fmax.reduce(points, initial=np.nan) > lowest)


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
    measured: Mask  # the trials whose value is no estimate
    blind_spots: list[Condition]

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
        of_trials = trials.deviations / unit, trials.measured, trials.blind_spots
        return cls(space, conditions, x, used, varied.tolist(), *of_trials)

    def is_blind(self, x: Floats) -> Mask:
        """For each position and column, whether it lies in a blind spot."""
        points, found = self.space.decode(x), np.zeros(x.shape, dtype=bool)
        for spot in self.blind_spots:
            column = self.coordinates.index(spot.coordinate)
            found[:, column] |= spot._replace(coordinate=column).holds(points)
        return found

    def draw(self, rng: Rng, count: int) -> Floats:
        """Uniform over the space without its blind spots, of which a model knows nothing."""
        x = self.space.uniform(rng, count)
        blind = self.is_blind(x)
        for column in np.flatnonzero(blind.any(axis=0)).tolist():
            known = x[~blind[:, column], column]
            known = known if len(known) else self.x[self.measured, column]
            x[blind[:, column], column] = rng.choice(known, blind[:, column].sum())
        return x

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
