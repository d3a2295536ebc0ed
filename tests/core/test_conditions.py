"""Conditions are learned alike at every size."""

import numpy as np
import pytest

from tadpso_adapters import Categorical, Range
from tadpso_adapters.core.saving.upgrades import sparse_conditions
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.positions import Space


def taught(bounds, unused_in, count):
    space = Space.of(bounds)
    conditions, x = Conditions(space), space.uniform(np.random.default_rng(0), count)
    for row in x[:, None]:
        conditions.learn(row, unused_in(row), np.zeros(1, dtype=bool))
    return conditions, x


@pytest.mark.parametrize("count", [3, 65, 300])
@pytest.mark.parametrize("parent", [Categorical, lambda n: Range(0, n - 1, step=1)])
def test_a_parent_with_any_number_of_levels(parent, count):
    def unused_in(x):
        return np.c_[np.zeros(len(x), dtype=bool), x[:, :1] != np.arange(count)]

    conditions, x = taught([parent(count)] + [(0, 1)] * count, unused_in, 2 * count)
    used = np.flatnonzero(~unused_in(x).all(axis=0))
    assert np.array_equal(np.isnan(conditions.blank(x))[:, used], unused_in(x)[:, used])
    assert conditions.switches.tolist() == [0]
    assert len(set(conditions.branches(x))) == len(set(x[:, 0]))


@pytest.mark.parametrize("count", [3, 65, 200])
def test_any_number_of_parents(count):
    def unused_in(x):
        return np.c_[np.zeros((len(x), count), dtype=bool), x[:, :count] == 0]

    conditions, x = taught([Categorical(2)] * count + [(0, 1)] * count, unused_in, 40)
    other = np.random.default_rng(1).permuted(x, axis=0)
    assert np.array_equal(np.isnan(conditions.blank(other)), unused_in(other))


@pytest.mark.parametrize("count", [3, 200])
def test_points_from_before_the_first_unused_coordinate_count(count):
    conditions = Conditions(Space.of([Categorical(2)] * count + [(0, 1)]))
    x = np.zeros((3, count + 1))
    x[1, :2], x[2, :3] = (1, 0), (1, 1, 0)  # only the second coordinate is new in the last row
    for row, is_unused in zip(x[:, None], (False, False, True), strict=True):
        unused = (np.arange(count + 1) == count)[None] & is_unused
        conditions.learn(row, unused, np.zeros(1, dtype=bool))
    assert conditions.switches.tolist() == [1]


def test_a_threshold_on_a_huge_integer_is_found_in_bounded_memory():
    def unused_in(x):
        return np.c_[np.zeros(len(x), dtype=bool), x[:, 0] < 3e11]

    conditions, _ = taught([Range(0, 1e12, step=1), (0, 1)], unused_in, 600)
    other = np.c_[np.linspace(1e10, 99e10, 200).round(), np.zeros(200)]
    assert (np.isnan(conditions.blank(other)) != unused_in(other)).sum() <= 2
    assert len(conditions.witnesses) < 100


def test_a_large_integer_that_decides_nothing_is_no_switch():
    def unused_in(x):
        return np.c_[np.zeros((len(x), 2), dtype=bool), x[:, 1] < 0.5]

    conditions, _ = taught([Range(0, 1e9, step=1), (0, 1), (0, 1)], unused_in, 300)
    assert not len(conditions.switches)
    assert len(conditions.witnesses) < 100


def test_the_table_of_earlier_releases_is_read():
    space = Space.of([Range(0, 999, step=1), Range(4, 6, step=1), (0, 1)])
    conditions = Conditions(space)
    seen = np.zeros((3, 1, 65, 3), dtype=bool)
    seen[0, 0, :3, :2] = seen[0, 0, 1:3, 2] = seen[1, 0, 0, 2] = True
    conditions.load(sparse_conditions(space, seen))
    x = np.array([[7, 4, 0.5], [7, 5, 0.5]])
    assert np.isnan(conditions.blank(x)).tolist() == [[False, False, True], [False] * 3]
