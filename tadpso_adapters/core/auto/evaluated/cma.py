"""A normal distribution that learns the shape of a valley from ranked samples.

This is CMA-ES with diagonal decoding (Akimoto and Hansen, 2020): the covariance is
``diag(scale) C diag(scale)``, and the scales learn faster than the correlations ``C``. See
https://arxiv.org/abs/1905.05885. Numbers in brackets are equations of Hansen's tutorial (2016),
https://arxiv.org/abs/1604.00772, and ``mu_eff`` is its effective selection mass.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.state import Stateful

_MOST_CORRELATED = 200  # beyond this dimension C would cost too much time and memory
_FASTEST_SCALES = 0.2  # or a large population fixes some coordinates before it sees the funnel


class _Rates(NamedTuple):
    path: float
    rank_one: float
    weights: Floats  # the rank-mu rate times each rank's weight; negative for the worse half


@lru_cache(maxsize=8)
def _constants(dimension: int, count: int) -> tuple[Floats, float, _Rates, _Rates]:
    """Recombination weights, their effective number, and the rates for C and for the scales."""
    raw = math.log((count + 1) / 2) - np.log(np.arange(1, count + 1))  # [49]
    good = np.maximum(raw, 0)
    bad = np.minimum(raw, 0)
    good, bad = good / good.sum(), bad / -bad.sum()
    mu_eff, mu_eff_bad = 1 / (good @ good), 1 / (bad @ bad)

    def rates(freedom: float, most: float = 1) -> _Rates:
        one = 1 / (2 * (freedom / dimension + 1) * (dimension + 1) ** 0.75 + mu_eff / 2)
        mu = min(1 - one, most, one * (mu_eff + 1 / mu_eff - 2 + count / (2 * (count + 5))))
        weights = good + bad * min(1 + one / mu, 1 + 2 * mu_eff_bad / (mu_eff + 2))
        return _Rates(math.sqrt(mu_eff * one) / 2, one, mu * weights)

    return good, mu_eff, rates(dimension * (dimension + 1) / 2), rates(dimension, _FASTEST_SCALES)


class SearchDistribution(Stateful):
    saved = (
        "mean scale generation _sigma _paths _path_norms _root _inverse_root _change "
        "_change_rate _elongation"
    )

    def __init__(self, mean: Floats, scale: Floats, correlated: bool = True) -> None:
        self.mean, self.scale = mean.copy(), scale.copy()
        self.generation = 0
        n = len(mean)
        self._sigma = 1.0  # the share of `scale` that is step size; paths are kept without it
        self._paths = np.zeros((3, n))  # for the step size, for C and for the scales
        self._path_norms = np.zeros(3)  # their expected squares, which grow from 0 to 1
        self._root: Floats | None = None
        self._inverse_root: Floats | None = None
        self._change = np.zeros((n, n) if correlated and 1 < n <= _MOST_CORRELATED else (0, 0))
        self._change_rate = 0.0
        self._elongation = 1.0  # of C: its longest axis over its shortest

    def points(self, normal: Floats) -> Floats:
        return self.mean + self.scale * (normal if self._root is None else normal @ self._root)

    def whiten(self, steps: Floats) -> Floats:
        scaled = steps / self.scale
        return scaled if self._inverse_root is None else scaled @ self._inverse_root

    def update(self, ranked: Floats) -> None:
        """Learns from points in order, best first. They need not be its own samples."""
        n = len(self.mean)
        good, mu_eff, full, diagonal = _constants(n, len(ranked))
        steps = ranked - self.mean
        z = self.whiten(steps)
        lengths = np.sqrt((z * z).sum(axis=1)) + 1e-100
        trust = np.minimum(1, (math.sqrt(n) + 2) / lengths)  # a foreign point must not dominate
        z, lengths = z * trust[:, None], lengths * trust
        shift = (good * trust) @ steps
        self.mean = self.mean + shift  # [42]
        self.generation += 1

        step_rate = (mu_eff + 2) / (n + mu_eff + 5)  # [55]
        self._follow(0, step_rate, mu_eff, good @ z)  # [43]
        length = math.sqrt(self._paths[0] @ self._paths[0])
        steady = length**2 < (2 + 4 / (n + 1)) * n * self._path_norms[0]
        self._follow(1, full.path, mu_eff, shift / self._sigma, steady)  # [45]
        self._follow(2, diagonal.path, mu_eff, shift / self._sigma, steady)
        path_full, path_diagonal = self.whiten(self._paths[1:] * self._sigma)

        z = np.where(good[:, None] > 0, z, z * (math.sqrt(n) / lengths)[:, None])
        growth = diagonal.rank_one * (path_diagonal**2 - self._path_norms[2])
        growth += diagonal.weights @ (z * z - 1)
        expected = math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n))
        damping = 1 + step_rate + 2 * max(0, math.sqrt((mu_eff - 1) / (n + 1)) - 1)
        surplus = length / expected - math.sqrt(self._path_norms[0])
        factor = math.exp(min(1, step_rate / damping * surplus))  # [44]
        self._sigma *= factor
        self.scale *= factor * np.exp(np.clip(growth / (2 * max(1, self._elongation - 1)), -1, 1))
        if not 1e-50 < self._sigma < 1e50:
            self._paths[1:], self._sigma = self._paths[1:] * self._sigma, 1.0
        if len(self._change):
            self._learn_correlations(z, path_full, full)

    def _follow(
        self, index: int, rate: float, mu_eff: float, step: Floats, on: bool = True
    ) -> None:
        gain = rate * (2 - rate) * on
        self._paths[index] = (1 - rate) * self._paths[index] + math.sqrt(gain * mu_eff) * step
        self._path_norms[index] = (1 - rate) ** 2 * self._path_norms[index] + gain

    def _learn_correlations(self, z: Floats, path: Floats, rates: _Rates) -> None:
        n = len(path)
        # The rank-mu and the rank-one update [47], gathered in whitened coordinates.
        self._change += (z.T * rates.weights) @ z + rates.rank_one * np.outer(path, path)
        self._change.flat[:: n + 1] -= rates.weights.sum() + rates.rank_one * self._path_norms[1]
        self._change_rate += rates.rank_one + rates.weights.clip(0).sum()
        if self._change_rate < 0.5 / n:  # not yet worth a decomposition
            return
        shrinkage = -np.linalg.eigvalsh(self._change)[0]
        matrix = np.eye(n) + self._change * (0.75 / max(shrinkage, 0.75))  # stays positive
        if self._root is not None:
            matrix = self._root @ matrix @ self._root
        spread = np.sqrt(np.maximum(np.diag(matrix), 1e-14))
        self.scale *= spread
        variances, axes = np.linalg.eigh(matrix / np.outer(spread, spread))
        lengths = np.sqrt(np.maximum(variances, 1e-14))
        self._root, self._inverse_root = (axes * lengths) @ axes.T, (axes / lengths) @ axes.T
        self._elongation = lengths[-1] / lengths[0]
        self._change[:], self._change_rate = 0, 0.0
