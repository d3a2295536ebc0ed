"""A small Gaussian process whose parameters take one step of learning with each fit.

Its kernel is a Matérn 5/2 with one length scale for each coordinate, plus a linear and a
quadratic trend. Inputs are expected to have a length of about 1, and targets a spread of 1.
"""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints

_WEIGHTS = 4
# A freak is so many times more surprising than is usual, and so far off. Its noise is a multiple.
_FREAK_SURPRISE, _FREAK_GAP, _FREAK_DOUBT = 3.5, 1.0, 10


class Prior(NamedTuple):
    """Parameters are logarithms: of each inverse length scale, then of the four weights."""

    inverse_length: float
    weights: tuple[float, float, float, float]  # noise, slope, round bowl, any bowl
    length_variance: float = 1.0
    weight_variance: float | Floats = 9.0
    rate: float = 0.3

    def parameters(self, dimension: int) -> Floats:
        return np.concatenate([np.full(dimension, self.inverse_length), self.weights])


class Process:
    """``owners`` names each input column's coordinate; one-hot columns share a length scale.

    ``doubt`` is further noise, for each point.
    """

    def __init__(
        self, z: Floats, y: Floats, parameters: Floats, owners: Ints, doubt: Floats | float = 0.0
    ) -> None:
        self._parameters, self._owners, self.y = parameters, owners, y
        self.inverse_lengths = np.exp(parameters[owners])
        self.noise, *self._weights = np.exp(parameters[-_WEIGHTS:]).tolist()
        self._set_inputs(z)
        self.gram, self._slope, self._dots = self._kernel(z)
        self._doubt = np.zeros(len(z))
        self.gram.flat[:: len(z) + 1] += self.noise + 1e-9
        self._solve(doubt)

    def _set_inputs(self, z: Floats) -> None:
        self._z, self._scaled = z, z * self.inverse_lengths
        self._squares = np.einsum("ij,ij->i", z, z)
        self._scaled_squares = np.einsum("ij,ij->i", self._scaled, self._scaled)

    def _solve(self, doubt: Floats | float) -> None:
        self._doubt += doubt
        self.gram.flat[:: len(self.y) + 1] += doubt
        self._inverse = self._joint_inverse = np.linalg.inv(self.gram)
        self._alpha = self._inverse @ self.y
        self._amplitude = max(float(self.y @ self._alpha) / len(self.y), 1e-12)

    def left_out(self) -> Floats:
        """What the other points predict at each."""
        return self.y - self._alpha[: len(self.y)] / self._inverse.diagonal()

    def believed(self) -> Floats:
        """The mean at each point."""
        return self.y - (self.noise + self._doubt) * self._alpha[: len(self.y)]

    def doubt_freaks(self) -> None:
        """Gives little weight to a point that is far worse than all around it suggest."""
        precision = np.maximum(np.abs(self._inverse.diagonal()), 1e-12)
        surprise = self._alpha / np.sqrt(precision)
        usual = np.sort(np.abs(surprise))[len(surprise) * 2 // 3]
        residual = self._alpha / precision
        freaks = (surprise > _FREAK_SURPRISE * usual) & (residual > _FREAK_GAP)
        if freaks.any():
            self._solve(freaks * _FREAK_DOUBT * residual**2 / self._amplitude)

    def expect(self, pending: Floats) -> None:
        """Open candidates lower the uncertainty around them, but say nothing about the mean."""
        self._set_inputs(np.concatenate([self._z, pending]))
        border, count = self._kernel(pending)[0], len(self.y)
        joint = np.block([[self.gram, border[:, :count].T], [border]])
        joint.flat[count * (len(joint) + 1) :: len(joint) + 1] += self.noise + 1e-9
        self._joint_inverse = np.linalg.inv(joint)
        self._alpha = np.concatenate([self._alpha, np.zeros(len(pending))])

    def mean(self, z: Floats) -> Floats:
        return self._kernel(z)[0] @ self._alpha

    def mean_and_deviation(self, z: Floats) -> tuple[Floats, Floats]:
        kernel, squares = self._kernel(z)[0], np.einsum("ij,ij->i", z, z)
        prior = 2 + self._weights[0] * squares + sum(self._weights[1:]) * squares**2
        variance = prior - np.einsum("ij,ij->i", kernel @ self._joint_inverse, kernel)
        return kernel @ self._alpha, np.sqrt(np.maximum(variance, 1e-14) * self._amplitude)

    def gradient(self, z: Floats) -> Floats:
        """Of the mean, at one point."""
        _, [slope], [dots] = self._kernel(z[None])
        linear, round_bowl, any_bowl = self._weights
        pulls = self._alpha * slope
        gradient = 5 / 3 * (pulls @ self._z - pulls.sum() * z) * self.inverse_lengths**2
        gradient += (self._alpha * (linear + 2 * any_bowl * dots)) @ self._z
        return gradient + 2 * round_bowl * (self._alpha @ self._squares) * z

    def improved_parameters(self, prior: Prior) -> Floats:
        """One bounded step up the gradient of the log posterior."""
        dimension, scaled = len(self._parameters) - _WEIGHTS, self._scaled
        misfit = np.outer(self._alpha, self._alpha / self._amplitude) - self._inverse
        sloped = 5 / 3 * misfit * self._slope
        by_column = (scaled * (sloped @ scaled)).sum(axis=0) - sloped.sum(axis=1) @ scaled**2
        by_length = np.bincount(self._owners, by_column, dimension)
        by_dots = misfit * self._dots
        round_bowl = self._squares @ misfit @ self._squares
        sums = [np.trace(misfit), by_dots.sum(), round_bowl, np.vdot(by_dots, self._dots)]
        by_weight = np.array([self.noise, *self._weights]) * sums / 2

        drift = self._parameters - prior.parameters(dimension)
        shared = drift[:dimension].mean()  # length scales may move together more than apart
        by_length -= (drift[:dimension] - shared + shared / dimension) / prior.length_variance
        by_weight -= drift[dimension:] / prior.weight_variance
        step = np.concatenate([np.tanh(by_length / 2), 2 * np.tanh(by_weight)])
        return self._parameters + prior.rate * np.where(np.isnan(step), 0, step)

    def _kernel(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """The kernel between ``z`` and the inputs, and the pieces of its gradient."""
        scaled = z * self.inverse_lengths
        squared = -10 / 3 * scaled @ self._scaled.T
        squared += 5 / 3 * np.einsum("ij,ij->i", scaled, scaled)[:, None]
        squared += 5 / 3 * self._scaled_squares
        r = np.sqrt(3 * np.abs(squared))
        decay = np.exp(-r)
        slope = (1 + r) * decay
        linear, round_bowl, any_bowl = self._weights
        dots = z @ self._z.T
        kernel = (linear + any_bowl * dots) * dots
        kernel += np.outer(round_bowl * np.einsum("ij,ij->i", z, z), self._squares)
        kernel += slope + 1
        kernel += squared * decay
        return kernel, slope, dots
