import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tadpso_adapters import Range, minimize
from tests.common import VARIANTS, bowl, small

BOX = [(-5, 5)] * 3


class Recorder:
    def __init__(self, fail_at=None, error=RuntimeError):
        self.batches, self.fail_at, self.error = [], fail_at, error

    def __call__(self, x):
        if len(self.batches) == self.fail_at:
            raise self.error
        self.batches.append(np.atleast_2d(x).copy())
        value = bowl(x)
        x[...] = 99  # an objective may scribble on its argument
        return value

    @property
    def points(self):
        return np.concatenate(self.batches)


@pytest.mark.parametrize("budget", [1, 3, 1.5e2])
@pytest.mark.parametrize("mode", [{}, {"vectorized": True}, {"vectorized": True, "batch_size": 7}])
@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_it_spends_the_budget_exactly_inside_the_box(algorithm, preset, mode, budget):
    func = Recorder()
    result = minimize(func, BOX, budget=budget, seed=0, **small(algorithm, preset), **mode)
    assert result.nfev == len(func.points) == budget
    assert np.abs(func.points).max() <= 5
    assert result.fun == bowl(result.x) == bowl(func.points).min()
    assert result.success
    assert "budget" in result.message
    if "batch_size" in mode and budget > 7:
        assert {len(batch) for batch in func.batches[:-1]} <= {7}


@pytest.mark.parametrize("preset", ["paper", "auto"])
def test_vectorizing_does_not_change_the_search(preset):
    options = {"budget": 300, "seed": 0, **small("TAD-PSO", preset)}
    assert minimize(bowl, BOX, **options).fun == minimize(bowl, BOX, vectorized=True, **options).fun


def test_x0_is_evaluated_first_and_counted():
    func = Recorder()
    result = minimize(func, BOX, budget=10, x0=[1.3] * 3)
    assert func.points[0].tolist() == result.x.tolist() == [1.3] * 3
    assert len(func.points) == 10


def test_a_callback_can_stop_the_run():
    result = minimize(bowl, BOX, budget=500, seed=0, callback=lambda now: now.fun < 0.1)
    assert result.fun < 0.1
    assert result.nfev < 500
    assert "callback" in result.message


@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt, StopIteration])
@pytest.mark.parametrize("threads", [False, True])
def test_the_best_point_survives_an_exception_in_mid_batch(error, threads):
    func = Recorder(fail_at=5, error=error)
    with ThreadPoolExecutor(1) as pool, pytest.raises(error) as caught:
        minimize(func, BOX, preset="paper", batch_size=9, workers=pool if threads else 1)
    assert caught.value.result.fun == bowl(func.points).min()
    assert error.__name__ in caught.value.result.message


@pytest.mark.parametrize("vectorized", [False, True])
def test_workers_give_the_same_result_as_batches(vectorized):
    options = {"budget": 31, "seed": 0, "vectorized": vectorized, "batch_size": 4}
    expected = minimize(bowl, BOX, **options).fun
    assert (
        vectorized
        or minimize(lambda x: np.sum((x - 1.3) ** 2), BOX, workers=2, **options).fun == expected
    )
    with ThreadPoolExecutor(3) as pool:
        assert minimize(bowl, BOX, workers=pool, **options).fun == expected


def test_a_run_of_failures_says_so():
    result = minimize(lambda x: np.nan, BOX, budget=20)
    assert not result.success
    assert "NaN" in result.message


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"func": 3}, "func"),
        ({"func": lambda x: None}, "result of func"),
        ({"func": lambda x: x}, "result of func"),
        ({"func": np.sum, "vectorized": True}, "result of func"),
        ({"func": lambda x, _: 0, "args": (threading.Lock(),), "workers": 2}, "picklable"),
        ({"catch": "RuntimeError"}, "catch must be"),
        ({"call_timeout": 0}, "call_timeout"),
        ({"call_timeout": 1, "workers": ThreadPoolExecutor(1)}, "cannot be ended"),
        ({"checkpoint": True}, "checkpoint must be"),
        ({"checkpoint": "."}, "not a file"),
        ({"workers": 0}, "workers"),
        ({"batch_size": 0}, "batch_size"),
        ({"budget": None}, "budget"),
        ({"callback": 1}, "callback"),
        ({"x0": [9, 0, 0]}, "x0"),
        ({"x0": [np.nan, 0, 0]}, "x0"),
        ({"x0": [0]}, "x0"),
        ({"x0": [0.5], "bounds": [Range(0, 3, step=1)]}, "x0.*steps"),
        ({"func": lambda x: [1, 2, 3], "objectives": 2}, "each of 2 objectives"),
        ({"objectives": 2, "target": 0}, "target"),
        ({"target": "low"}, "target"),
        ({"timeout": -1}, "timeout"),
        ({"seed": 1, "rng": 1}, "seed or rng"),
        ({"workers": map}, "executor"),
        ({"integrality": [True, False]}, "integrality"),
        ({"integrality": True, "bounds": [(0.2, 0.8)]}, "no integer"),
        ({"constraints": bowl}, r"constraints\[0\] must be"),
        ({"constraints": {"type": "less", "fun": bowl}}, "'ineq' or 'eq'"),
        ({"maxiter": 5}, "maxiter.*budget"),
        ({"popsize": 5, "disp": True}, "use size.*use progress"),
        ({"tol": 1e-6}, "tol.*target"),
    ],
)
def test_bad_arguments_are_named(options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        minimize(**{"func": bowl, "bounds": BOX, **options})


@pytest.mark.parametrize("vectorized", [False, True])
def test_the_history_has_each_new_best_value(vectorized):
    func = Recorder()
    result = minimize(func, BOX, budget=300, preset="paper", seed=0, vectorized=vectorized)
    best = np.minimum.accumulate(bowl(func.points))
    gains = np.flatnonzero(np.diff(best, prepend=np.inf))
    np.testing.assert_array_equal(result.history, np.column_stack([gains + 1, best[gains]]))


def test_the_history_stays_small_when_every_value_is_a_gain():
    falling = iter(-np.arange(1e5))
    options = {"algorithm": "PSO-G", "preset": "paper", "size": 1000, "vectorized": True}
    result = minimize(lambda x: [next(falling) for _ in x], BOX, budget=1e5, **options)
    assert len(result.history) < 6000
    assert result.history[-1].tolist() == [1e5, result.fun]


def test_a_result_is_read_by_key_and_pickles():
    result = minimize(bowl, BOX, budget=5)
    assert dict(pickle.loads(pickle.dumps(result)))["fun"] == result["fun"] == result.fun
    assert "jac" not in result
    del vars(result)["history"], vars(result)["violation"]  # as in format 1
    old = pickle.loads(pickle.dumps(result))
    assert (old["history"].shape, old["feasible"], old["front"]) == ((0, 2), True, None)


@pytest.mark.parametrize(
    ("func", "objectives"), [(bowl, 1), (lambda x: np.nan, 1), (lambda x: x[:2], 2)]
)
def test_results_compare_by_their_outcome(func, objectives):
    a, b, c = (minimize(func, BOX, budget=n, seed=0, objectives=objectives) for n in (8, 8, 1))
    assert [c, None, dict(a), a].index(b) == 3
    assert a != c
    assert a.front == b.front
    assert (a.front != c.front) == (objectives > 1)


def test_a_target_stops_in_mid_batch():
    func = Recorder()
    result = minimize(func, BOX, preset="paper", seed=0, target=3, batch_size=100)
    assert np.flatnonzero(bowl(func.points) <= 3).tolist() == [result.nfev - 1]
    assert result.fun <= 3
    assert "target" in result.message


def test_a_timeout_stops_in_mid_batch():
    result = minimize(lambda x: time.sleep(0.02) or 0, BOX, batch_size=100, timeout=0.05)
    assert 1 <= result.nfev <= 3
    assert "time" in result.message


@pytest.mark.parametrize("mode", [{}, {"vectorized": True, "batch_size": 2}])
def test_several_objectives_give_a_front(mode):
    def func(x):
        return np.stack([bowl(x), bowl(-x)], axis=-1)

    result = minimize(func, BOX, objectives=2, budget=40, seed=0, **mode)
    assert len(result.x) > 1
    np.testing.assert_array_equal(result.front.values, func(result.x))
    assert (np.diff(result.fun, axis=0) * [1, -1] > 0).all()


def test_a_noisy_run_returns_the_point_believed_best():
    noise = np.random.default_rng(0)
    result = minimize(lambda x: bowl(x) + noise.normal(), BOX, noisy=True, budget=40, seed=0)
    np.testing.assert_array_equal(result.x, result.swarm.recommend())


def test_it_needs_neither_scipy_nor_tqdm_nor_loky():
    script = """
import sys
sys.modules["scipy"] = sys.modules["tqdm"] = sys.modules["loky"] = None
from tadpso_adapters import minimize
limit = {"type": "ineq", "fun": lambda x: x[0] - 0.5}
assert minimize(sum, [(0, None)], budget=9, constraints=limit, progress=True).fun >= 0.5
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert b"pip install tqdm" in done.stderr


def test_the_progress_bar_counts_evaluations(capsys):
    minimize(bowl, BOX, budget=12, progress=True)
    assert "12/12" in capsys.readouterr().err
