"""Deadlines, interrupts, floating-point settings, and errors that say what to do."""

import itertools
import sys
import time

import numpy as np
import pytest

from tadpso_adapters import minimize
from tests.common import bowl

BOX = [(-5, 5)] * 3


def test_the_timeout_ends_the_search_for_a_feasible_point(monkeypatch):
    calls = []
    monkeypatch.setattr(time, "monotonic", lambda: len(calls))
    never = {"type": "ineq", "fun": lambda x: calls.append(x) or -1 - x @ x}
    result = minimize(bowl, BOX, constraints=never, timeout=30, seed=0)
    assert len(calls) < 40 and "time is up" in result.message


def test_seterr_applies_to_the_users_functions_alone():
    def func(x):
        assert np.geterr()["under"] == "raise"
        return bowl(x) + 1

    with np.errstate(all="raise"):
        assert minimize(
            func, BOX, constraints={"type": "ineq", "fun": func}, budget=120, seed=0
        ).success


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("objectives", [1, 2])
def test_ctrl_c_at_any_call_leaves_a_result_that_can_go_on(objectives):
    def func(x):
        return [bowl(x), bowl(x + 1)][:objectives]

    start = minimize(func, BOX, objectives=objectives, budget=8, model_trials=8, seed=0)
    for moment in itertools.count(1, 11):
        calls = itertools.count()

        def interrupt(frame, event, _, calls=calls, moment=moment):
            if "tadpso_adapters" in frame.f_code.co_filename and next(calls) == moment:
                raise KeyboardInterrupt

        try:
            minimize(
                func,
                BOX,
                resume=start,
                budget=3,
                batch_size=1,
                callback=lambda _: sys.setprofile(interrupt),
            )
        except KeyboardInterrupt as stop:
            result = getattr(stop, "result", start)  # none once the run is over
        else:
            if next(calls) <= moment:
                break
            continue  # it came as a generator was closed, where Python ignores it
        finally:
            sys.setprofile(None)
        for each in result, minimize(func, BOX, resume=result, budget=2):
            assert np.ravel([func(x) for x in np.atleast_2d(each.x)]) == pytest.approx(
                np.ravel(each.fun)
            )
    assert moment > 100


def test_residuals_get_advice():
    with pytest.raises(ValueError, match=r"sum of squares.*least_squares"):
        minimize(lambda x: x - 1, BOX)
