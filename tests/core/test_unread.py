"""A keyword that the search never reads gets one warning, at the user's call."""

import pickle
import warnings

import nevergrad as ng
import numpy as np
import pytest

from tadpso_adapters import Swarm, minimize
from tadpso_adapters.nevergrad import ConfiguredSwarm
from tests.common import bowl, drive

BOX = [(-5, 5)] * 2
UNDER_NOISE = {
    "acceleration": 0.3,
    "random_factor": "particle",
    "restarts": False,
    "adaptive_share": False,
    "main_share": 0.0,
}
ON_A_FRONT = UNDER_NOISE | {"particle_trials": 3, "local_moves": False, "correlations": False}
STARTS = {"x0": [1, 1], "sigma": 0.01}
CASES = [
    ({"noisy": True}, UNDER_NOISE, "TAD-PSO with noisy=True"),
    ({"objectives": 2}, ON_A_FRONT, "TAD-PSO with objectives=2"),
    ({"preset": "paper"}, STARTS, "TAD-PSO with preset='paper'"),
    ({"algorithm": "CLPSO", "noisy": True}, STARTS, "CLPSO with preset='auto'"),
]


@pytest.fixture
def caught():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        warnings.simplefilter("ignore", DeprecationWarning)
        yield caught


def both(x):
    return [bowl(x), bowl(-x)]


@pytest.mark.parametrize(("case", "unread", "words"), CASES)
def test_one_warning_names_them_all_and_none_follows(caught, case, unread, words):
    swarm = Swarm(BOX, size=3, **case, **unread)
    swarm = pickle.loads(pickle.dumps(swarm))
    swarm.reshape([(-9, 9)] * 2, [1, 0])
    [warning] = caught
    who, names = str(warning.message).split(" does not read ")
    assert (warning.category, warning.filename, who) == (UserWarning, __file__, words)
    assert set(names.split(", ")) == set(unread)


@pytest.mark.filterwarnings("ignore:.*does not read")
@pytest.mark.parametrize(("case", "unread"), [case[:2] for case in CASES])
def test_they_really_change_nothing(case, unread):
    if "x0" not in unread:
        case = case | {"model_trials": 12} | ({"particle_trials": 10} if "noisy" in case else {})
    func = both if "objectives" in case else bowl
    plain, changed = (drive(Swarm(BOX, seed=0, **case, **own), func, 150) for own in ({}, unread))
    assert np.array_equal(plain, changed)


def test_what_is_read_or_was_not_given_gets_no_warning(caught):
    Swarm(BOX, **ON_A_FRONT, **STARTS)
    Swarm(BOX, noisy=True, local_moves=False)
    minimize(bowl, BOX, x0=[1, 1], preset="paper", budget=2)  # it is evaluated first
    ConfiguredSwarm(algorithm="PSO-G")(2, budget=3).minimize(bowl)
    assert not caught


@pytest.mark.parametrize("declared", ["by the family", "by the function", "never"])
def test_nevergrad_warns_once_though_it_builds_several_swarms(caught, declared):
    parametrization = ng.p.Array(shape=(2,))
    parametrization.function.deterministic = declared != "by the function"
    noise = {"noisy": True} if declared == "by the family" else {}
    optimizer = ConfiguredSwarm(restarts=False, **noise)(parametrization)
    for _ in range(3):
        candidate = optimizer.ask()
        optimizer.tell(candidate, both(candidate.value))
    assert sum("does not read restarts" in str(warning.message) for warning in caught) == 1
