"""Several objectives in the core."""

import pickle

import numpy as np
import pytest

from tadpso_adapters import Swarm, minimize
from tadpso_adapters.core.contract.front import CAPACITY
from tests.common import MIXED, VARIANTS, drive, seeds, small

BOX = [(-5, 5)] * 3


def two(x):
    return [np.sum((x - 1) ** 2), np.sum((x + 2) ** 2)]


def excess(values):
    """Zero on the true front of `two`, in three dimensions."""
    return np.sqrt(values).sum(axis=1) - 27**0.5


@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_the_front_is_what_nothing_dominates_and_survives_saving(algorithm, preset):
    options = small(algorithm, preset)
    options.pop("particle_trials", None)
    swarm = Swarm(MIXED, objectives=2, seed=0, **options)
    values = np.array([two(x) for x in drive(swarm, two, 70)])
    free = {tuple(v) for v in values if not ((values <= v).all(1) & (values < v).any(1)).any()}
    assert {tuple(v) for v in swarm.front.values} == free
    assert np.allclose([two(x) for x in swarm.front.x], swarm.front.values)
    assert np.array_equal(drive(pickle.loads(pickle.dumps(swarm)), two, 10), drive(swarm, two, 10))


@seeds
@pytest.mark.parametrize(("budget", "settings"), [(80, {}), (2000, {"model_trials": 0})])
def test_the_default_finds_the_whole_front(budget, settings, seed):
    values = minimize(two, BOX, objectives=2, budget=budget, seed=seed, **settings).fun
    assert len(values) > 20
    assert np.median(excess(values)) < 0.1
    assert values.min(axis=0).max() < 1


def test_units_do_not_matter():
    def points(unit):
        swarm = Swarm(BOX, objectives=2, seed=0)
        return drive(swarm, lambda x: np.multiply(two(x), [1, unit]), 12)

    assert points(2.0**30) == pytest.approx(points(1))


@seeds
def test_failures_and_violations_stay_off_the_front(seed):
    swarm = Swarm(BOX, objectives=2, seed=seed)
    for count in range(60):
        candidate = swarm.ask()
        values = [np.nan, 0] if count % 7 == 3 else two(candidate.x)
        swarm.tell(candidate, values, violation=candidate.x[0])
    assert len(swarm.front.x) > 5
    assert swarm.front.x[:, 0].max() <= 0
    assert np.isfinite(swarm.front.values).all()


def test_the_front_is_bounded_and_keeps_its_ends_and_its_spread():
    swarm, x = Swarm([(0, 1)], objectives=2), np.random.default_rng(0).random((3000, 1))
    swarm.tell_unasked(x, np.hstack([x, 1 - x]))
    kept = swarm.front.x[:, 0]
    assert len(kept) <= CAPACITY
    assert (kept[0], kept[-1]) == (x.min(), x.max())
    assert np.diff(kept).max() < 0.02


def test_a_wrong_number_of_values_changes_nothing():
    swarm = Swarm(BOX, objectives=2)
    candidate = swarm.ask()
    for wrong in 1.0, [1, 2, 3]:
        with pytest.raises(ValueError, match="objective"):
            swarm.tell(candidate, wrong)
    swarm.tell(candidate, [1, 2])
    assert swarm.nfev == 1
    for name in "best_x", "best_value":
        with pytest.raises(ValueError, match="front"):
            getattr(swarm, name)
