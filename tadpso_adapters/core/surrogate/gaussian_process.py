"""A small Gaussian process whose parameters take one step of learning with each fit.

Its kernel is a Matérn 5/2 with one length scale for each coordinate, plus a linear and a
quadratic trend. Inputs are expected to have a length of about 1, and targets a spread of 1.
"""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints

# Parameters are logarithms: of each inverse length scale, then of the four weights below.
_INVERSE_LENGTH = -1.0
_WEIGHTS = (-6.0, -1.0, -1.0, -2.0)  # noise, slope, round bowl, any bowl
_WEIGHT_VARIANCE = 9.0
_RATE = 0.3
_SLACK, _PENALTY = 0.1, 20.0  # in units of the median violation


def initial_parameters(dimension: int) -> Floats:
    return np.concatenate([np.full(dimension, _INVERSE_LENGTH), _WEIGHTS])


class Process:
    """``owners`` names each input column's coordinate; one-hot columns share a length scale."""

    def __init__(
        self, z: Floats, targets: Floats, pending: Floats, parameters: Floats, owners: Ints
    ) -> None:
        self._parameters, self._owners = parameters, owners
        self._inverse_lengths = np.exp(parameters[owners])
        self._noise, *self._weights = np.exp(parameters[-len(_WEIGHTS) :])
        self._count = count = len(z)
        # Pending points lower the uncertainty around them, but say nothing about the mean.
        self._z = np.concatenate([z, pending])
        kernel, self._slope, self._trends = self._kernel(self._z)
        kernel.flat[:: len(kernel) + 1] += self._noise + 1e-9
        self._inverse = np.linalg.inv(kernel[:count, :count])
        self._joint_inverse = np.linalg.inv(kernel) if len(pending) else self._inverse
        self._alpha = self._inverse @ targets
        self._gram = kernel[:count, :count]
        self._violation_alpha: Floats | None = None
        self._amplitude = max(float(targets @ self._alpha) / count, 1e-12)

    def constrain(self, violations: Floats) -> None:
        """Adds a penalty where a second fit, with the same kernel, expects a violation."""
        bad = violations > 0
        signed = np.log1p(np.minimum(violations / np.median(violations[bad]), 1e3))
        # How far inside a feasible point lies is unknown; the trend outside estimates it.
        trend = self._gram[:, bad] @ np.linalg.solve(self._gram[np.ix_(bad, bad)], signed[bad])
        self._violation_alpha = self._inverse @ np.where(bad, signed, np.minimum(trend, -_SLACK))

    def predict(self, z: Floats, optimism: float) -> Floats:
        """The mean, less ``optimism`` standard deviations."""
        kernel = self._kernel(z)[0]
        mean = kernel[:, : self._count] @ self._alpha
        if self._violation_alpha is not None:
            mean += _PENALTY * np.maximum(kernel[:, : self._count] @ self._violation_alpha, 0)
        if not optimism:
            return mean
        squares = (z * z).sum(axis=1)
        prior = 2 + self._weights[0] * squares + sum(self._weights[1:]) * squares**2
        variance = prior - ((kernel @ self._joint_inverse) * kernel).sum(axis=1)
        return mean - optimism * np.sqrt(np.maximum(variance, 0) * self._amplitude)

    def improved_parameters(self) -> Floats:
        """One bounded step up the gradient of the log posterior."""
        count, dimension = self._count, len(self._parameters) - len(_WEIGHTS)
        misfit = np.outer(self._alpha, self._alpha / self._amplitude) - self._inverse
        sloped = misfit * self._slope[:count, :count]
        scaled = self._z[:count] * self._inverse_lengths
        by_column = (scaled * (sloped @ scaled)).sum(axis=0) - sloped.sum(axis=1) @ scaled**2
        by_length = np.bincount(self._owners, by_column, dimension)
        sums = [np.trace(misfit), *(np.vdot(misfit, t[:count, :count]) for t in self._trends)]
        by_weight = np.array([self._noise, *self._weights]) * sums / 2

        drift = self._parameters - initial_parameters(dimension)
        shared = drift[:dimension].mean()  # length scales may move together more than apart
        by_length -= drift[:dimension] - shared + shared / dimension
        by_weight -= drift[dimension:] / _WEIGHT_VARIANCE
        step = np.concatenate([np.tanh(by_length / 2), 2 * np.tanh(by_weight)])
        return self._parameters + _RATE * np.nan_to_num(step)

    def _kernel(self, z: Floats) -> tuple[Floats, Floats, list[Floats]]:
        """The kernel between ``z`` and the inputs, and the pieces of its gradient."""
        a, b = z * self._inverse_lengths, self._z * self._inverse_lengths
        squared = (a * a).sum(axis=1)[:, None] + (b * b).sum(axis=1) - 2 * a @ b.T
        r = np.sqrt(5 * np.maximum(squared, 0))
        decay = np.exp(-r)
        slope = (1 + r) * decay
        kernel = 1 + slope + r * r / 3 * decay
        dots = z @ self._z.T
        trends = [dots, np.outer((z * z).sum(axis=1), (self._z**2).sum(axis=1)), dots * dots]
        for weight, trend in zip(self._weights, trends, strict=True):
            kernel += weight * trend
        return kernel, 5 / 3 * slope, trends
