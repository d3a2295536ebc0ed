"""Where a learning curve will end, by the evidence of whole trainings and of nothing else.

Time is cut into stages, four to each doubling. A curve is judged as it stood at its first report of
a stage, against the whole trainings of its family at that stage (``regression.py``). A curve that
was cut short teaches nothing, so that no forecast can serve as the proof of another.

Nothing is fitted by iteration or drawn at random: the same trainings give the same forecasts.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.curves.clock import choose_clock, family_column
from tadpso_adapters.core.curves.reading import choose_reading
from tadpso_adapters.core.curves.regression import CurvePrior, Forecast, Regression, States
from tadpso_adapters.core.curves.training import Parameters, Training

_DOUBLING = 4  # stages
_FARTHEST = 1e3  # in the warp's units: a loss of 1e30 is merely very bad
_WILDEST_END = 2.5  # warped; a final value that is further from its curve's end counts as this


class Standing(NamedTuple):
    """How a curve stood at its first report of the latest stage."""

    stage: int
    family: float
    time: float
    level: float
    slope: float  # the gain per time since half the time; NaN until the curve has moved


class CurveModel:
    """``whole`` are the ``witnesses`` of a study, of which there must be one."""

    def __init__(self, whole: Sequence[Training], parameters: Parameters) -> None:
        self._parameters = parameters
        whole = [parameters.in_numbers(training) for training in whole]
        self.clock, self.reading = choose_clock(whole), choose_reading(whole)
        self._best_row = min(
            range(len(whole)), key=lambda row: (not whole[row].is_feasible, whole[row].final)
        )
        self.best = whole[self._best_row].final
        self._points = np.array([training.point for training in whole])
        self._places = self._ranked(self._points)
        self._lengths = np.array([self.clock.length(training) for training in whole])
        self.longest = float(self._lengths.max())
        self._family_column = family_column(self._lengths, self._points, parameters.is_choice)
        self._families = np.array([self._family(training) for training in whole])

        curves = [self._measured(training) for training in whole]
        self._first = stage_at(min(times[0] for times, _ in curves)) - 1
        stages = np.arange(self._first, stage_at(self.longest) + 2)
        self._table = np.array([self._progress(*curve, stages) for curve in curves])
        self._went_on = self._lengths[:, None] > self._table[:, 0] * (1 + 1e-9)
        # One that was resumed from a checkpoint says nothing of the stages before.
        starts = np.array([stage_at(times[0]) for times, _ in curves])
        is_resumed = [
            len(c.steps) > 1 and c.steps[0] > 2 * (c.steps[1] - c.steps[0]) for c in whole
        ]
        self._starts = np.where(is_resumed, starts, -np.inf)

        self._finals = np.array([training.final for training in whole])
        self._ends = np.array([self.reading.level(values) for _, values in curves])
        early = self._table[:, 1, self._column(stage_at(float(np.median(self._lengths)) / 5))]
        self._early_gap = self._typical_gap(early)
        self._final_gap = self._typical_gap(self._finals) or self._early_gap
        self.set_prior(CurvePrior())

    def set_prior(self, prior: CurvePrior) -> None:
        self._prior = prior
        self.unit = prior.unit_by_start * self._early_gap + prior.unit_by_end * self._final_gap or 1
        misses = np.abs(self.warped(self._finals) - self.warped(self._ends))
        self._end_variance = float(np.mean(misses.clip(max=_WILDEST_END) ** 2))
        self._regressions: dict[tuple[int, float], Regression] = {}

    def standing(self, training: Training) -> Standing | None:
        """None for a curve without a number yet, or without a parameter that the clock needs."""
        times, values = self._measured(self._parameters.in_numbers(training))
        if not len(times) or not 0 < times[-1] < math.inf:
            return None
        stage = stage_at(times[-1])
        time, level, slope = self._progress(times, values, np.array([stage]))[:, 0].tolist()
        return Standing(stage, self._family(training), time, level, slope)

    def forecast(self, standings: Sequence[Standing], trainings: Sequence[Training]) -> Forecast:
        """For curves that stand so."""
        table = np.array(standings)
        points = np.array([self._parameters.in_numbers(each).point for each in trainings])
        places = self._ranked(points)
        mean, deviation = np.empty((2, len(table)))
        for stage, family in {standing[:2] for standing in standings}:
            rows = np.flatnonzero((table[:, 0] == stage) & (table[:, 1] == family))
            states = self._states(stage, family, table[rows, 2:].T, places[rows])
            mean[rows], deviation[rows] = self._regression(stage, family).predict(states)
        return Forecast(mean, deviation)

    def time(self, training: Training) -> float:
        """Of its latest report. NaN if it lacks a parameter that the clock needs."""
        return self.clock.length(self._parameters.in_numbers(training))

    def lengths(self, standing: Standing) -> list[float]:
        """Of the whole trainings of its family that got further."""
        lengths = self._lengths[self._further(standing.stage, standing.family)].tolist()
        return [length for length in lengths if length > standing.time * (1 + 1e-9)]

    def lag(self, standing: Standing) -> float:
        """How far it is behind where the best training was at the same time."""
        return float(standing.level - self._table[self._best_row, 1, self._column(standing.stage)])

    def warped(self, values: Floats) -> Floats:
        """Linear near the best value, and logarithmic far from it."""
        gaps = (values / 2 - self.best / 2).clip(-_FARTHEST * self.unit, _FARTHEST * self.unit)
        return np.arcsinh(2 * gaps / self.unit)

    def unwarped(self, warped: Floats) -> Floats:
        return self.best + self.unit * np.sinh(warped.clip(-20, 20))

    def _measured(self, training: Training) -> tuple[Floats, Floats]:
        is_measured = training.is_measured
        return self.clock.times(training)[is_measured], training.values[is_measured]

    def _progress(self, times: Floats, values: Floats, stages: Ints) -> Floats:
        """Rows of times, levels and slopes. After its end a curve stays as it last stood."""
        now = np.minimum(times.searchsorted(2 ** (stages / _DOUBLING) * (1 - 1e-9)), len(times) - 1)
        half = np.maximum(times.searchsorted(times[now] * (0.5 + 1e-9)) - 1, 0)
        levels, before = self.reading.levels(values, np.concatenate([now, half])).reshape(2, -1)
        first_move = (values != values[0]).argmax() or len(values)
        spans = np.where(now >= first_move, times[now] - times[half], np.nan)
        return np.array([times[now], levels, np.maximum(before - levels, 0) / spans])

    def _family(self, training: Training) -> float:
        choice = math.nan if self._family_column is None else training.point[self._family_column]
        return -1.0 if math.isnan(choice) else float(choice)

    def _column(self, stage: int) -> int:
        return int(min(max(stage - self._first, 0), self._table.shape[2] - 1))

    def _further(self, stage: int, family: float) -> Ints:
        """The whole trainings of a family that went on beyond a stage's first report."""
        went_on = self._went_on[:, self._column(stage)] & (self._starts <= stage)
        return np.flatnonzero(went_on & (self._families == family))

    def _regression(self, stage: int, family: float) -> Regression:
        if (stage, family) not in self._regressions:
            rows = self._further(stage, family)
            progress = self._table[rows, :, self._column(stage)].T
            known = self._states(stage, family, progress, self._places[rows])
            finals = self.warped(self._finals[rows])
            fitted = Regression(self._prior, known, finals, self._end_variance)
            self._regressions[stage, family] = fitted
        return self._regressions[stage, family]

    def _states(self, stage: int, family: float, progress: Floats, places: Floats) -> States:
        prior, (times, levels, slopes) = self._prior, progress
        lengths = self._lengths[self._further(stage, family)]
        length = lengths.sum() / len(lengths) if len(lengths) else self.longest
        doublings = np.log2(np.maximum(length / times, 1))
        reach = prior.momentum * slopes * np.maximum(length - times, 0)
        gaps = np.maximum(levels - self.best, 0) + prior.inertia * self.unit
        is_flat = np.isnan(slopes)
        closing = np.where(is_flat, doublings / (doublings + prior.waiting), reach / (reach + gaps))
        warped = self.warped(np.append(levels, self._table[self._best_row, 1, self._column(stage)]))
        return States(
            warped[:-1], warped[:-1] - warped[-1], closing, np.sqrt(doublings / 5), places
        )

    def _typical_gap(self, values: Floats) -> float:
        gaps = np.abs(values / 2 - self.best / 2)
        gaps = gaps[(gaps > 0) & (gaps < 1e99)]
        return 2 * float(np.median(gaps)) if len(gaps) else 0.0

    def _ranked(self, points: Floats) -> Floats:
        """Ranks need neither ranges nor scales. An unused parameter is in the middle."""
        known = self._points
        above, below = (points[:, None] > known).sum(axis=1), (points[:, None] < known).sum(axis=1)
        return 0.5 + (above - below) / len(known) / 2


def stage_at(time: float) -> int:
    return math.floor(math.log2(time) * _DOUBLING + 1e-9)
