"""Each term of the acquisition function steers the next points, and one that fails says so."""

import numpy as np
import pytest

from tadpso_adapters import Categorical, Swarm
from tadpso_adapters.core.surrogate import bad_results, feasibility
from tests.common import drive, seeds

BOX = [(0, 1)] * 2


def informed(seed, value, count=30, bounds=BOX, **more):
    swarm = Swarm(bounds, seed=seed)
    for x in swarm.snap(np.random.default_rng(seed).random((count, 2))):
        swarm.tell_unasked(x, value(x), **{name: func(x) for name, func in more.items()})
    return swarm


def next_points(swarm, count=9):
    """Each as if it were the only one."""
    points = []
    for key in range(count):
        candidate = swarm.ask(key=key)
        swarm.discard(candidate)
        points.append(candidate.x)
    return np.array(points)


@seeds
def test_expected_improvement_goes_to_the_bottom_of_a_bowl(seed):
    points = next_points(informed(seed, lambda x: ((x - 0.35) ** 2).sum()), count=20)
    distances = np.linalg.norm(points - 0.35, axis=1)
    assert distances.min() < 0.01  # by local search: global search keeps away from tried points


@seeds
def test_the_chance_of_success_holds_it_back_from_failures(seed):
    swarm = informed(seed, lambda x: np.nan if x[0] > 0.5 else -x[0] + (x[1] - 0.5) ** 2, 60)
    assert 0.4 < np.median(next_points(swarm)[:, 0]) < 0.56


@seeds
def test_the_chance_of_feasibility_holds_it_at_a_constraint(seed):
    swarm = informed(seed, lambda x: -x[0] + (x[1] - 0.5) ** 2, constraints=lambda x: [x[0] - 0.5])
    assert np.median(next_points(swarm)[:, 0]) == pytest.approx(0.5, abs=0.02)


@seeds
def test_the_cost_decides_where_the_value_does_not(seed):
    def value(x):
        return np.sin(9 * x[0])

    costs = (lambda x: 1e4 ** x[1]), (lambda x: 1e4 ** (1 - x[1]))
    low, high = (next_points(informed(seed, value, 10, cost=c))[:, 1].mean() for c in costs)
    assert low < high - 0.1


def test_a_plateau_is_what_many_share_far_from_the_best():
    values = np.array([0.1, 0.1, 0.1, 0.12, 0.15, 0.17, 0.2, 0.2, 0.2, 0.4, np.nan])
    assert bad_results.on_plateau(values).nonzero()[0].tolist() == [6, 7, 8, 9]


def test_the_incumbent_drifts_across_a_plateau():
    swarm = informed(0, lambda x: float(x[0] > 0.5))
    swarm.tell_unasked([0.123, 0.456], 0.0)
    assert swarm._engine.strategy.shared.best_x.tolist() == [0.123, 0.456]


@seeds
def test_numeric_choices_have_an_order(seed):
    sizes = np.random.default_rng(seed).permutation(2.0 ** np.arange(40))
    swarm = Swarm([Categorical(40, values=sizes)], seed=seed)
    drive(swarm, lambda x: (np.log2(sizes[int(x[0])]) - 29) ** 2, 11)
    assert swarm.best_value == 0
    assert Categorical.of([False, True, 2]).values is None


def test_a_term_that_fails_is_logged_once_and_the_others_stay(monkeypatch, caplog):
    def singular(window):
        raise np.linalg.LinAlgError("singular")

    monkeypatch.setattr(feasibility, "success_term", singular)
    points = next_points(informed(0, lambda x: ((x - 0.35) ** 2).sum()))
    assert [record.args[0] for record in caplog.records] == ["failures"]
    assert np.median(np.linalg.norm(points - 0.35, axis=1)) < 0.02
