"""Noise, declared or not."""

import pickle

import numpy as np
import pytest

from tadpso_adapters import TADPSO, Categorical, Unbounded
from tests.common import bowl, distinct, drive, seeds


def blurred(seed, level, growth=0):
    rng = np.random.default_rng(seed)
    return lambda x: bowl(x) + (level + growth * bowl(x)) * rng.standard_normal()


@seeds
@pytest.mark.parametrize(("count", "settings"), [(100, {}), (3000, {"particle_trials": 30})])
def test_the_recommendation_is_far_better_than_the_noise(count, settings, seed):
    swarm = TADPSO([(-5, 5)] * 3, noisy=True, seed=seed, **settings)
    drive(swarm, blurred(seed, 3), count)
    assert bowl(swarm.recommend()) < 1.5


@seeds
@pytest.mark.parametrize("noisy", [False, True])
def test_it_does_not_run_away_where_noise_grows_with_the_loss(noisy, seed):
    swarm = TADPSO([Unbounded()] * 3, noisy=noisy, seed=seed, model_trials=100)
    assert np.abs(drive(swarm, blurred(seed, 0, 100), 1500)).max() < 100
    assert not noisy or bowl(swarm.recommend()) < 10 * bowl(np.zeros(3))


def test_only_declared_noise_allows_repeats():
    def tried(noisy):
        return distinct(drive(TADPSO([Categorical(6)] * 2, noisy=noisy, seed=0), blurred(0, 1), 36))

    assert tried(True) < tried(False) == 36


@pytest.mark.parametrize("count", [20, 80])
def test_saving_and_recommending_change_nothing(count):
    swarm = TADPSO([(-5, 5)] * 2, noisy=True, seed=0, particle_trials=30)
    drive(swarm, blurred(0, 1), count)
    copy = pickle.loads(pickle.dumps(swarm))
    swarm.recommend()
    assert np.array_equal(drive(copy, blurred(1, 1), 40), drive(swarm, blurred(1, 1), 40))
