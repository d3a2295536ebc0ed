"""The limit on BLAS threads leaves no trace, in whatever order threads come and go."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import threadpool_limits

from tadpso_adapters import minimize
from tadpso_adapters.core.basics import threads
from tadpso_adapters.core.basics.threads import one_thread


def counts():
    return {library.get_num_threads() for library in threads._controllers()[0].lib_controllers}


@pytest.fixture(autouse=True)
def two_threads():
    libraries = threads._controllers()[0].lib_controllers
    before = [(library, library.get_num_threads()) for library in libraries]
    threads._set_threads([(library, 2) for library in libraries])
    if counts() != {2}:
        pytest.skip("this BLAS has no threads")
    yield
    threads._set_threads(before)


@pytest.mark.parametrize("first_out", [0, 1])
def test_overlapping_searches_give_the_threads_back(first_out):
    with ThreadPoolExecutor(1) as a, ThreadPoolExecutor(1) as b:
        for pool in a, b:
            pool.submit(one_thread.__enter__).result()
        for pool in (a, b)[first_out], (b, a)[first_out]:
            assert pool.submit(counts).result() == {1}
            pool.submit(one_thread.__exit__).result()
        assert a.submit(counts).result() == b.submit(counts).result() == counts() == {2}


def test_another_thread_can_set_a_limit_after_a_search():
    def limited():
        with threadpool_limits(1, "blas"):
            return counts()

    minimize(sum, [(0, 1)] * 2, budget=10, seed=0)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(limited).result() == {1}


def test_a_search_within_the_users_limit_keeps_it():
    with threadpool_limits(3, "blas"):
        minimize(sum, [(0, 1)] * 2, budget=10, seed=0)
        assert counts() == {3}
    assert counts() == {2}
