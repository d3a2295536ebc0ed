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
    if "batch_size" in mode:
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
    assert minimize(bowl, BOX, workers=2, **options).fun == expected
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
        ({"func": lambda x: 0, "workers": 2}, "picklable"),
        ({"workers": 0}, "workers"),
        ({"batch_size": 0}, "batch_size"),
        ({"budget": None}, "budget"),
        ({"callback": 1}, "callback"),
        ({"x0": [9, 0, 0]}, "x0"),
        ({"x0": [np.nan, 0, 0]}, "x0"),
        ({"x0": [0]}, "x0"),
        ({"x0": [0.5], "bounds": [Range(0, 3, step=1)]}, "x0.*steps"),
    ],
)
def test_bad_arguments_are_named(options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        minimize(**{"func": bowl, "bounds": BOX, **options})
