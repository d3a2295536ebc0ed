import sys

import numpy as np
import pytest
import scipy.optimize as so
from scipy.sparse import csr_array

from tadpso_adapters import minimize, scipy_method
from tests.common import bowl
from tests.direct.test_minimize import BOX, Recorder

SHORT = {"budget": 40, "seed": 0}


def test_args_follow_the_point():
    result = minimize(lambda x, a, b: a * bowl(x) + b, BOX, args=(2, 7), budget=5)
    assert result.fun == 2 * bowl(result.x) + 7


@pytest.mark.parametrize("name", ["seed", "rng"])
@pytest.mark.parametrize("kind", [int, np.random.RandomState, np.random.default_rng])
def test_every_kind_of_seed_repeats(name, kind):
    a, b, c = (minimize(bowl, BOX, budget=1, **{name: kind(n)}).fun for n in (1, 1, 2))
    assert a == b != c


def test_integers_stay_inside_their_bounds():
    func, bounds = Recorder(), [(-2.5, 3.5), (0.5, None), (-5, 5)]
    minimize(func, bounds, integrality=[True, True, False], x0=[3.5, 2.2, 0.5], **SHORT)
    assert func.points[0].tolist() == [3, 2, 0.5]
    assert set(func.points[:, 0]) <= set(range(-2, 4))
    assert (func.points[:, 1] % 1 == 0).all()
    assert func.points[:, 1].min() >= 1


@pytest.mark.parametrize("bounds", [[(0, None), (-np.inf, np.inf)], so.Bounds(0, np.inf), None])
def test_an_open_side_is_searched_around_x0(bounds):
    result = minimize(lambda x: bowl(x - 1e4), bounds, x0=[9e3, 9e3], **SHORT)
    assert result.fun < 1e6  # half of the start's


@pytest.mark.parametrize("mode", [{}, {"vectorized": True, "batch_size": 5}])
@pytest.mark.parametrize(
    "constraint",
    [
        so.NonlinearConstraint(lambda x: [x[0], x[1]], -np.inf, [0, np.inf]),
        so.NonlinearConstraint(lambda x: np.nan if x[0] > 0 else 0, -1, 1),
        so.LinearConstraint([1, 0, 0], -9, 0),
        so.LinearConstraint(csr_array([[1.0, 0, 0]]), ub=0),
        so.Bounds(-5, [0, 5, 5]),
        [{"type": "ineq", "fun": lambda x, limit: limit - x[0], "args": (0,)}],
    ],
)
def test_func_gets_only_feasible_points(constraint, mode):
    func = Recorder()
    result = minimize(func, BOX, constraints=constraint, x0=[1, 1, 1], **SHORT, **mode)
    assert func.points[:, 0].max() <= 0
    assert result.nfev == len(func.points) == 40
    assert (result.success, result.feasible, result.violation) == (True, True, 0)
    assert result.fun == bowl(func.points).min() == result.history[-1, 1]


def test_an_equality_holds_within_its_tolerance():
    result = minimize(np.sum, BOX, constraints={"type": "eq", "fun": lambda x: x @ x - 3}, **SHORT)
    assert result.x @ result.x == pytest.approx(3, abs=1.001e-6)
    assert result.fun < -2


@pytest.mark.parametrize("objectives", [1, 2])
def test_impossible_constraints_end_the_run(objectives):
    beyond = so.LinearConstraint([1, 0, 0], lb=7)
    result = minimize(Recorder(0), BOX, constraints=beyond, budget=5, objectives=objectives, seed=0)
    assert (result.success, result.feasible, result.nfev) == (False, False, 0)
    assert result.violation == pytest.approx(2, abs=0.5)


@pytest.mark.skipif(sys.version_info < (3, 11), reason="exceptions take no notes")
@pytest.mark.parametrize("size", [None, 1, 2, 3, 4])
@pytest.mark.parametrize("func", [so.rosen, lambda x: x[0] + x[1] + x[2], lambda x: x.sum(0)])
def test_the_transposed_layout_is_named(func, size):
    with pytest.raises((ValueError, IndexError), match="transposed"):
        minimize(func, BOX, vectorized=True, batch_size=size, **SHORT)


@pytest.mark.parametrize(("size", "objectives"), [(3, 1), (2, 2)])
def test_square_batches_come_whole_once_the_layout_is_known(size, objectives):
    def func(x):
        sizes.append(len(x))
        return x[:, :objectives]

    sizes = []
    minimize(func, BOX, vectorized=True, batch_size=size, objectives=objectives, budget=12, seed=0)
    assert sizes[:2] == [1, size - 1] and sum(sizes) == 12
    assert objectives > 1 or sizes[2:] == [size] * 3


@pytest.mark.parametrize("error", [IndexError("mine"), ValueError("mine")])
def test_a_vectorized_functions_error_is_unchanged(error):
    with pytest.raises(type(error)) as caught:
        minimize(Recorder(0, error), BOX, vectorized=True, **SHORT)
    assert caught.value is error
    assert error.args == ("mine",)


@pytest.mark.parametrize(
    ("func", "args", "value"),
    [
        (lambda x, a, b: a - b, [5, 2], 3),
        (lambda x, a, b: a - b, np.array([5, 2]), 3),
        (lambda x, data, b=0: len(data), [5, 2], 2),
        (lambda x, a: a, 7, 7),
        (lambda x: 4, None, 4),
        (lambda x: 4, [], 4),
        (lambda x, a=1: a is None, None, 1),
    ],
)
def test_args_that_are_no_tuple(func, args, value):
    assert minimize(func, BOX, args=args, budget=1).fun == value


def test_args_that_fit_in_no_way_are_named():
    with pytest.raises(TypeError, match="args must be a tuple"):
        minimize(lambda x, a, b: 0, BOX, args=[1, 2, 3])


@pytest.mark.parametrize(
    "bounds", [[(1, 2)], [(np.array([1.0]), np.array([2]))] * 2, [(np.ones(1), None)] * 2]
)
def test_the_method_takes_scipys_forms_of_bounds(bounds):
    result = so.minimize(sum, [0, 0], bounds=bounds, method=scipy_method, options={"budget": 5})
    assert result.x.tolist() == [1, 1]


def test_the_largest_floats_open_a_side():
    most = np.finfo(float).max
    options = {"x0": [1, 1], "budget": 12, "seed": 0}
    assert minimize(bowl, [(-most, most)] * 2, **options) == minimize(bowl, None, **options)


@pytest.mark.filterwarnings("error")
def test_the_method_takes_generic_options(capsys):
    def run(**options):
        return so.minimize(bowl, [0, 0], method=scipy_method, tol=1e-3, options=options).nfev

    assert run(maxiter=7, disp=False) == run(maxfev=9, budget=7) == run(maxfun=7, budget=9) == 7
    assert not capsys.readouterr().out
    assert run(budget=3, maxiter=None, disp=True) == 3
    assert "3 evaluations" in capsys.readouterr().out
    with pytest.warns(so.OptimizeWarning, match="adaptive, gtol, yet_unknown"):
        assert run(budget=3, gtol=1, adaptive=True, yet_unknown=1) == 3


@pytest.mark.parametrize(
    "constraint",
    [
        {"type": "ineq", "fun": lambda x: x[0] < 0},
        {"type": "ineq", "fun": lambda x: bool(x[0] < 0)},
        {"type": "ineq", "fun": lambda x: [x[0] < 0, 0.0, x[1] + 9]},
        {"type": "ineq", "fun": lambda x: x[:1] < 0, "args": None},
        {"type": "ineq", "fun": lambda x: np.ma.masked_array([1.0], x[0] >= 0)},
        so.NonlinearConstraint(lambda x: x[0] < 0, 0, np.inf),
        so.NonlinearConstraint(lambda x: x[0] < 0, 1, 1),
        so.NonlinearConstraint(lambda x: x[0] >= 0, -np.inf, 0),
    ],
)
def test_true_false_and_masked_constraints_are_heeded(constraint):
    func = Recorder()
    assert minimize(func, BOX, constraints=constraint, budget=12, seed=0).nfev == 12
    assert func.points[:, 0].max() < 0


@pytest.mark.parametrize(
    "constraint",
    [{"type": "eq", "fun": lambda x: x[0] < 0}, so.NonlinearConstraint(lambda x: x[0] < 0, 0, 1)],
)
def test_true_or_false_with_unclear_limits_is_refused(constraint):
    with pytest.raises(TypeError, match=r"constraints\[0\] gave True or False"):
        minimize(bowl, BOX, constraints=constraint, **SHORT)


def test_the_method_passes_on_args_bounds_and_constraints():
    given = {"args": (2,), "bounds": BOX, "constraints": {"type": "ineq", "fun": lambda x: -x[0]}}
    result = so.minimize(
        lambda x, a: a * bowl(x), [-9, 0, 0], method=scipy_method, options=SHORT, **given
    )
    assert isinstance(result, so.OptimizeResult)
    assert (result.success, result.status, result.nfev, result.maxcv) == (True, 0, 40, 0)
    assert result.fun == 2 * bowl(result.x)
    assert -5 <= result.x[0] <= 0


def test_the_method_calls_back_in_both_conventions():
    def stop(intermediate_result):
        if intermediate_result.nfev > 10:
            raise StopIteration

    seen, given = [], {"method": scipy_method, "options": SHORT}
    result = so.minimize(bowl, [0, 0], callback=lambda xk: seen.append(xk) or True, **given)
    assert (result.nfev, seen[-1].tolist()) == (40, result.x.tolist())
    result = so.minimize(bowl, [0, 0], callback=stop, **given)
    assert (result.status, result.success) == (99, False)
    assert result.nfev < 40
