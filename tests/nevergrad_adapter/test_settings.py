"""What Nevergrad says about a problem reaches the swarm: start, noise, constraints, losses."""

import pickle

import nevergrad as ng
import numpy as np
import pytest

from tadpso_adapters.nevergrad import TADPSO, ConfiguredSwarm
from tests.common import bowl, seeds


def seeded(parameter, seed, budget, workers=1):
    parameter.random_state = np.random.RandomState(seed)
    return TADPSO(parameter, budget, workers)


def test_a_configuration_rebuilds_its_optimizer():
    for configured in TADPSO, ConfiguredSwarm(algorithm="PSO-L", size=8):
        assert ConfiguredSwarm(**configured._config) == configured


@pytest.mark.parametrize(
    ("parameter", "start", "near"),
    [
        (ng.p.Array(init=np.full(3, 4.0)).set_mutation(sigma=0.02).set_bounds(-5, 5), 4, 0.1),
        (ng.p.Log(init=1e-2, exponent=1.1, lower=1e-8, upper=1), 1e-2, 3e-3),
    ],
)
def test_the_initial_value_and_sigma_place_the_first_points(parameter, start, near):
    optimizer = seeded(parameter.copy(), 0, 100, 7)
    assert np.abs(np.array([optimizer.ask().value for _ in range(7)]) - start).max() < near


@seeds
def test_declared_noise(seed):
    parameter, rng = ng.p.Array(shape=(3,)), np.random.default_rng(seed)
    parameter.function.deterministic = False
    best = seeded(parameter, seed, 500).minimize(lambda x: float(bowl(x) + 2 * rng.normal()))
    assert bowl(best.value) < 2.5  # the initial value has 5.07
    assert abs(best.loss - bowl(best.value)) < 2  # the luckiest loss is about 5 too low


@seeds
def test_a_true_or_false_constraint_from_an_infeasible_start(seed):
    parameter = ng.p.Array(init=np.array([0.5, 0.4, 0.6, 0.45]), lower=0, upper=1)
    parameter.register_cheap_constraint(lambda x: bool(np.diff(x).min() >= 0))

    def loss(x):
        assert np.diff(x).min() >= 0
        return float(np.abs(x - [0.1, 0.3, 0.5, 0.9]).sum())

    assert seeded(parameter, seed, 100).minimize(loss).loss < 0.1


@seeds
def test_the_pareto_front(seed):
    optimizer = seeded(ng.p.Array(shape=(3,)), seed, 80, 4)
    waiting = [optimizer.ask() for _ in range(3)]
    for count in range(80):
        candidate = waiting.pop(0)
        waiting.append(optimizer.ask())
        x = candidate.value
        optimizer.tell(candidate, [bowl(x), bowl(x + 2)], constraint_violation=[x[0] - 1])
        if count == 40:
            optimizer, waiting = pickle.loads(pickle.dumps((optimizer, waiting)))
    front = np.array([member.value for member in optimizer.pareto_front()])
    assert len(front) > 10
    assert front[:, 0].max() <= 1
    assert np.median(front.std(axis=1)) < 0.25
    for subset in "random", "hypervolume", "loss-covering":
        assert len(optimizer.pareto_front(4, subset)) == 4
