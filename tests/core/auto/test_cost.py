"""Costs in the acquisition function."""

import pickle

import numpy as np
import pytest

from tadpso_adapters import TADPSO
from tadpso_adapters.core.surrogate.cost import cost_term
from tests.common import seeds

BOX = [(0, 1)] * 3


def price(x):
    return 100 ** x[..., 0]


def run(swarm, count, cost, best_size=None):
    points = []
    for _ in range(count):
        points.append(x := (candidate := swarm.ask()).x)
        value = np.abs(x[1:] - 0.3).sum() + (0 if best_size is None else abs(x[0] - best_size))
        swarm.tell(candidate, [value, 1 - x[1]][: swarm.objectives], cost=cost(x))
    return np.array(points)


@pytest.mark.parametrize("objectives", [1, 2])
def test_cheap_trials_come_first(objectives):
    def spent(cost):
        swarms = (TADPSO(BOX, seed=seed, objectives=objectives) for seed in range(7))
        # Now and then a run takes the size for important, and spends five times as much.
        return np.median([price(run(swarm, 20, cost)).sum() for swarm in swarms])

    assert spent(price) < 0.6 * spent(lambda x: None)


@seeds
def test_a_costly_optimum_is_still_reached(seed):
    swarm = TADPSO(BOX, seed=seed)
    run(swarm, 60, price, best_size=0.95)
    assert swarm.best_value < 0.1


def test_units_do_not_matter():
    first, second = (run(TADPSO(BOX, seed=0), 12, lambda x, u=u: u * price(x)) for u in (1, 1e-9))
    assert first == pytest.approx(second)


@pytest.mark.parametrize("unknown", [0, -1, np.nan, np.inf])
def test_an_unknown_cost_is_no_cost(unknown):
    first, second = (run(TADPSO(BOX, seed=0), 10, lambda x, c=c: c) for c in (unknown, None))
    assert np.array_equal(first, second)


def test_a_cost_that_is_no_number_changes_nothing():
    swarm = TADPSO(BOX)
    candidate = swarm.ask()
    with pytest.raises(TypeError, match="cost"):
        swarm.tell(candidate, 1, cost="slow")
    swarm.tell(candidate, 1, cost=2)
    assert swarm.nfev == 1


def test_an_early_stop_does_not_make_a_place_look_cheap():
    def preference(**how):
        swarm = TADPSO(BOX)
        for x in np.random.default_rng(0).random((40, 3)):
            given = how | {"cost": 0.01} if x[0] > 0.6 else {"cost": price(x)}
            swarm.tell_unasked(x, x[1], **given)
        x = np.array([[0.1, 0.5, 0.5], [0.9, 0.5, 0.5]])
        window = swarm._engine.strategy.shared.model.global_window(x[0])
        return cost_term(window)[0](window.features(x), x)

    assert preference(stopped_at=1).argmax() == 0
    assert preference().argmax() == 1


def test_earlier_costs_make_the_first_points_cheaper():
    def spent(seed, has_costs):
        x = np.random.default_rng(seed).random((60, 3))
        study = x, np.abs(x[:, 1:] - 0.3).sum(axis=1), price(x) if has_costs else None
        return price(run(TADPSO(BOX, seed=seed, earlier=[study]), 2, lambda x: None)).sum()

    assert sum(spent(seed, True) for seed in range(6)) < 0.6 * sum(
        spent(s, False) for s in range(6)
    )


def test_costs_survive_saving():
    swarm = TADPSO(BOX, seed=0)
    run(swarm, 8, price)
    assert np.array_equal(run(pickle.loads(pickle.dumps(swarm)), 4, price), run(swarm, 4, price))


def test_with_costs_a_huge_budget_only_means_until_stopped():
    planned, open_ended = (run(TADPSO(BOX, seed=0, budget=b), 12, price) for b in (10**9, None))
    assert np.array_equal(planned, open_ended)


def test_without_costs_a_huge_budget_turns_the_model_off():
    swarms = TADPSO(BOX, seed=0, budget=10**9), TADPSO(BOX, seed=0, model_trials=0)
    assert np.array_equal(*(run(swarm, 12, lambda x: None) for swarm in swarms))
