"""A quadratic model. It finds a smooth minimum exactly, which a Gaussian process only nears."""

from collections.abc import Iterator

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats

_MOST_TERMS = 240  # bounds the cost of a fit
_SPARE = 1.3  # points for each term
_FITS = 0.1  # the largest median error of a prediction, as a share of its value
_FARTHEST = 2  # times as far as the farthest point


def minimum(z: Floats, values: Floats) -> Floats | None:
    """The minimum of a quadratic through the points nearest the origin, if one fits them.

    It tries a spherical, a diagonal and a full Hessian, as far as there are points for them,
    and takes the one that best predicts each point from the others.
    """
    order = np.argsort(np.einsum("ij,ij->i", z, z), kind="stable")
    z, values, dimension = z[order], values[order] / 2 - values.min() / 2, z.shape[1]
    least, found = _FITS, None
    for pairs in _shapes(dimension):
        terms = 1 + dimension + (1 if pairs is None else len(pairs[0]))
        count = min(len(z), int(_SPARE * terms) + 3)
        if terms > _MOST_TERMS or count <= terms or not values[:count].any():
            break
        scale = np.abs(z[:count]).max() or 1.0
        u, y = z[:count] / scale, values[:count] / values[:count].max()
        squares = (u * u).sum(axis=1) if pairs is None else u[:, pairs[0]] * u[:, pairs[1]]
        design = np.column_stack([np.ones(count), u, squares])
        weights = 1 / (y + np.median(y) + 1e-12)
        q, r = np.linalg.qr(design * weights[:, None])
        if np.abs(r.diagonal()).min() < 1e-13 * np.abs(r.diagonal()).max():
            continue
        projected = q.T @ (y * weights)
        misses = (y * weights - q @ projected) / np.maximum(1 - (q * q).sum(axis=1), 1e-9)
        if (error := np.median(np.abs(misses))) < least:
            least = error
            found = scale * _newton_step(np.linalg.solve(r, projected)[1:], pairs, dimension)
    return found


def _shapes(dimension: int) -> Iterator[tuple[np.ndarray, ...] | None]:
    yield None
    yield np.diag_indices(dimension)
    yield np.triu_indices(min(dimension, _MOST_TERMS))


def _newton_step(terms: Floats, pairs: tuple[np.ndarray, ...] | None, dimension: int) -> Floats:
    slope, hessian = terms[:dimension], np.zeros((dimension, dimension))
    hessian[pairs or np.diag_indices(dimension)] = terms[dimension:]
    curvatures, axes = np.linalg.eigh(hessian + hessian.T)
    pulls = -slope @ axes
    # Along an axis that is flat or curves down, go as far as is allowed.
    return axes @ (pulls / np.maximum(curvatures, np.abs(pulls) / _FARTHEST + 1e-300))
