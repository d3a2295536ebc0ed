"""A size beyond its limit is refused before any work. The large inputs here take no memory."""

import itertools
from types import SimpleNamespace

import nevergrad as ng
import numpy as np
import pytest

from tadpso_adapters import Categorical, Swarm, minimize
from tadpso_adapters.nevergrad import TADPSO
from tadpso_adapters.suite import make_function
from tests.common import bowl, drive

BOX, HUGE = [(0, 1)] * 3, 10**12
ZEROS = np.broadcast_to(0.0, HUGE)
CALLS = [
    ("n must be at most 1,000,000", lambda: Swarm(BOX).ask(HUGE)),
    ("n must be at most 100,000,", lambda: Swarm([(0, 1)] * 1000).ask(10**5 + 1)),
    ("size must be at most", lambda: Swarm(BOX, size=HUGE)),
    ("auxiliary_size must be at most", lambda: Swarm(BOX, preset="paper", auxiliary_size=HUGE)),
    ("objectives must be at most", lambda: Swarm(BOX, objectives=HUGE)),
    ("budget must be at most", lambda: Swarm(BOX, budget=10**400)),
    ("horizon must be at most", lambda: Swarm(BOX, horizon=10**400)),
    ("count must be at most", lambda: Categorical(10**20)),
    ("x must hold at most", lambda: Swarm(BOX).tell_unasked(np.broadcast_to(0, (HUGE, 3)), 0)),
    ("value must hold at most", lambda: Swarm(BOX).tell_unasked([0, 0, 0], range(HUGE))),
    ("bounds must have", lambda: Swarm(itertools.repeat((0, 1)))),
    ("bounds must have", lambda: minimize(sum, itertools.repeat((0, 1)))),
    ("bounds must have", lambda: minimize(sum, np.broadcast_to([0, 1], (HUGE, 2)))),
    ("bounds must have", lambda: minimize(sum, SimpleNamespace(lb=ZEROS, ub=1))),
    ("x0 must hold at most", lambda: minimize(sum, None, x0=ZEROS)),
    ("x0 must have 1 to", lambda: minimize(sum, None, x0=ZEROS[:10_001])),
    ("batch_size must be at most", lambda: minimize(sum, BOX, budget=HUGE, batch_size=HUGE)),
    ("workers must be at most", lambda: minimize(sum, BOX, workers=HUGE)),
    ("parametrization must have", lambda: TADPSO(HUGE)),
    ("parametrization must have", lambda: TADPSO(ng.p.Array(shape=(101, 100))).ask()),
    ("dimension must be at most", lambda: make_function("f4", HUGE)),
    ("dimension must be at most 10,000", lambda: make_function("f13", 10**6)),
]


@pytest.mark.parametrize(("words", "call"), CALLS)
def test_an_absurd_size_is_named(words, call):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_huge_number_that_costs_nothing_is_accepted():
    assert minimize(sum, BOX, budget=4, batch_size=HUGE).nfev == 4
    assert minimize(sum, BOX, budget=1e100, target=9).nfev == 1


def test_bounds_far_beyond_sigma_do_not_coarsen_the_search():
    swarm = Swarm([(0, 1e9)] * 3, x0=3, sigma=1, seed=0)
    assert drive(swarm, bowl, 60).min() >= 0
    assert swarm.best_value < 0.1
