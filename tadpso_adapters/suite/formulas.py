"""The unshifted, unrotated formulas. Each maps an ``(n, D)`` array to ``(n,)``."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

SCHWEFEL_DEPTH = 418.9828872724338
SCHWEFEL_MINIMISER = 420.9687463599821


def sphere(x: Floats) -> Floats:
    return (x * x).sum(axis=1)


def schwefel_1_2(x: Floats) -> Floats:
    return sphere(x.cumsum(axis=1))


def rosenbrock(x: Floats) -> Floats:
    head, tail = x[:, :-1], x[:, 1:]
    return (100 * (tail - head * head) ** 2 + (head - 1) ** 2).sum(axis=1)


def elliptic(x: Floats) -> Floats:
    dimension = x.shape[1]
    return (x * x * 1e6 ** (np.arange(dimension) / (dimension - 1))).sum(axis=1)


def published_elliptic(x: Floats) -> Floats:
    """The elliptic behind the paper's tables, where only the last coordinate is weighted."""
    return sphere(x[:, :-1]) + 1e6 * x[:, -1] ** 2


def rastrigin(x: Floats) -> Floats:
    return (x * x - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=1)


def ackley(x: Floats) -> Floats:
    dimension = x.shape[1]
    funnel = np.exp(-0.2 * np.sqrt(sphere(x) / dimension))
    ripple = np.exp(np.cos(2 * np.pi * x).sum(axis=1) / dimension)
    return (20 - 20 * funnel) + (np.e - ripple)


def schwefel(x: Floats) -> Floats:
    """Beyond 500, which only a rotation reaches, a penalty hides the ever deeper valleys."""
    size = np.abs(x)
    terms = np.where(size <= 500, x * np.sin(np.sqrt(size)), -0.001 * (size - 500) ** 2)
    return (SCHWEFEL_DEPTH - terms).sum(axis=1)


def alpine(x: Floats) -> Floats:
    return np.abs(x * np.sin(x) + 0.1 * x).sum(axis=1)


def griewank(x: Floats) -> Floats:
    waves = np.cos(x / np.sqrt(np.arange(1, x.shape[1] + 1))).prod(axis=1)
    return sphere(x) / 4000 + (1 - waves)


def penalized(x: Floats) -> Floats:
    y = 1 + (x + 1) / 4
    waves = 10 * np.sin(np.pi * y) ** 2
    squares = (y - 1) ** 2
    inner = waves[:, 0] + (squares[:, :-1] * (1 + waves[:, 1:])).sum(axis=1) + squares[:, -1]
    return np.pi / x.shape[1] * inner + 100 * sphere(np.maximum(np.abs(x) - 10, 0) ** 2)


def happycat(x: Floats) -> Floats:
    dimension = x.shape[1]
    q = sphere(x)
    s = x.sum(axis=1)
    return np.abs(q - dimension) ** 0.25 + (q / 2 + s) / dimension + 0.5


def levy(x: Floats) -> Floats:
    w = 1 + (x - 1) / 4
    head, last = w[:, :-1], w[:, -1]
    middle = ((head - 1) ** 2 * (1 + 10 * np.sin(np.pi * head + 1) ** 2)).sum(axis=1)
    end = (last - 1) ** 2 * (1 + np.sin(2 * np.pi * last) ** 2)
    return np.sin(np.pi * w[:, 0]) ** 2 + middle + end


def hgbat(x: Floats) -> Floats:
    q = sphere(x)
    s = x.sum(axis=1)
    return np.sqrt(np.abs(q * q - s * s)) + (q / 2 + s) / x.shape[1] + 0.5
