import itertools
import multiprocessing
import threading
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
import pytest

from tadpso_adapters import minimize
from tests.common import bowl
from tests.direct.test_minimize import BOX, Recorder


class Straggler:
    """Its first call lasts until it is released, or until call number ``until`` begins."""

    def __init__(self, until=None, error=None):
        self.calls, self.release = itertools.count(), threading.Event()
        self.until, self.error, self.finished = until, error, []

    def __call__(self, x):
        call = next(self.calls)
        if call == self.until:
            self.release.set()
            if self.error:
                raise self.error
        if call == 0:
            assert self.release.wait(30)
        self.finished.append(bowl(x))
        return bowl(x)


def never_returns(x):
    threading.Event().wait()


def test_no_worker_waits_for_another():
    func = Straggler(until=29)
    with ThreadPoolExecutor(2) as pool:
        result = minimize(func, BOX, budget=30, workers=pool)
    assert result.nfev == len(func.finished) == 30
    assert result.fun == min(func.finished)


def test_an_error_loses_no_value_of_another_worker():
    func = Straggler(until=9, error=OSError)
    with ThreadPoolExecutor(2) as pool, pytest.raises(OSError) as caught:
        minimize(func, BOX, workers=pool)
    assert caught.value.result.nfev == len(func.finished) == 9


def interrupt(result):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    "stop",
    [{"target": 1e9}, {"timeout": 0.3}, {"timeout": 0.3, "batch_size": 4}, {"callback": interrupt}],
)
def test_a_stop_does_not_wait_for_a_straggler(stop):
    func = Straggler()
    with ThreadPoolExecutor(2) as pool:
        try:
            result = minimize(func, BOX, workers=pool, preset="paper", budget=1e7, **stop)
        except KeyboardInterrupt as error:
            result = error.result
        func.release.set()
    assert result.fun in func.finished
    assert result.nfev < len(func.finished)


def test_a_timeout_ends_our_own_processes():
    before = set(multiprocessing.active_children())
    assert minimize(never_returns, BOX, workers=2, timeout=0.3).nfev == 0
    assert set(multiprocessing.active_children()) <= before


def test_a_timeout_cancels_the_tasks_in_an_executor():
    class Idle(list):
        def submit(self, *_):
            self.append(Future())
            return self[-1]

    minimize(bowl, BOX, workers=(executor := Idle()), parallel=2, timeout=0.2)
    assert len(executor) == 2 and all(future.cancelled() for future in executor)


def test_scattered_data_reaches_func_as_data():
    from distributed import Client

    cluster = {"n_workers": 1, "processes": False, "dashboard_address": None}
    with Client(**cluster, host="127.0.0.1", protocol="tcp") as client:
        data = client.scatter(np.ones(5))
        for workers in client, client.get_executor():
            given = {"args": (data, {"more": data}), "workers": workers, "budget": 3}
            assert minimize(lambda x, a, b: a @ b["more"], BOX, **given).fun == 5
        assert client.submit(np.sum, data).result() == 5


def test_starts_and_constraints_work_with_workers():
    func, starts = Recorder(), [[-1, 1, 1], [2, 2, 2], [-3, 0, 0]]
    limit = {"type": "ineq", "fun": lambda x: -x[0]}
    with ThreadPoolExecutor(1) as pool:
        minimize(func, BOX, budget=20, workers=pool, parallel=4, x0=starts, constraints=limit)
    assert func.points[:2].tolist() == starts[::2]
    assert len(func.points) == 20
    assert func.points[:, 0].max() <= 0


def test_batches_on_workers_reach_a_target_as_one_thread_does():
    options = {"preset": "paper", "seed": 0, "batch_size": 10, "target": 3}
    with ThreadPoolExecutor(3) as pool:
        history = minimize(bowl, BOX, workers=pool, **options).history
    np.testing.assert_array_equal(history, minimize(bowl, BOX, **options).history)


def test_every_thread_of_a_dask_cluster_is_filled():
    from distributed import Client

    cluster = {"n_workers": 1, "threads_per_worker": 5, "processes": False}
    with Client(**cluster, host="127.0.0.1", protocol="tcp", dashboard_address=None) as client:
        for workers in client, client.get_executor():
            assert minimize(meet, [(1, 1)], budget=10, workers=workers).nfev == 10


FIVE = threading.Barrier(5)


def meet(x):
    """Returns only once five calls run together, though all are at the same point."""
    return FIVE.wait(30)
