"""A Gaussian process of the trials' values, which answers in the objective's own units."""

import math
from collections.abc import Iterator

import numpy as np

from tadpso_adapters.core.analysis.process import SmoothProcess
from tadpso_adapters.core.analysis.selection import Member, likely_subsets
from tadpso_adapters.core.analysis.trials import Layout
from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.surrogate.features import Features
from tadpso_adapters.core.surrogate.priors import Prior

LEVEL, WITHIN = 0.9, 1.645  # of an interval, and its deviations on either side
_STEPS = 14
_NOISE_STEPS = np.arange(-2, 6, 0.5)  # in log variance, from the fitted one
_OUTLYING = (2.0, 3.5, 3.5)  # deviations, in each round of the search for outliers
_MASKING = 0.1  # the share of the variance from which noise may be made of outliers
_FARTHEST = 1e3  # in knees: a loss of 1e30 is merely very bad
_SKILL = 0.2  # of the variance; of pure noise, under one study in twenty gets this far
_DECISIVE = 5.0  # a log Bayes factor (Kass and Raftery, 1995)


class Regression:
    """It fits ``log(1 + gap / knee)`` of each gap to the best: a warped process (Snelson, 2003).

    So values are taken as they are up to about the knee, and by their logarithm beyond it.
    """

    def __init__(
        self,
        layout: Layout,
        rows: Ints,
        values: Floats,
        knee: float,
        prior: Prior,
        zoom: bool = False,
    ) -> None:
        """``values`` has one for each trial, of which ``rows`` are fitted.

        With ``zoom`` the prior's lengths refer to the extent of those rows, not of the space.
        """
        self.rows = rows
        self._measured = layout.measured[rows]
        self._knee = knee
        self._least = values[rows].min()
        self._prior = prior
        gaps = values[rows] - self._least
        # An estimate's deviation goes through the same warp.
        ends = (gaps + np.outer([0, -1, 1], layout.deviations[rows])).clip(0, _FARTHEST * knee)
        logs, lows, highs = np.log1p(ends / knee)
        self._centre = logs.mean()
        self._spread = logs.std() or 1.0
        self._most = logs.max()
        self._features = features_of(layout, rows)
        z = self._features.of_used(layout.used[rows])
        self._origin = z.mean(axis=0) if zoom else 0.0
        self._extent = (np.sqrt(z.var(axis=0).sum()) or 1.0) if zoom else 1.0
        self._z = self._scaled(z)
        y = (logs - self._centre) / self._spread
        own_noises = ((highs - lows) / (2 * self._spread)) ** 2
        owners = self._features.owners
        start = SmoothProcess(self._z, y, prior.mean(layout.x.shape[1]), owners, own_noises)
        self.process = _robustly_fitted(start, self._z, owners, prior)
        self._outliers = own_noises < self.process.extra_noise
        self._members = [Member(self.process, np.ones(layout.x.shape[1], dtype=bool))]
        # With the warp's Jacobian, fits with different knees can be compared.
        jacobian = -np.log((gaps + knee) * self._spread).sum()
        self.log_evidence = self.process.log_likelihood() + jacobian

    def select_variables(self) -> None:
        """From now on, calls average over the likely subsets of the coordinates."""
        self._members = likely_subsets(self.process, self._z, self._features.owners, self._prior)

    def __call__(self, x: Floats) -> Floats:
        return self.unwarped(self._mean(self._scaled(self._features(x))))

    def average(self, x: Floats) -> Floats:
        """The mean value over the positions, and the ends of its interval."""
        z = self._scaled(self._features(x))
        margin = WITHIN * math.sqrt(max(self.process.covariance(z).mean(), 0))
        return self.unwarped(self._mean(z) + margin * np.array([[0], [-1], [1]])).mean(axis=1)

    def _mean(self, z: Floats) -> Floats:
        owners = self._features.owners
        means = [weight * process.mean(z * kept[owners]) for process, kept, weight in self._members]
        return np.asarray(np.sum(means, axis=0))

    def is_worse(self, used: Floats, deviations: float) -> bool:
        """Whether the first of two positions is worse than the second, by so many deviations."""
        z, signs = self._scaled(self._features.of_used(used)), np.array([1, -1])
        variance = max(signs @ self.process.covariance(z) @ signs, 0)
        return bool(signs @ self.process.mean(z) > deviations * math.sqrt(variance))

    def by_noise(self, used: Floats) -> Iterator[tuple[float, float, Floats, Floats]]:
        """For each level of noise: its log posterior, its variance, and ``posterior`` under it."""
        z, fit = self._scaled(self._features.of_used(used)), self.process
        for step in _NOISE_STEPS.tolist():
            moved = np.r_[fit.hyperparameters[:-1], fit.hyperparameters[-1] + step]
            process = SmoothProcess(self._z, fit.y, moved, self._features.owners, fit.extra_noise)
            yield process.log_posterior(self._prior), process.noise, *process.predict(z)

    def posterior(self, used: Floats) -> tuple[Floats, Floats]:
        """The warped mean and its variance, at positions that have NaN where they are unused."""
        return self.process.predict(self._scaled(self._features.of_used(used)))

    def noise_at(self, used: Floats) -> float:
        """At one position, as a standard deviation in the values' units."""
        mean = self.posterior(used)[0]
        deviation = math.sqrt(self.process.noise)
        below, above = self.unwarped(mean + np.array([-deviation, deviation])).tolist()
        return (above - below) / 2

    def unwarped(self, y: Floats) -> Floats:
        """Never worse than the worst trial, since the inverse would magnify any overshoot."""
        logs = np.minimum(y * self._spread + self._centre, self._most)
        return self._least + self._knee * np.where(logs > 0, np.expm1(logs), logs)

    def skill(self, count: int | None = None) -> float:
        """The share of the variance that it predicts in trials that are left out, one at a time.

        It goes by the first ``count`` rows, or by all, less the outliers. Estimates of pruned
        trials are no test of it.
        """
        usual = np.flatnonzero(~self._outliers & self._measured)[:count]
        if not len(usual):
            return 0.0
        y = self.process.y[usual]
        return float(1 - np.mean((y - self.process.left_out()[usual]) ** 2) / (y.var() or 1))

    def beats_noise(self) -> bool:
        """Whether it predicts trials that are left out, or a subset is decisively likelier than
        white noise, after allowing for the number of subsets that it was picked from."""
        if self.skill() >= _SKILL:
            return True
        process, kept, _ = self._members[0]
        if self._outliers.any():  # their own noise makes any subset look likely
            return False
        of_noise = -len(self.rows) * (1 + math.log(math.tau)) / 2
        choices = math.log(math.comb(len(kept), int(kept.sum())))
        return process.log_likelihood() - of_noise > _DECISIVE + choices

    def _scaled(self, z: Floats) -> Floats:
        return (z - self._origin) / self._extent


def _robustly_fitted(start: SmoothProcess, z: Floats, owners: Ints, prior: Prior) -> SmoothProcess:
    """Outliers are found as in the search. Each fit without them may show more of them.

    Where many pass for noise they hide each other, so a first round suspects many, and later
    ones acquit.
    """
    process = start.refitted(prior, _STEPS)
    for deviations in _OUTLYING if process.noise > _MASKING else _OUTLYING[-1:]:
        plain = SmoothProcess(z, start.y, process.hyperparameters, owners, start.extra_noise)
        had_outliers = np.any(process.extra_noise > start.extra_noise)
        process = plain.without_outliers(deviations)
        if process is plain and not had_outliers:
            break
        process = process.refitted(prior, _STEPS // 3)
    return process


def features_of(layout: Layout, rows: Ints) -> Features:
    space = layout.space
    return Features(space, layout.conditions, layout.used[rows], space.centre)


def gap_quantile(values: Floats, share: float) -> float:
    """Of the gaps to the best that are not zero. 1 if all values tie."""
    gaps = values[values > values.min()] - values.min()
    return float(np.quantile(gaps, share, method="lower")) if len(gaps) else 1.0
