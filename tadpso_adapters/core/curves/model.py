"""Where a learning curve will end: a mean and a variance, on warped values.

Time is cut into stages, each a fifth longer than the last. At each stage a Gaussian process
(Rasmussen and Williams, 2006, https://gaussianprocess.org/gpml/) predicts a curve's remaining
gain from its level, its recent gain and its parameters. It learns from the curves that got
further. The stages are fitted from the last to the first, so a curve that was cut short teaches
the earlier ones too, with its own forecast as the target and that forecast's variance as noise.

Nothing is fitted by iteration or drawn at random: the same trainings give the same forecasts.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.curves.clock import choose_clock
from tadpso_adapters.core.curves.reading import best_so_far, choose_reading
from tadpso_adapters.core.curves.training import Training, best_and_latest

MOST_WHOLE, MOST_CUT = 24, 40  # curves that one stage learns from; they bound the cost
_GROWTH = 1.2  # of the time, from one stage to the next
_DOUBLING = 4  # stages, about
_FARTHEST = 1e3  # in the warp's units: a loss of 1e30 is merely very bad
_WILDEST = 2.5  # warped; a gain that differs more from the others' counts as this


class CurvePrior(NamedTuple):
    """``python -m benchmarks.fitting curves`` fits these to the development tasks' curves."""

    unit: float = 0.17  # of the warp, as a share of the curves' typical gap to the best early on
    momentum: float = 0.45  # the share of the recent gain that each further doubling brings
    fading: float = 1.4  # the power of the time left by which all deviations shrink
    # Deviations of the gain. The first four are of effects that curves share.
    shared: float = 1.2
    by_level: float = 1.3
    by_recent_gain: float = 0.31
    by_parameters: float = 1.4
    own: float = 0.1
    own_by_level: float = 0.3
    own_by_recent_gain: float = 0.45
    closeness: float = 18.0  # how quickly the effect of the parameters fades with their distance
    forecast_noise: float = 0.33  # a factor on the variance of a cut curve's target
    weight: float = 9.0  # of these deviations, in curves, against what the study shows


class Forecast(NamedTuple):
    """Warped, so that zero is the best final value. NaN where there is none."""

    mean: Floats
    variance: Floats


def chance_below(warped: Floats | float, forecast: Forecast) -> Floats:
    """By the logistic law, whose tails are heavier than the normal's, as those of gains are."""
    behind = (forecast.mean - warped) / np.sqrt(forecast.variance + 1e-12)
    return np.exp(-np.logaddexp(0, behind * math.pi / math.sqrt(3)))


class _States(NamedTuple):
    """Curves at one stage."""

    level: Floats
    recent_gain: Floats  # since half the time
    place: Floats  # the parameters, by rank, from 0 to 1

    def take(self, rows: Ints) -> "_States":
        return _States._make(part[rows] for part in self)


class CurveModel:
    """At least one of the ``trainings`` must be whole. ``ends`` has a forecast for each."""

    def __init__(self, trainings: Sequence[Training], prior: CurvePrior | None = None) -> None:
        self._prior = prior or CurvePrior()
        whole = best_and_latest([t for t in trainings if t.is_whole], MOST_WHOLE)
        self.clock = choose_clock(whole)
        self.reading = choose_reading(whole)
        self._best_training = min(whole, key=lambda t: (not t.is_feasible, t.final))
        self.best = self._best_training.final
        self._lengths = np.sort([self.clock.length(training) for training in whole])
        self._stages: dict[int, _Stage | None] = {}

        cut = [t for t in trainings if not t.is_whole and self.clock.length(t) > 0]
        curves = [*whole, *cut]
        times = [self.clock.times(training) for training in curves]
        self._first = _stage_at(min(each[0] for each in times)) - _DOUBLING
        self._last = np.array([_stage_at(each[-1]) for each in times])
        starts = _GROWTH ** np.arange(self._first, self._last.max() + 1)
        levels = np.array([self._levels(*pair, starts) for pair in zip(curves, times, strict=True)])
        self.unit = self._warp_unit(levels[: len(whole)], levels)
        self._warped_levels = self.warped(levels)
        self._points = np.array([training.point for training in curves])
        self._places = self._ranked(self._points)

        self._whole_count = len(whole)
        self._means, self._variances = np.zeros((2, len(curves)))
        self._means[: len(whole)] = self.warped(np.array([training.final for training in whole]))
        ends = self.warped(np.array([self.reading.level(training) for training in whole]))
        misses = np.abs(self._means[: len(whole)] - ends).clip(max=_WILDEST)
        self._end_variance = float(np.mean(misses**2))  # what even a whole curve leaves open
        for stage in np.unique(self._last[len(whole) :])[::-1].tolist():
            rows = len(whole) + np.flatnonzero(self._last[len(whole) :] == stage)
            found = self._predict(stage, self._states(stage).take(rows))
            self._means[rows], self._variances[rows] = found

        rows_of_cut = {id(training): len(whole) + row for row, training in enumerate(cut)}
        rows = np.array([rows_of_cut.get(id(training), -1) for training in trainings])
        self.ends = Forecast._make(
            np.where(rows < 0, np.nan, part[rows]) for part in (self._means, self._variances)
        )

    def forecast(self, training: Training) -> Forecast:
        """For one more curve, which is running."""
        times = self.clock.times(training)
        stage = _stage_at(times[-1])
        before, _ = self._levels(training, times, _GROWTH ** np.array([stage - _DOUBLING, stage]))
        before, level = self.warped(np.array([[before], [self.reading.level(training)]]))
        place = self._ranked(training.point[None])
        return self._predict(stage, _States(level, before - level, place))

    def leads(self, training: Training) -> bool:
        """Whether it is ahead of where the best training was at the same time."""
        time = np.array([self.clock.length(training)])
        then = self._levels(self._best_training, self.clock.times(self._best_training), time)
        return self.reading.level(training) < then[0]

    def expected_length(self, time: float) -> float:
        """Of a training that has got so far. NaN if no whole one went further."""
        longer = self._lengths[self._lengths > time * (1 + 1e-9)]
        return float(longer.sum() / len(longer)) if len(longer) else math.nan

    def warped(self, values: Floats) -> Floats:
        """Linear near the best value, and logarithmic far from it."""
        gaps = (values / 2 - self.best / 2).clip(-_FARTHEST * self.unit, _FARTHEST * self.unit)
        return np.arcsinh(2 * gaps / self.unit)

    def unwarped(self, warped: Floats) -> Floats:
        return self.best + self.unit * np.sinh(warped.clip(-20, 20))

    def _levels(self, training: Training, times: Floats, starts: Floats) -> Floats:
        """At the first report of each stage. After its end a curve keeps its last level."""
        indices = np.minimum(times.searchsorted(starts * (1 - 1e-9)), len(times) - 1)
        return self.reading.levels(training, indices)

    def _warp_unit(self, of_whole: Floats, of_all: Floats) -> float:
        early = max(_stage_at(float(np.median(self._lengths)) / 5) - self._first, 0)
        for levels in of_whole[:, early], of_all:
            gaps = np.abs(levels / 2 - self.best / 2)
            if len(gaps := gaps[(gaps > 0) & (gaps < 1e99)]):
                return float(2 * self._prior.unit * np.median(gaps))
        return 1.0

    def _ranked(self, points: Floats) -> Floats:
        """Ranks need neither ranges nor scales. An unused parameter is in the middle."""
        known = self._points[: MOST_WHOLE + MOST_CUT]
        above, below = (points[:, None] > known).sum(axis=1), (points[:, None] < known).sum(axis=1)
        return 0.5 + (above - below) / len(known) / 2

    def _states(self, stage: int) -> _States:
        now, before = (max(s - self._first, 0) for s in (stage, stage - _DOUBLING))
        levels = self._warped_levels
        return _States(levels[:, now], levels[:, before] - levels[:, now], self._places)

    def _predict(self, stage: int, states: _States) -> Forecast:
        if stage not in self._stages:
            self._stages[stage] = self._fit(stage)
        if (fitted := self._stages[stage]) is None:
            return Forecast(states.level, np.full(len(states.level), self._end_variance))
        gain, variance = fitted.predict(states)
        if self.reading.statistic is best_so_far:
            gain = np.maximum(gain, 0)
        return Forecast(states.level - gain, variance)

    def _fit(self, stage: int) -> "_Stage | None":
        """None if no whole curve got further."""
        further = np.flatnonzero(self._last > stage)
        whole, cut = further[further < self._whole_count], further[further >= self._whole_count]
        if not len(whole):
            return None
        rows = np.concatenate([whole, cut[-MOST_CUT:]])
        states = self._states(stage).take(rows)
        time = _GROWTH ** (stage + 0.5)
        doublings = math.log2(self.expected_length(time) / time)
        noise = self._prior.forecast_noise * self._variances[rows]
        gains = states.level - self._means[rows]
        return _Stage(self._prior, doublings, self._end_variance, states, gains, noise)


class _Stage:
    """The regression of the remaining gain at one stage. Its overall scale is the study's own."""

    def __init__(
        self,
        prior: CurvePrior,
        doublings: float,
        end_variance: float,
        states: _States,
        gains: Floats,
        noise: Floats,
    ) -> None:
        self._prior, self._doublings, self._end_variance = prior, doublings, end_variance
        self._states = states
        self._lowest = states.level.min()
        self._open = (doublings / 5) ** prior.fading  # 1 at a thirtieth of the training
        surprises = gains - self._prior_mean(states)
        usual = np.median(surprises)
        surprises = surprises.clip(usual - _WILDEST, usual + _WILDEST)
        self._known_basis = self._basis(states)
        covariance = self._kernel(states.place, self._known_basis)
        covariance += np.diag(self._own_variance(states) + noise)
        self._precision = np.linalg.inv(covariance)
        self._weights = self._precision @ surprises
        self._scale = (prior.weight + surprises @ self._weights) / (prior.weight + len(gains))

    def predict(self, states: _States) -> tuple[Floats, Floats]:
        basis = self._basis(states)
        cross = self._kernel(states.place, basis)
        shared = (basis**2).sum(axis=1) + (self._prior.by_parameters * self._open) ** 2
        variance = np.maximum(shared - ((cross @ self._precision) * cross).sum(axis=1), 0)
        mean = self._prior_mean(states) + cross @ self._weights
        return mean, self._scale * (variance + self._own_variance(states))

    def _prior_mean(self, states: _States) -> Floats:
        return self._prior.momentum * self._doublings * states.recent_gain

    def _basis(self, states: _States) -> Floats:
        prior = self._prior
        constant = math.sqrt((prior.shared * self._open) ** 2 + self._end_variance)
        basis = np.full((len(states.level), 3), constant)
        basis[:, 1] = prior.by_level * self._open * (states.level - self._lowest)
        basis[:, 2] = prior.by_recent_gain * self._doublings * states.recent_gain
        return basis

    def _kernel(self, own: Floats, basis: Floats) -> Floats:
        """Between curves at the places ``own`` and each curve that it learns from."""
        prior, known = self._prior, self._states.place
        squares = (own * own).sum(axis=1)[:, None] - 2 * own @ known.T + (known * known).sum(axis=1)
        likeness = np.exp(-prior.closeness * squares / max(own.shape[1], 1))
        linear = basis @ self._known_basis.T
        return linear + (prior.by_parameters * self._open) ** 2 * likeness

    def _own_variance(self, states: _States) -> Floats:
        prior = self._prior
        variance = (prior.own**2 + (prior.own_by_level * states.level) ** 2) * self._open**2
        variance += (prior.own_by_recent_gain * self._doublings * states.recent_gain) ** 2
        return variance + self._end_variance + 1e-6


def _stage_at(time: float) -> int:
    return math.floor(math.log(time) / math.log(_GROWTH) + 1e-6)
