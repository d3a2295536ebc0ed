"""Gaussian process regression. "RW" is Rasmussen and Williams (2006),
https://gaussianprocess.org/gpml/.

Notation: ``z`` has the inputs, one a row, with a length of about 1, and ``y`` the targets, with a
spread of about 1. ``K`` is their covariance, ``L`` its Cholesky factor, and ``alpha = K⁻¹ y``.

The kernel is 1 plus a weighted sum of:

- Matérn 3/2 (RW, 4.17), with a length scale for each coordinate. Its inputs are warped (Snoek et
  al., 2014) by ``expm1(b z) / b``, so that a loss may be flat at one end and steep at the other;
- a linear and a quadratic trend (RW, section 4.2.2);
- white noise, which stands for the roughness of a loss too.
"""

import math
from contextlib import suppress
from typing import TypeVar

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.surrogate.priors import WEIGHTS, Prior

_Self = TypeVar("_Self", bound="GaussianProcess")
_JITTER = 1e-9  # as a share of the prior variance
_FEWEST, _FOR_EACH_OUTLIER = 10, 6  # targets: too few to tell, and how rare outliers are at least


class GaussianProcess:
    """``owners`` names each input column's coordinate: one-hot columns share a length scale.

    Inputs may have further columns: the prior mean, and then basis functions whose weights are
    standard normal (RW, section 2.7).
    """

    _twice_smoothness = 3

    def __init__(
        self,
        z: Floats,
        y: Floats,
        hyperparameters: Floats,
        owners: Ints,
        extra_noise: Floats | float = 0.0,
    ) -> None:
        self.y, self.hyperparameters, self._owners = y, hyperparameters, owners
        self._width = len(owners)
        self._dimension = int(owners[-1]) + 1
        self._inverse_lengths = math.sqrt(self._twice_smoothness) * np.exp(-hyperparameters[owners])
        self._bends = hyperparameters[self._dimension + owners] + 1e-6  # b, which is never 0
        *self._weights, self.noise = np.exp(hyperparameters[-WEIGHTS:]).tolist()
        self._set_inputs(z)
        gram = self._kernel(z)
        self.extra_noise = extra_noise
        self._noises = self.noise + _JITTER * gram.diagonal() + extra_noise
        gram.flat[:: len(z) + 1] += self._noises
        self._whiten = np.linalg.inv(np.linalg.cholesky(gram))  # L⁻¹
        self._white_y = self._whiten @ (y - self._prior_mean(z))
        self._alpha = self._white_y @ self._whiten

    def predict(self, z: Floats) -> tuple[Floats, Floats]:
        """The posterior mean and variance, without the white noise (RW, 2.25 and 2.26)."""
        smooth, linear, quadratic = self._weights
        white = self._kernel(z) @ self._whiten.T
        squares = _squares(z[:, : self._width])
        prior = 1 + smooth + (linear + quadratic * squares) * squares
        variance = prior + _squares(z[:, self._width + 1 :]) - _squares(white)
        return self._prior_mean(z) + white @ self._white_y, np.maximum(variance, _JITTER)

    def mean(self, z: Floats) -> Floats:
        return self._prior_mean(z) + self._kernel(z)[:, : len(self.y)] @ self._alpha

    def fitted(self) -> Floats:
        """The posterior mean at each input."""
        return self.y - self._noises * self._alpha

    def left_out(self) -> Floats:
        """What the other inputs predict at each (RW, 5.12)."""
        count = len(self.y)
        return self.y - self._alpha / _squares(self._whiten[:count, :count].T)

    def condition_on(self, pending: Floats) -> None:
        """Lowers the variance around open candidates, and keeps the mean.

        This is the kriging believer of Ginsbourger, Le Riche and Carraro (2010).
        """
        count = len(self._z)
        self._set_inputs(np.concatenate([self._z, pending]))
        cross, own = np.split(self._kernel(pending), [count], axis=1)
        white = cross @ self._whiten.T
        rest = own - white @ white.T + np.diag(self.noise + 1e3 * _JITTER * own.diagonal())
        corner = np.linalg.inv(np.linalg.cholesky(rest))
        above = np.zeros((count, len(pending)))
        self._whiten = np.block([[self._whiten, above], [-corner @ white @ self._whiten, corner]])
        self._white_y = np.concatenate([self._white_y, np.zeros(len(pending))])

    def log_likelihood(self) -> float:
        """RW, 2.30."""
        fit = self._white_y @ self._white_y + len(self.y) * math.log(math.tau)
        return float(np.log(self._whiten.diagonal()).sum() - fit / 2)

    def derivatives(self) -> tuple[Floats, Floats]:
        """The likelihood's gradient (RW, 5.9), and ``∂K alpha`` for each hyperparameter."""
        (smooth, linear, quadratic), alpha, s = self._weights, self._alpha, self._scaled
        z = self._z[:, : self._width]
        r = self._distances(s)
        dots = z @ z.T
        terms = smooth * self._matern(r), linear * dots, quadratic * dots * dots
        # ∂K[i, j] = -slope[i, j] (s[i] - s[j]) (∂s[i] - ∂s[j])
        slope = smooth * self._matern_slope(r)
        bent = (z * (self._inverse_lengths + self._bends * s) - s) / self._bends  # ∂s by b
        firsts = np.searchsorted(self._owners, np.arange(self._dimension))

        def row_sums(weights: Floats) -> Floats:
            away = s * weights.sum(axis=1, keepdims=True) - weights @ s
            sums = (ds * away - s * (weights @ ds) + weights @ (s * ds) for ds in (s, -bent))
            return np.hstack([np.add.reduceat(part, firsts, axis=1) for part in sums])

        misfit = np.outer(alpha, alpha) - self._whiten.T @ self._whiten
        by_weight = [*(np.vdot(misfit, term) for term in terms), self.noise * misfit.trace()]
        gradient = np.concatenate([row_sums(misfit * slope).sum(axis=0), by_weight]) / 2
        pushes = [row_sums(slope * alpha), *(term @ alpha for term in terms), self.noise * alpha]
        return gradient, np.column_stack(pushes)

    def improved(self, prior: Prior) -> Floats:
        """The hyperparameters after one damped Newton step on their log posterior.

        The curvature is the average information of Gilmour, Thompson and Cullis (1995), which
        needs no matrix for each hyperparameter. It is inverted by Woodbury's identity.
        """
        gradient, pushes = self.derivatives()
        root = self._whiten @ pushes / math.sqrt(2)  # the information is root.T @ root
        drift = self.hyperparameters - prior.mean(self._dimension)
        free = prior.times_covariance(gradient + (root @ drift) @ root)
        spread = prior.times_covariance(root)
        held = np.linalg.solve(np.eye(len(root)) + spread @ root.T, root @ free) @ spread
        return self.hyperparameters + np.nan_to_num(np.tanh(free - held - drift)) / 2

    def without_outliers(self: _Self, deviations: float) -> _Self:
        """Gives each target that lies far above what the others predict a noise of its own.

        This is the forward relevance pursuit of Ament et al. (2024), on the side of bad values:
        https://arxiv.org/abs/2410.24222.
        """
        precision = self._whiten.T @ self._whiten
        alpha = self._alpha
        extra = np.zeros(len(alpha))
        for _ in range(len(alpha) // _FOR_EACH_OUTLIER if len(alpha) > _FEWEST else 0):
            own = precision.diagonal()
            surprises = np.where(extra > 0, 0, alpha / np.sqrt(own))  # RW, 5.12
            if surprises[worst := surprises.argmax()] < deviations:
                break
            extra[worst] = (surprises[worst] ** 2 - 1) / own[worst]  # the likeliest
            column = precision[worst] / (own[worst] + 1 / extra[worst])  # Sherman and Morrison
            alpha = alpha - column * alpha[worst]
            precision = precision - np.outer(column, precision[worst])
        if not extra.any():
            return self
        given = self._z, self.y, self.hyperparameters, self._owners
        return type(self)(*given, self.extra_noise + extra)

    def refitted(self: _Self, prior: Prior, steps: int) -> _Self:
        """A step that does not raise the log posterior is not taken, and the next is shorter."""
        process = self
        length = 1.0
        for _ in range(steps):
            start = process.hyperparameters
            found = start + length * (process.improved(prior) - start)
            with suppress(np.linalg.LinAlgError):
                moved = type(self)(self._z, self.y, found, self._owners, self.extra_noise)
                if moved.log_posterior(prior) > process.log_posterior(prior):
                    process = moved
                    continue
            length /= 4
        return process

    def log_posterior(self, prior: Prior) -> float:
        return self.log_likelihood() + prior.log_density(self.hyperparameters)

    def _set_inputs(self, z: Floats) -> None:
        self._z, self._scaled = z, self._scale(z)
        self._scaled_squares = _squares(self._scaled)

    def _scale(self, z: Floats) -> Floats:
        """Warped, and in units in which the Matérn term depends on the plain distance."""
        scaled = self._bends * z[:, : self._width]
        np.expm1(np.minimum(scaled, 10, out=scaled), out=scaled)
        scaled *= self._inverse_lengths / self._bends
        return scaled

    def _prior_mean(self, z: Floats) -> Floats | float:
        return z[:, self._width] if z.shape[1] > self._width else 0.0

    def _kernel(self, z: Floats) -> Floats:
        """Between each row and each input. It works in place, since most time is spent here."""
        (smooth, linear, quadratic), width = self._weights, self._width
        r = self._distances(self._scale(z))
        kernel = self._matern(r)
        kernel *= smooth
        dots = z[:, :width] @ self._z[:, :width].T
        dots *= np.add(np.multiply(dots, quadratic, out=r), linear, out=r)
        kernel += dots
        if z.shape[1] > width + 1:
            kernel += z[:, width + 1 :] @ self._z[:, width + 1 :].T
        kernel += 1
        return kernel

    def _matern(self, r: Floats) -> Floats:
        return (1 + r) * np.exp(-r)

    def _matern_slope(self, r: Floats) -> Floats:
        """Its derivative, over ``-r``."""
        return np.exp(-r)

    def _distances(self, scaled: Floats) -> Floats:
        r = scaled @ self._scaled.T
        r *= -2
        r += _squares(scaled)[:, None]
        r += self._scaled_squares
        return np.sqrt(np.abs(r, out=r), out=r)


def _squares(rows: Floats) -> Floats:
    return np.einsum("ij,ij->i", rows, rows)
