"""Programs that ran on release 0b5324f. If one fails, mend the package, and leave the program."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import nevergrad as ng
import numpy as np
import optuna
import pytest
import scipy.optimize as so

from tadpso_adapters import Front, Swarm, TADPSOSampler, minimize, scipy_method
from tadpso_adapters.nevergrad import TADPSO, ConfiguredSwarm

BOX = [(-3, 3)] * 2


def distance(x, centre=0.7):
    return np.square(x - centre).sum(axis=-1)


def both(x):
    return [distance(x), distance(x, -1)]


def test_scipys_words():
    limits = [so.LinearConstraint([1, 1], lb=2), {"type": "ineq", "fun": lambda x: 9 - x[0]}]
    result = minimize(
        distance,
        [(0, None), (-3, 3)],
        args=(1,),
        constraints=limits,
        integrality=[0, 1],
        x0=[[3, 2], [2, 1]],
        rng=np.random.RandomState(0),
        budget=12,
        timeout=600,
    )
    assert (result["nfev"], result.feasible, result.violation, result.front) == (12, True, 0, None)
    assert result.history[:2].tolist() == [[1, 5], [2, 1]]
    assert dict(pickle.loads(pickle.dumps(result)))["fun"] == distance(result.x, 1)


@pytest.mark.parametrize("given", [[1, 2], None, np.ones(2)])
def test_args_that_are_no_tuple_arrive_as_one(given):
    assert (
        minimize(lambda x, data=0, more=0: float(data is given), BOX, args=given, budget=1).fun == 1
    )


def test_a_target_on_workers():
    with ThreadPoolExecutor(2) as pool:
        result = minimize(distance, BOX, workers=pool, parallel=2, target=99)
    assert result.message == "the target is reached"


def test_a_front_and_noise():
    result = minimize(both, BOX, objectives=2, budget=12, seed=0)
    assert isinstance(result.front, Front)
    points, values = result.front
    np.testing.assert_array_equal(values, [both(x) for x in points])
    assert minimize(distance, BOX, noisy=True, budget=12).swarm.recommend().shape == (2,)


def test_a_method_of_scipy():
    seen, options = [], {"budget": 12, "seed": 0}
    result = so.minimize(
        distance, [9, 0], bounds=BOX, method=scipy_method, callback=seen.append, options=options
    )
    assert (result.nfev, result.nit, result.status, result.maxcv) == (12, 12, 0, 0)
    assert seen[0].tolist() == [3, 0]


def test_steered_asks_and_partial_results():
    swarm = Swarm(BOX, x0=[1, 1], sigma=0.5, parallel=2, seed=0, leaps=False, scout_trials=0)
    pinned, allowed = swarm.ask(fixed=[2, np.nan]), swarm.ask(constraint=lambda x: x[0] + 1)
    assert (pinned.x[0], allowed.x[0] <= -1) == (2, True)
    swarm.tell(pinned, 3.0, curve={1: 4.0, 2: 3.0})
    swarm.tell(allowed, 0.0, stopped_at=1, curve={1: 0.0})
    swarm.discard(swarm.ask())
    assert [swarm.avoid([0.1, 0.2]), swarm.is_untried([0.1, 0.2])] == [True, False]
    swarm.reshape([*BOX, (0, 1)], [0, 1, None])
    assert (swarm.dimension, swarm.best_value, len(swarm.ask().x)) == (3, 3, 3)


def test_asking_for_what_a_swarm_lacks():
    with pytest.raises(ValueError, match="front"):
        _ = Swarm(BOX, objectives=2).best_x


def test_an_optuna_study_with_constraints_and_noise():
    sampler = TADPSOSampler(seed=0, noisy=True, constraints_func=lambda t: [t.params["x"] - 0.9])
    study = optuna.create_study(sampler=sampler)
    study.optimize(lambda trial: trial.suggest_float("x", 0, 1), 10)
    assert set(sampler.recommend(study)) == {"x"}


def test_nevergrad_with_two_objectives_or_noise():
    optimizer = TADPSO(ng.p.Array(shape=(2,), lower=-3, upper=3), budget=12)
    optimizer.minimize(both)
    assert all(list(member.losses) == both(member.value) for member in optimizer.pareto_front())
    assert ConfiguredSwarm(noisy=True)(2, budget=12).minimize(distance).value.shape == (2,)
