"""Bits and short integer ranges."""

import numpy as np
import pytest

from tadpso_adapters import Range, Swarm, minimize
from tadpso_adapters.core.paper.discrete import round_at_random
from tadpso_adapters.core.space.positions import Space
from tests.common import SEVEN, seeds

BIT = Range(0, 1, step=1)


def shares(coordinate, x, dimension=1000):
    """How often each value comes, where mutations are rare."""
    space = Space.of([coordinate] * dimension)
    rounded = round_at_random(space, np.random.default_rng(0), np.full((8, dimension), x))
    values, counts = np.unique(space.decode(rounded), return_counts=True)
    return {v: n / rounded.size for v, n in zip(values, counts, strict=True) if n > 40}


@pytest.mark.parametrize(
    ("coordinate", "x", "expected"),
    [
        (BIT, 0.3, {0: 0.7, 1: 0.3}),
        (BIT, 7.0, {1: 1}),
        (BIT, -0.4, {0: 1}),
        (Range(-4, 4, step=2), -0.5, {-2: 0.25, 0: 0.75}),
        (Range(1, 4, step=1, log=True), np.log(2) / 2, {1: 0.5, 2: 0.5}),
    ],
)
def test_a_part_of_a_step_is_made_in_proportion(coordinate, x, expected):
    assert shares(coordinate, x) == pytest.approx(expected, abs=0.025)


@pytest.mark.parametrize("end", [0, 3])
def test_one_coordinate_in_a_point_mutates_even_at_an_end(end):
    space, x = Space.of([Range(0, 3, step=1)] * 10), np.full((2000, 10), float(end))
    steps = abs(round_at_random(space, np.random.default_rng(0), x) - x)
    assert steps.max() == 1 and steps.sum(axis=1).mean() == pytest.approx(1, abs=0.1)


@seeds
@pytest.mark.parametrize("top", [1, 3])
@pytest.mark.parametrize("algorithm", SEVEN)
def test_each_swarm_beats_random_search(algorithm, top, seed):
    rng = np.random.default_rng([seed, 1])
    target = rng.integers(top + 1, size=30)

    def distance(x):
        return abs(x - target).sum(axis=1)

    how = {"preset": "paper", "vectorized": True, "synchronous": True, "seed": seed}
    ours = minimize(
        distance, [(0, top)] * 30, integrality=True, algorithm=algorithm, budget=2500, **how
    )
    assert ours.fun < distance(rng.integers(top + 1, size=(2500, 30))).min()


def test_a_bit_moves_among_real_coordinates():
    how = {"algorithm": "PSO-G", "preset": "paper", "budget": 300, "seed": 0}
    result = minimize(
        lambda x: x[:2] @ x[:2] - x[2], [(-1, 1), (-1, 1), BIT], init=[[0.5, 0.5, 0]] * 5, **how
    )
    assert result.x[2] == 1


def test_only_mostly_short_spaces_get_a_size_that_fits_the_budget():
    def size(bounds, **given):
        return len(Swarm(bounds, algorithm="PSO-G", preset="paper", budget=225, **given).particles)

    assert size([BIT] * 6 + [(0, 1)] * 4) == 10
    assert size([BIT] * 5 + [(0, 1)] * 5) == size([Range(0, 10, step=1)] * 10) == 30
    assert size([BIT] * 10, size=25) == 25


@pytest.mark.parametrize("algorithm", ["PSO-G", "TAD-PSO"])
def test_a_swarm_that_was_saved_with_the_papers_size_keeps_its_particles(algorithm):
    how = {"algorithm": algorithm, "preset": "paper", "budget": 225, "seed": 0}
    swarm = Swarm([BIT] * 10, size=30, **how)
    swarm.tell(batch := swarm.ask(60), batch.x.sum(axis=1))
    saved = swarm.__getstate__() | {"format": 4}
    saved["lasting"]["options"]["settings"] = {}  # as when 30 was the preset's own choice
    loaded = Swarm.__new__(Swarm)
    loaded.__setstate__(saved)
    assert np.array_equal(loaded.ask(60).x, swarm.ask(60).x)
