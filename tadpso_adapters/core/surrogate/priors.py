"""Priors on a Gaussian process's hyperparameters."""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats

WEIGHTS = 4


class Prior(NamedTuple):
    """Normal, on a vector of log length scales, then input warpings, then log weights."""

    length: float
    weights: tuple[float, ...]  # of the Matérn term, a linear and a quadratic trend, and noise
    length_variance: float
    shared_variance: float  # of a factor that is common to all length scales
    weight_variance: float
    warping_variance: float = 0.0

    def mean(self, dimension: int) -> Floats:
        return np.concatenate([np.full(dimension, self.length), np.zeros(dimension), self.weights])

    def times_covariance(self, rows: Floats) -> Floats:
        dimension = (rows.shape[-1] - WEIGHTS) // 2
        own = self.length_variance, self.warping_variance, self.weight_variance
        product = rows * np.repeat(own, [dimension, dimension, WEIGHTS])
        shared = rows[..., :dimension].sum(axis=-1, keepdims=True)
        product[..., :dimension] += self.shared_variance * shared
        return product

    def log_density(self, hyperparameters: Floats) -> float:
        """Up to a constant. The covariance is inverted by the formula of Sherman and Morrison."""
        dimension = (len(hyperparameters) - WEIGHTS) // 2
        drift = hyperparameters - self.mean(dimension)
        lengths, warpings, weights = drift[:dimension], drift[dimension:-WEIGHTS], drift[-WEIGHTS:]
        shared = lengths.sum() ** 2 / (dimension + self.length_variance / self.shared_variance)
        distance = (lengths @ lengths - shared) / self.length_variance
        distance += warpings @ warpings / (self.warping_variance or 1)
        return float(-(distance + weights @ weights / self.weight_variance) / 2)

    def noisier(self) -> "Prior":
        return self._replace(weights=(*self.weights[:-1], -2.0))


# The whole space of a real loss is rough, and uneven along a range.
GLOBAL = Prior(-0.2, (0.0, -1.0, -0.3, -3.0), 1.2, 0.3, 2.0, 3.0)
# A neighbourhood may be anything from a perfect bowl to pure noise.
LOCAL = Prior(1.0, (0.0, -1.0, -1.5, -6.0), 0.7, 1.0, 9.0)
