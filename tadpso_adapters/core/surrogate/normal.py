"""Functions of the normal distribution, from tables, as NumPy has no error function."""

import math

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats

_Z = np.linspace(-30, 8, 1901)
_CDF = np.array([math.erfc(-z / math.sqrt(2)) / 2 for z in _Z])
_LOG_CDF = np.log(_CDF)
_LOG_IMPROVEMENT = np.log(np.exp(-_Z * _Z / 2) / math.sqrt(math.tau) + _Z * _CDF)


def log_cdf(z: Floats) -> Floats:
    return np.interp(z, _Z, _LOG_CDF) + _below_table(z)


def quantile(share: Floats) -> Floats:
    """Finite at 0 and 1."""
    lower = np.interp(np.log(np.minimum(share, 1 - share).clip(1e-9)), _LOG_CDF, _Z)
    return np.where(share < 0.5, lower, -lower)


def log_expected_improvement(best: float, mean: Floats, deviation: Floats) -> Floats:
    """Jones, Schonlau and Welch (1998), equation 15, in logarithms as Ament et al. (2023) do."""
    z = (best - mean) / deviation
    above_table = np.log(np.maximum(z / _Z[-1], 1))
    return np.interp(z, _Z, _LOG_IMPROVEMENT) + _below_table(z) + above_table + np.log(deviation)


def _below_table(z: Floats) -> Floats:
    return (_Z[0] ** 2 - np.minimum(z, _Z[0]) ** 2) / 2
