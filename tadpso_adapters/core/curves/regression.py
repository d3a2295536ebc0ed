"""Where curves will end, from how they stand at one time: a Gaussian process on warped values.

Its prior mean carries a curve on at its present slope. What whole trainings did otherwise is shared
with curves that are like them in level, in slope and in parameters, and a curve that is like none
of them keeps the prior's wide variance. The notation is that of Rasmussen and Williams (2006),
chapter 2, https://gaussianprocess.org/gpml/.
"""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask

# A forecast follows the logistic law, whose tails are heavier than the normal's.
LOGISTIC_SCALE = 3**0.5 / np.pi  # for a deviation of 1
_WILDEST = 2.5  # warped; a final value that disappoints more than the others counts as this
# Factors on the variance that no other curve explains. Forecasts are averaged over them by how
# well each fits, and the last is that of curves which say nothing of their end.
_DOUBTS = np.array([1.0, 8.0, 64.0])


class CurvePrior(NamedTuple):
    """``python -m benchmarks.fitting curves`` fits these to the development tasks' curves."""

    # The warp's unit: shares of the whole curves' typical gap to the best, at the end and early on.
    unit_by_end: float = 0.38
    unit_by_start: float = 0.14
    momentum: float = 0.39  # the share of the present slope that lasts
    inertia: float = 6.9  # warp units that a slope must cover besides the gap
    waiting: float = 8.0  # doublings of the time in which a flat curve closes half of its gap
    catching_up: float = 0.32  # the share of a lag behind the best training that is made up
    # Deviations of the final value.
    usual: float = 0.73
    by_slope: float = 0.38
    by_lag: float = 0.28
    trend: float = 0.73  # of a linear effect of the lag, which all curves share
    own: float = 0.066  # the share of the variance that no other curve explains
    trust: float = 0.51  # the power by which a greater share is less likely
    # How quickly the likeness of two curves fades with their squared distance.
    apart_in_parameters: float = 1.3
    apart_in_level: float = 0.43
    apart_in_slope: float = 14.0
    weight: float = 4.8  # of these deviations, in curves, against what the study shows


class Forecast(NamedTuple):
    """Warped, so that zero is the best final value. NaN where there is none."""

    mean: Floats
    deviation: Floats


class States(NamedTuple):
    """Curves at one time."""

    level: Floats  # warped
    lag: Floats  # behind the best training at that time, warped
    closing: Floats  # the share of its gap to the best value that its slope promises to close
    openness: Floats  # grows with the time left, and is 1 at a thirtieth of the training
    place: Floats  # the parameters, by rank, from 0 to 1

    def take(self, rows: Ints | Mask) -> "States":
        return States._make(part[rows] for part in self)


class Regression:
    def __init__(
        self, prior: CurvePrior, known: States, finals: Floats, end_variance: float
    ) -> None:
        """``end_variance`` is what even a whole curve leaves open of its final value."""
        self._prior, self._known, self._end_variance = prior, known, end_variance
        self._deviations = deviations = self._prior_deviation(known)
        surprises = finals - self._prior_mean(known)
        if len(finals):  # one curve that shot up at its end must not condemn the others
            surprises = np.minimum(surprises, np.sort(surprises)[len(finals) // 2] + _WILDEST)
        own = self._own_variances(deviations)[:, None] * np.eye(len(finals))
        covariances = self._kernel(known, deviations) + own
        self._precisions = np.linalg.inv(covariances)
        self._weights = self._precisions @ surprises
        # Where curves surprise more than the prior expects, every forecast widens. These are the
        # scale and the marginal likelihood of a Student-t process (Shah et al., 2014).
        count = prior.weight + len(finals)
        self._scales = (prior.weight + self._weights @ surprises) / count
        fits = -(count * np.log(self._scales) + np.linalg.slogdet(covariances)[1]) / 2
        beliefs = np.exp(fits - fits.max()) / _DOUBTS**prior.trust
        self._beliefs = beliefs / beliefs.sum()

    def predict(self, states: States) -> Forecast:
        deviations = self._prior_deviation(states)
        cross = self._kernel(states, deviations)
        shared = deviations**2 + self._trend(states) ** 2 + self._end_variance
        unexplained = np.maximum(shared - ((cross @ self._precisions) * cross).sum(axis=2), 0)
        variances = self._scales[:, None] * (unexplained + self._own_variances(deviations))
        shifts = self._weights @ cross.T
        shift = self._beliefs @ shifts
        variance = self._beliefs @ (variances + (shifts - shift) ** 2)
        return Forecast(self._prior_mean(states) + shift, np.sqrt(variance))

    def _prior_mean(self, states: States) -> Floats:
        made_up = self._prior.catching_up * states.openness * states.lag
        return (1 - states.closing) * states.level - made_up

    def _prior_deviation(self, states: States) -> Floats:
        prior = self._prior
        by_time = states.openness**2 * (prior.usual**2 + (prior.by_lag * states.lag) ** 2)
        return np.sqrt(by_time + (prior.by_slope * states.closing * states.level) ** 2)

    def _trend(self, states: States) -> Floats:
        return self._prior.trend * states.openness * states.lag

    def _own_variances(self, deviations: Floats) -> Floats:
        """A row for each of the ``_DOUBTS``."""
        return self._prior.own * _DOUBTS[:, None] * deviations**2 + self._end_variance + 1e-5

    def _kernel(self, states: States, deviations: Floats) -> Floats:
        """Between these curves and the known ones."""
        prior, known = self._prior, self._known
        squares = (states.place[:, None] - known.place) ** 2
        distance = prior.apart_in_parameters * squares.sum(axis=2) / max(squares.shape[2], 1)
        distance += prior.apart_in_level * (states.level[:, None] - known.level) ** 2
        distance += prior.apart_in_slope * (states.closing[:, None] - known.closing) ** 2
        alike = deviations[:, None] * self._deviations * np.exp(-distance)
        return alike + self._trend(states)[:, None] * self._trend(known) + self._end_variance
