"""A resumed run has the same problem, and every start is evaluated."""

import pickle
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from tadpso_adapters import Range, minimize
from tests.common import bowl
from tests.direct.test_minimize import Recorder

BOX = [(-5, 5)] * 2
QUICK = {"algorithm": "PSO-G", "budget": 12, "seed": 0}
ROWS = [[4, 4], [3, 3], [2, 2], [-1, -2], [1, 1]]


def at_least(limit):
    return {"type": "ineq", "fun": lambda x: x[0] - limit}


def with_args(x, *_):
    return bowl(x)


@dataclass
class Config:
    weight: float


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (lambda: {}, {"constraints": at_least(-4.9)}),
        (lambda: {"constraints": at_least(2)}, {}),
        (lambda: {"constraints": at_least(2)}, {"constraints": at_least(1)}),
        (lambda: {"args": (1.0,)}, {}),
        (lambda: {"args": (1.0,)}, {"args": (2.0,)}),
        (lambda: {"args": (np.arange(999),)}, {"args": (np.arange(999)[::-1],)}),
        (lambda: {"args": (Config(1),)}, {"args": (Config(2),)}),
        (lambda: {"args": (SimpleNamespace(a=[1]),)}, {"args": (SimpleNamespace(a=[2]),)}),
        (lambda: {"args": (pd.Series(["a", 1]),)}, {"args": (pd.Series(["b", 1]),)}),
        (lambda: {"args": ({"f": np.sin},)}, {"args": ({"f": np.cos},)}),
    ],
)
def test_another_problem_is_refused_and_an_equal_one_is_not(before, after):
    first = pickle.loads(pickle.dumps(minimize(with_args, BOX, **before(), **QUICK)))
    with pytest.raises(ValueError, match=r"resume: that run has .*(args|constraints)"):
        minimize(with_args, BOX, resume=first, budget=1, **after)
    assert minimize(with_args, BOX, resume=first, budget=1, **before()).nfev == 13


def test_args_that_func_has_changed_are_the_same_args():
    def func(x, log):
        log.append(x)
        return bowl(x)

    first = minimize(func, BOX, args=(log := [],), **QUICK)
    assert minimize(func, BOX, args=(log,), resume=first, budget=2).nfev == len(log) == 14


def test_a_result_of_an_early_release_is_held_to_the_constraints():
    old = minimize(bowl, BOX, **QUICK)
    del vars(old)["_carried"], vars(old)["failures"]
    old = pickle.loads(pickle.dumps(old))
    with pytest.raises(ValueError, match="breaks these constraints"):
        minimize(bowl, BOX, resume=old, constraints=at_least(4.9))
    assert minimize(bowl, BOX, resume=old, budget=1).nfev == 13


def test_the_point_that_raised_is_a_failure_for_the_run_that_goes_on():
    def returns_nan(x):
        return np.nan if x[0] > 0 else bowl(x)

    def raises(x):
        points.append(x)
        return 1 / 0 if x[0] > 0 else bowl(x)

    points, result = [], None
    while len(points) < 20:
        try:
            result = minimize(raises, BOX, budget=20 - len(points), batch_size=1, resume=result)
        except ZeroDivisionError as error:
            result = error.result
    failed = [x for x in points if np.isnan(returns_nan(x))]
    assert result.swarm._engine.run.failed == len(failed) > 0
    assert result.nfev == 20 - len(failed)


def test_a_start_that_raises_gets_one_more_try():
    func, result = Recorder(fail_at=0), None
    for is_waiting in True, False:
        with pytest.raises(RuntimeError) as caught:
            minimize(func, BOX, x0=[1, 2], resume=result)
        result = caught.value.result
        assert ("not evaluated: 1" in result.message) == is_waiting


@pytest.mark.parametrize("how", [{"x0": ROWS}, {"init": ROWS}, {"init": ROWS, "preset": "paper"}])
def test_starts_that_ctrl_c_cut_off_are_evaluated_next(how):
    func = Recorder(fail_at=2, error=KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt) as stop:
        minimize(func, BOX, seed=0, **how)
    func.fail_at = None
    minimize(func, BOX, budget=4, resume=stop.value.result)
    assert func.points[:5].tolist() == ROWS


def test_a_resumed_run_evaluates_new_starts_only():
    func, first = Recorder(), minimize(bowl, BOX, x0=ROWS[0], **QUICK)
    minimize(func, BOX, x0=ROWS[:2], init=ROWS[2:], resume=first, budget=4)
    assert func.points.tolist() == ROWS[1:]


@pytest.mark.parametrize("how", [{}, {"preset": "paper"}, {"algorithm": "CLPSO", "size": 5}])
def test_x0_and_init_are_both_evaluated_once(how):
    func = Recorder()
    minimize(func, BOX, x0=[0.5, -4], init=ROWS, budget=8, seed=0, **how)
    assert func.points[:6].tolist() == [[0.5, -4], *ROWS]


def test_a_start_on_a_log_scale_counts_as_evaluated():
    how = {"init": [[0.3], [0.07]], "preset": "paper", "budget": 3}
    assert minimize(sum, [Range(1e-3, 1, log=True)], **how).message == "the budget is spent"


def test_starts_beyond_the_budget_are_refused_and_infeasible_ones_are_named():
    with pytest.raises(ValueError, match="5 points to evaluate, and budget is only 4"):
        minimize(bowl, BOX, x0=ROWS, budget=4)
    result = minimize(bowl, BOX, x0=ROWS, constraints=at_least(1.5), **QUICK)
    assert result.message.endswith("not evaluated: 2")
