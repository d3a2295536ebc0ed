"""``earlier`` and ``cost`` reach the swarm, from every way of evaluating."""

import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

from tadpso_adapters import minimize
from tadpso_adapters.direct import objective
from tests.common import bowl

BOX = [(-5, 5)] * 2
GRID = np.mgrid[-5:5:9j, -5:5:9j].reshape(2, -1).T


class Clock(threading.local):
    """Each thread's own, which only its evaluations advance."""

    now = 0.0

    def func(self, x):
        self.now += price(x).sum()
        return bowl(x)


def price(x):
    return 6 + x[..., 0]


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(objective, "time", SimpleNamespace(perf_counter=lambda: clock.now))
    return clock


def told(result):
    """The evaluated points that the swarm remembers, and their costs."""
    x, outcomes = result.swarm._engine.remembered()
    evaluated = np.isfinite(outcomes.values[:, 0])
    return x[evaluated], None if outcomes.costs is None else outcomes.costs[evaluated, 0]


@pytest.mark.parametrize("threads", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"batch_size": 3},
        {"vectorized": True, "batch_size": 1},
        {"x0": [[-4, 0], [1, 2], [3, 3]], "constraints": {"type": "ineq", "fun": lambda x: x[0]}},
    ],
)
def test_each_point_costs_the_time_of_its_own_call(clock, options, threads):
    with ThreadPoolExecutor(2) as pool:
        how = {"cost": "duration", "workers": pool if threads else 1, "seed": 0, **options}
        x, costs = told(minimize(clock.func, BOX, budget=6, **how))
    assert len(x) == 6
    assert costs == pytest.approx(price(x))


def test_the_points_of_a_vectorized_call_share_its_time(clock):
    how = {"vectorized": True, "batch_size": 4, "seed": 0}
    x, costs = told(minimize(clock.func, BOX, budget=4, cost="duration", **how))
    assert costs == pytest.approx([price(x).mean()] * 4)


def test_the_costs_of_a_batch_that_was_cut_short_are_kept(clock):
    calls = iter([clock.func, clock.func, lambda x: 1 / 0])
    with pytest.raises(ZeroDivisionError) as caught:
        minimize(lambda x: next(calls)(x), BOX, batch_size=5, cost="duration", seed=0)
    x, costs = told(caught.value.result)
    assert costs == pytest.approx(price(x[:2]))


def test_processes_report_their_times():
    costs = told(minimize(sum, BOX, budget=4, workers=2, cost="duration"))[1]
    assert (costs > 0).tolist() == [True] * 4


def test_dask_reports_its_times():
    distributed = pytest.importorskip("distributed")
    local = {"processes": False, "dashboard_address": None, "threads_per_worker": 2}
    with distributed.Client(n_workers=1, host="127.0.0.1", protocol="tcp", **local) as client:
        costs = told(minimize(bowl, BOX, budget=4, workers=client, cost="duration"))[1]
    assert (costs > 0).tolist() == [True] * 4


def test_without_cost_no_time_is_told():
    assert told(minimize(bowl, BOX, budget=3))[1] is None


def test_an_earlier_study_guides_the_first_points_and_is_no_result():
    def func(x):
        return bowl(x - 2.5)

    earlier = [(GRID, func(GRID) - 100)]
    warm = minimize(func, BOX, earlier=earlier, budget=2, seed=0)
    assert (
        0 <= warm.fun < 1 < np.median([minimize(func, BOX, budget=2, seed=s).fun for s in range(9)])
    )
    assert warm.nfev == warm.swarm.nfev == 2


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"cost": "time"}, ValueError, "cost must be 'duration' or None, not 'time'"),
        ({"cost": True}, TypeError, "cost must be 'duration'"),
        ({"cost": np.ones(2)}, TypeError, "cost must be 'duration'"),
        ({"cost": sum}, TypeError, "Swarm.tell"),
        ({"cost": "duration", "preset": "paper"}, ValueError, "cost needs a model"),
        ({"cost": "duration", "algorithm": "psog"}, ValueError, "PSO-G with preset='auto' has"),
        ({"cost": "duration", "preset": "best"}, ValueError, "preset must be"),
        ({"earlier": [(GRID, bowl(GRID))], "preset": "paper"}, ValueError, "earlier needs a model"),
        ({"earlier": (GRID, bowl(GRID))}, TypeError, "earlier must be a list"),
        ({"earlier": [(GRID[:, :1], bowl(GRID))]}, ValueError, "2 columns"),
    ],
)
def test_bad_input_is_refused_before_any_evaluation(options, error, words):
    with pytest.raises(error, match=words):
        minimize(lambda x: pytest.fail("evaluated"), BOX, **options)
