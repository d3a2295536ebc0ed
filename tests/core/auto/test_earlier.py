"""Earlier studies as a prior."""

import pickle

import numpy as np
import pytest

from tadpso_adapters import TADPSO, Categorical, Range, Swarm
from tests.common import drive, seeds

BOX, OPTIMUM = [(0, 1)] * 5, np.array([0.15, 0.8, 0.3, 0.85, 0.2])


def loss(x):
    return np.abs(x - OPTIMUM).sum(axis=-1)


def studies(count, seed, sign=1, points=60):
    rng = np.random.default_rng(seed)
    shifts, rows = 0.03 * rng.normal(size=(count, 5)), rng.random((count, points, 5))
    return [(x, sign * loss(x + shift)) for x, shift in zip(rows, shifts, strict=True)]


@seeds
@pytest.mark.parametrize("count", [1, 4, 20])
def test_the_first_points_are_good_and_no_earlier_value_is_a_result(count, seed):
    swarm = TADPSO(BOX, seed=seed, earlier=[(x, v - 9) for x, v in studies(count, seed)])
    assert (swarm.nfev, swarm.best_x) == (0, None)
    values = loss(drive(swarm, loss, 5))
    assert values[0] < 1  # the centre has 1.5
    assert swarm.best_value == values.min()


@seeds
def test_it_lets_go_of_studies_that_mislead(seed):
    swarm = TADPSO(BOX, seed=seed, earlier=studies(4, seed, sign=-1))
    drive(swarm, loss, 35)
    assert swarm.best_value < 0.5


def test_only_the_order_of_values_matters_and_failures_come_last():
    [(x, values)] = studies(1, 0)
    other = np.where(values == values.max(), np.nan, np.exp(9 * values))
    first, second = (drive(TADPSO(BOX, seed=0, earlier=[(x, v)]), loss, 6) for v in (values, other))
    assert np.array_equal(first, second)


@seeds
def test_it_uses_what_matches_of_another_space(seed):
    rng = np.random.default_rng(seed)
    rate, kind = 10 ** rng.uniform(-6, 1, 80), rng.integers(6, size=80)
    x = np.column_stack([np.where(rate > 5, 0, rate), kind, np.full(80, np.nan)])
    earlier = [(x, np.abs(np.log10(rate) + 5) + 3 * (kind != 2))]
    bounds = [Range(1e-4, 1, log=True), Categorical(4), (0, 1)]
    assert TADPSO(bounds, seed=seed, earlier=earlier).ask().x == pytest.approx([1e-4, 2, 0.5], 0.1)


def test_they_survive_saving_and_reshaping():
    swarm = TADPSO(BOX, seed=0, earlier=studies(2, 0))
    swarm.reshape([(0, 1)] * 6, [4, 3, 2, 1, 0, None])
    copy = pickle.loads(pickle.dumps(swarm))
    x = drive(swarm, lambda x: loss(x[4::-1]), 6)
    assert loss(x[0, 4::-1]) < 1
    assert np.array_equal(x, drive(copy, lambda x: loss(x[4::-1]), 6))


@seeds
def test_each_objective_has_its_own_prior(seed):
    def both(x):
        return np.stack([loss(x), loss(1 - x)], axis=-1)

    earlier = [(x, both(x)) for x, _ in studies(2, seed)]
    values = both(drive(TADPSO(BOX, objectives=2, seed=seed, earlier=earlier), both, 5))
    assert values.min(axis=0).max() < 1


def test_a_batch_is_distinct():
    assert len(np.unique(TADPSO(BOX, seed=0, earlier=studies(2, 0)).ask(12).x, axis=0)) == 12


@pytest.mark.parametrize(
    "study", [([], []), ([[0.5] * 5] * 2, [1, 1]), ([[np.nan] * 5] * 2, [1, 2])]
)
def test_a_study_that_teaches_nothing_gives_a_warning_and_a_cold_start(study):
    with pytest.warns(UserWarning, match="starts cold"):
        swarm = TADPSO(BOX, seed=0, earlier=[study])
    assert np.array_equal(drive(swarm, loss, 9), drive(TADPSO(BOX, seed=0), loss, 9))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"earlier": "last week"}, "a list with"),
        ({"earlier": studies(1, 0)[0]}, r"earlier\[0\]"),
        ({"earlier": [([[0.5] * 4], [1])]}, "5 columns"),
        ({"earlier": studies(1, 0), "objectives": 2}, "each objective"),
        ({"earlier": studies(1, 0), "preset": "paper"}, "preset='auto'"),
    ],
)
def test_a_wrong_form_is_refused(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Swarm(BOX, **options)


def test_a_huge_budget_only_means_until_stopped():
    swarms = (TADPSO(BOX, seed=0, budget=b, earlier=studies(1, 0)) for b in (10**9, None))
    assert np.array_equal(*(drive(swarm, loss, 10) for swarm in swarms))


@seeds
@pytest.mark.parametrize("count", [1, 4])
def test_failures_overrule_the_studies_from_the_second_on(count, seed):
    def fragile(x):  # fails around the studies' optimum
        return np.where(loss(x) < 1.05, np.nan, loss(x))

    points = drive(TADPSO(BOX, seed=seed, earlier=studies(count, seed)), fragile, 5)
    assert np.isnan(fragile(points[0]))
    assert not np.isnan(fragile(points[2:])).all()
