"""CMA-ES on its own, without the box, the restarts or the model."""

import numpy as np
from cmaes import CMA

from tadpso_adapters.core.auto.evaluated.cma import SearchDistribution
from tests.common import seeds

DIMENSION, SIZE = 6, 10


def ellipsoid(seed):
    turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(DIMENSION, DIMENSION)))[0]
    root = turn * np.logspace(0, 3, DIMENSION)
    return root, lambda x: ((x @ root) ** 2).sum(axis=-1)


def run(func, seed, until, **options):
    rng, start = np.random.default_rng(seed), np.ones(DIMENSION)
    distribution = SearchDistribution(start, start, **options)
    while distribution.generation < 600 and not until(distribution):
        x = distribution.points(rng.standard_normal((SIZE, DIMENSION)))
        distribution.update(x[np.argsort(func(x))])
    return distribution


@seeds
def test_it_learns_the_inverse_hessian_as_fast_as_another_library(seed):
    root, func = ellipsoid(seed)
    ours = run(func, seed, lambda found: func(found.mean) < 1e-10)
    other = CMA(np.ones(DIMENSION), 1.0, population_size=SIZE, seed=seed)
    while func(other.mean) >= 1e-10:
        other.tell([(x, func(x)) for x in (other.ask() for _ in range(SIZE))])
    assert ours.generation < 1.3 * other.generation
    axes = ours.points(np.eye(DIMENSION)) - ours.mean
    assert np.linalg.cond(axes @ root) < 5  # it began at 1,000


@seeds
def test_without_correlations_a_rotated_valley_is_out_of_reach(seed):
    func = ellipsoid(seed)[1]
    assert func(run(func, seed, lambda _: False, correlated=False).mean) > 1e-6


@seeds
def test_the_step_grows_on_a_slope(seed):
    assert run(lambda x: x[:, 0], seed, lambda found: found.generation == 30).scale[0] > 30
