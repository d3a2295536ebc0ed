"""What can be read two ways, results that are true of their point and moment, and scales."""

import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.optimize

from tadpso_adapters import Swarm, minimize, scipy_method
from tadpso_adapters.direct import books, objective
from tests.common import bowl
from tests.direct.test_minimize import Recorder

BOX = [(-5, 5)] * 2


@pytest.mark.parametrize(
    "bounds",
    [
        (np.array([-5, -5]), np.array([5, 5])),
        (np.array([-5, 0]), np.array([5, 10])),
        ([0, 1], [10, 20]),
        ((-5, -5), (5, 5)),
        [[0, 0], [1, 2]],
        np.array([[-5, -5], [5, 5]]),
        (np.zeros(3), np.ones(3)),
        ([0], [1]),
    ],
)
@pytest.mark.parametrize("entrance", [Swarm, lambda bounds: minimize(bowl, bounds)])
def test_lows_and_highs_are_refused(bounds, entrance):
    with pytest.raises(ValueError, match=r"zip\(lows, highs\)"):
        entrance(bounds)


@pytest.mark.parametrize(
    "bounds",
    [
        [(1, 1), (2, 2)],
        ((0, 1), (10, 20)),
        [[0, 1], [10, 20]],
        np.array([[0, 1], [10, 20]]),
        ([-5, 5], [-5, 5]),
    ],
)
def test_pairs_are_pairs(bounds):
    low, high = np.transpose(bounds)
    x = minimize(bowl, bounds, budget=2).x
    assert (low <= x).all() and (x <= high).all()


@pytest.mark.parametrize("threads", [False, True])
@pytest.mark.parametrize(
    ("func", "objectives"), [(scipy.optimize.rosen, 1), (lambda x: x.T[[0, 1, 1]], 3)]
)
def test_a_square_batch_hides_no_wrong_layout(func, objectives, threads):
    how = {"vectorized": True, "batch_size": 3, "budget": 9, "objectives": objectives}
    with ThreadPoolExecutor(1) as pool, pytest.raises(ValueError, match="transposed"):
        minimize(func, [(-5, 5)] * 3, workers=pool if threads else 1, **how)


def test_two_objectives_in_pairs_are_read_rightly_in_either_layout():
    how = {"vectorized": True, "batch_size": 2, "budget": 8, "objectives": 2, "seed": 0}
    result = minimize(lambda x: [x[:, 0], 9 - x[:, 0]], BOX, **how)
    assert result.fun[:, 0].tolist() == result.x[:, 0].tolist()


@pytest.mark.parametrize("how", [{"budget": 40}, {"preset": "paper", "budget": 600}])
def test_under_noise_fun_is_the_mean_at_x(how):
    errors = []
    for seed in range(3):
        rng = np.random.default_rng(seed)
        result = minimize(lambda x, r=rng: bowl(x) + r.normal(), BOX, noisy=True, seed=seed, **how)
        errors.append(result.fun - bowl(result.x))
    assert abs(np.mean(errors)) < 1  # the luckiest draw is 2 to 3 below


def test_a_lucky_draw_reaches_no_target():
    rng = np.random.default_rng(0)
    how = {"noisy": True, "algorithm": "PSO-G", "budget": 60, "seed": 0}
    result = minimize(lambda x: rng.normal(), BOX, target=-1.5, init=[[0, 0]] * 30, **how)
    assert result.history[-1, 1] < -1.5 and result.nfev == 60
    assert "target" in minimize(lambda x: rng.normal(), BOX, target=2, **how).message


@pytest.mark.parametrize("keep", [lambda result: result, lambda result: result.swarm])
def test_what_a_callback_keeps_does_not_change(keep):
    kept, seen = [], []

    def callback(result):
        kept.append(keep(result))
        seen.append((result.swarm.nfev, result.swarm.particles.x.tolist()))

    how = {"algorithm": "PSO-G", "budget": 30, "seed": 0}
    assert minimize(bowl, BOX, callback=callback, **how) == minimize(bowl, BOX, **how)
    swarms = [getattr(each, "swarm", each) for each in kept]
    assert [(swarm.nfev, swarm.particles.x.tolist()) for swarm in swarms] == seen


def test_on_no_evidence_the_answer_is_the_start():
    another_has_ended = threading.Event()

    def flat(x):
        return another_has_ended.wait(30) if x.tolist() == [1, 2] else 1.0

    how = {"x0": [1, 2], "budget": 6, "callback": lambda _: another_has_ended.set()}
    with ThreadPoolExecutor(2) as pool:
        assert minimize(flat, BOX, workers=pool, **how).x.tolist() == [1, 2]
    assert minimize(lambda x: np.nan, BOX, **how).x.tolist() == [1, 2]
    with pytest.raises(KeyboardInterrupt) as stop:
        minimize(Recorder(0, KeyboardInterrupt), BOX, **how)
    assert stop.value.result.x.tolist() == [1, 2] and not stop.value.result.success


@pytest.mark.parametrize("how", [{"bounds": [(1e-8, None)]}, {"bounds": None, "x0": [-1e-9]}])
def test_a_tiny_bound_or_start_sets_no_scale(how):
    assert minimize(bowl, budget=20, seed=0, **how).fun < 0.1


def test_sigma_sets_the_scale_of_an_open_coordinate():
    func = Recorder()
    minimize(func, None, x0=[1e-6], sigma=1e-6, budget=5, seed=0)
    assert np.abs(func.points).max() < 1e-4


def test_the_papers_preset_has_the_papers_budget():
    how = {"algorithm": "PSO-G", "preset": "paper", "vectorized": True, "size": 5000}
    assert minimize(bowl, [(-5, 5)] * 10, **how).nfev == 50_000


@pytest.mark.parametrize("budget", [None, np.inf, 1e9])
@pytest.mark.parametrize(("seconds", "has_model"), [(1.0, True), (2**-13, False)])
def test_under_a_time_limit_the_model_is_for_slow_functions(
    monkeypatch, budget, seconds, has_model
):
    def func(x):
        clock.now += seconds
        return bowl(x)

    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now, perf_counter=lambda: clock.now)
    monkeypatch.setattr(books, "time", clock)
    monkeypatch.setattr(objective, "time", clock)
    result = minimize(func, BOX, budget=budget, timeout=12 * seconds, seed=0)
    assert (result.nfev, result.message) == (12, "the time is up")
    assert (result.swarm.ask().tag["role"] in ("local", "global")) == has_model


def test_a_timeout_that_is_far_off_changes_nothing():
    how = {"budget": 15, "seed": 0}
    assert minimize(bowl, BOX, timeout=3600, **how) == minimize(bowl, BOX, **how)


def test_max_time_is_pointed_to_timeout():
    with pytest.raises(TypeError, match="use timeout"):
        minimize(bowl, BOX, max_time=5)
    with pytest.raises(TypeError, match="use timeout"):
        scipy.optimize.minimize(bowl, [0], method=scipy_method, options={"max_time": 5})


@pytest.mark.parametrize("name", ["x0", "init", "bounds", "integrality", "sigma"])
def test_endless_nesting_is_refused(name):
    nested = [0.0]
    for _ in range(100_000):
        nested = [nested]
    with pytest.raises((TypeError, ValueError), match=name):
        minimize(**{"func": bowl, "bounds": BOX, name: nested})
