"""The paper's rules themselves."""

import numpy as np
import pytest

from tadpso_adapters import CLPSO, HPSOTVAC, OLPSO, PSO, TADPSO, minimize
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.engine import presets
from tadpso_adapters.core.paper.clpso import learning_probabilities
from tadpso_adapters.core.paper.orthogonal import OrthogonalArray
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.suite import make_function
from tests.common import bowl, drive, seeds

BOX = [(-5, 5)] * 5


def whole(array):
    return array.rows(np.arange(array.size))


def test_the_papers_printed_array():
    printed = ["00000", "00011", "01100", "01111", "10101", "10110", "11001", "11010"]
    assert ["".join(str(int(v)) for v in row) for row in whole(OrthogonalArray(5))] == printed


@pytest.mark.parametrize("dimension", [*range(1, 34), 63, 64, 100, 600])
def test_the_array_is_balanced(dimension):
    signs = 2.0 * whole(OrthogonalArray(dimension)) - 1
    assert len(signs) == 2 ** int(np.ceil(np.log2(dimension + 1)))
    assert not signs.sum(axis=0).any()
    assert np.array_equal(signs.T @ signs, len(signs) * np.eye(dimension))


@pytest.mark.parametrize("dimension", [1, 5, 30, 600])
def test_factor_analysis_finds_the_best_mixture_of_a_separable_function(dimension):
    array = OrthogonalArray(dimension)
    a, b = np.random.default_rng(0).normal(size=(2, dimension))
    values = bowl(np.where(whole(array), b, a))
    assert np.array_equal(array.best_levels(values[None])[0], abs(b - 1.3) < abs(a - 1.3))


def test_a_failed_row_counts_against_its_levels():
    values = np.array([1.0, 1, 1, np.nan])
    merits = ranking.merits(ranking.make_scores(values))
    assert OrthogonalArray(2).best_levels(merits[None]).tolist() == [[False, False]]


def test_the_order_of_outcomes():
    def score(value, violation=0.0, stopped_at=None):
        return ranking.make_scores(np.array([value]), np.array([violation]), stopped_at)[0]

    best_first = [
        *(score(-np.inf), score(1.0, -5), score(1e308)),
        *(score(9.0, stopped_at=7), score(-9.0, stopped_at=0), score(-8.0, stopped_at=0)),
        *(score(5.0, 1e-300), score(3.0, 1), score(4.0, 1), score(-5.0, 2), score(np.nan)),
    ]
    assert ranking.ranks(np.array(best_first)).tolist() == list(range(11))
    assert score(np.inf) == score(np.nan) == score(0.0, np.nan)


@pytest.mark.parametrize(
    ("dimension", "size", "main", "auxiliary", "budget"),
    [(10, 30, 37, 13, 5e4), (30, 40, 75, 25, 2e5), (100, 50, 120, 40, 5e5)],
)
def test_the_papers_sizes(dimension, size, main, auxiliary, budget):
    space = Space.of([(0, 1)] * dimension)
    assert presets.choose("CLPSO", "paper", space, None, {})[1].size == size
    dual = presets.choose("TAD-PSO", "paper", space, None, {})[1]
    assert (dual.size, dual.auxiliary_size, dual.horizon) == (main, auxiliary, budget)


def test_learning_probabilities():
    assert learning_probabilities(3) == pytest.approx([0.05, 0.053012, 0.5], abs=1e-6)
    variant = CLPSO([(0, 1)] * 2000, preset="paper", size=3, seed=0)._engine.strategy
    rows = np.arange(3)
    learned = variant.draw_exemplars(np.random.default_rng(0), rows) != rows[:, None]
    assert learned.mean(axis=1) == pytest.approx([0.05, 0.053, 0.5], abs=0.04)


def test_a_clpso_exemplar_always_learns_from_another():
    variant = CLPSO([(0, 1)] * 2, preset="paper", size=50, seed=0)._engine.strategy
    rows = np.arange(50)
    assert (variant.draw_exemplars(np.random.default_rng(0), rows) != rows[:, None]).any(1).all()


def test_tournaments_are_between_two_different_others():
    swarm = PSO([(0, 1)] * 200, preset="paper", size=4, seed=0)
    swarm.tell(swarm.ask(4), [0, 1, 2, 3])
    rows = np.arange(4)
    winners = swarm._engine.strategy.particles.tournaments(np.random.default_rng(0), rows, rows)
    assert [set(row) for row in winners.tolist()] == [{1, 2}, {0, 2}, {0, 1}, {0, 1}]


def test_ring_neighbourhoods():
    swarm = PSO(BOX, topology="ring", preset="paper", size=6, seed=0)
    swarm.tell(swarm.ask(6), [3, 4, 5, 1, 6, 2])
    bests = swarm._engine.strategy.neighbourhoods.bests(None, np.arange(6))
    assert bests.tolist() == [5, 0, 3, 3, 3, 5]


def test_the_main_population_decays_linearly_and_worst_first():
    swarm = TADPSO(BOX, preset="paper", budget=1000, size=10, auxiliary_size=3, seed=0)
    particles = swarm._engine.strategy.particles
    for spent in range(1, 1101):
        before = particles.active.copy()
        drive(swarm, bowl, 1)
        assert abs(particles.active[:10].sum() - max(10 - spent / 100, 0)) <= 1
        for retired in np.flatnonzero(before & ~particles.active):
            assert particles.best_scores[retired] == particles.best_scores[:10][before[:10]].max()
    assert particles.active.tolist() == [False] * 10 + [True] * 3


def test_the_main_population_is_blind_to_the_auxiliary_one():
    def main_bests(auxiliary_bonus):
        swarm = TADPSO(BOX, preset="paper", size=6, auxiliary_size=3, seed=0)
        for key in range(600):
            candidate = swarm.ask(key=key)
            is_auxiliary = candidate.tag["data"].get("turn", 0) % 9 >= 6
            swarm.tell(candidate, bowl(candidate.x) - auxiliary_bonus * is_auxiliary)
        return swarm._engine.strategy.particles.best_x

    plain, lured = main_bests(0), main_bests(1000)
    assert np.array_equal(plain[:6], lured[:6])
    assert not np.array_equal(plain[6:], lured[6:])


def test_designs_are_asked_for_and_update_no_personal_best():
    swarm = OLPSO(BOX, preset="paper", size=3, seed=0)
    first = swarm.ask_ready()
    swarm.tell(first, [1, 2, 3])
    rows = swarm.ask_ready()
    assert len(rows) == 3 * 8
    assert np.array_equal(rows.x[8:16], np.where(whole(OrthogonalArray(5)), *first.x[:2]))
    swarm.tell(rows, -np.arange(24.0))
    predictions = swarm.ask_ready()
    swarm.tell(predictions, [9, 9, 9])  # worse than the last row, which is then the exemplar
    assert (swarm._engine.strategy.designs.levels == whole(OrthogonalArray(5))[7]).all()
    assert np.array_equal(swarm._engine.strategy.particles.best_x, first.x)
    assert swarm.best_value == -23


def test_an_exemplar_is_rebuilt_after_six_stalled_moves():
    swarm = OLPSO(BOX, preset="paper", size=2, seed=0)
    roles = []
    for key in range(40):
        candidate = swarm.ask(key=key)
        roles.append(candidate.tag["role"][0])
        swarm.tell(candidate, 1.0)
    assert "".join(roles).startswith("pp" + "rrrrrrrrp" * 2 + "m" * 11 + "r")


def test_hpso_moves_one_at_a_time_unless_asked_otherwise():
    swarm = HPSOTVAC(BOX, preset="paper", seed=0)
    drive(swarm, bowl, 50)
    assert len(swarm.ask_ready()) == 1
    assert len(swarm.ask(9)) == 9


@pytest.mark.parametrize(("factor", "parallel"), [("particle", True), ("coordinate", False)])
def test_the_random_factor(factor, parallel):
    options = {"size": 2, "inertia": 0, "acceleration": 0.01, "random_factor": factor}
    swarm = PSO(BOX, preset="paper", seed=0, **options)
    first = swarm.ask(2)
    swarm.tell(first, [0, 1])
    ratios = (swarm.ask(2).x[1] - first.x[1]) / (first.x[0] - first.x[1])
    assert np.allclose(ratios, ratios[0]) == parallel


@seeds
def test_the_paper_preset_solves_shifted_rastrigin(seed):
    function = make_function("f15", 5, seed=seed)
    options = {"budget": 25_000, "preset": "paper", "seed": seed, "vectorized": True}
    assert minimize(function, function.bounds, **options).fun < 1e-8
