"""The Gaussian process behind the findings. It is smoother than the search's.

The search must expect a dip between two trials, while a finding describes the trend.
"""

from copy import copy

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess


class SmoothProcess(GaussianProcess):
    """Its kernel is Matérn 5/2 (Rasmussen and Williams, 2006, equation 4.17)."""

    _twice_smoothness = 5

    def covariance(self, z: Floats) -> Floats:
        """The posterior covariance of the rows, without the white noise (their 2.24)."""
        among = copy(self)
        among._set_inputs(z)
        white = self._kernel(z) @ self._whiten.T
        return among._kernel(z) - white @ white.T

    def _matern(self, r: Floats) -> Floats:
        return (1 + r + r * r / 3) * np.exp(-r)

    def _matern_slope(self, r: Floats) -> Floats:
        return (1 + r) / 3 * np.exp(-r)
