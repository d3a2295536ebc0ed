"""Every entrance reads a number in any ordinary form, and refuses what is none."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from tadpso_adapters import Range, Swarm, Unbounded, minimize
from tadpso_adapters.nevergrad import TADPSO
from tests.common import bowl, drive

pytestmark = pytest.mark.filterwarnings("ignore::nevergrad.common.errors.NevergradWarning")
BOX = [(-5, 5)] * 2


class Tensor:
    """Like PyTorch's with a gradient, it refuses to become an array."""

    dtype = "float32"

    def __init__(self, value):
        self.tolist = lambda: value

    def detach(self):
        return self

    def __array__(self, *_, **__):
        raise RuntimeError("it requires grad")


class Floating:
    def __float__(self):
        return 2.5


FORMS = [
    *(np.float16(2.5), np.array(2.5), np.float32([2.5]), np.array([[2.5]]), [2.5], ([2.5],)),
    *(Decimal("2.5"), Fraction(5, 2), Floating(), np.array([Fraction(5, 2)]), pd.Series([2.5])),
    *(Tensor(2.5), Tensor([2.5]), [Tensor(2.5)], np.ma.masked_array([2.5], False)),
]
FAILURES = [
    *(
        np.ma.masked,
        [np.ma.masked],
        np.ma.masked_array([0], True),
        [np.ma.masked_array([0.0], True)],
    ),
    *(pd.NA, pd.Series([None], dtype="Float64"), Decimal("NaN"), 10**400, np.float32([np.nan])),
]
NO_NUMBERS = [
    *(
        None,
        "2.5",
        b"2",
        [None],
        [],
        {2.5},
        {"loss": 2.5},
        2.5j,
        np.array([np.complex64(1j)], object),
    ),
    *(np.array(["2"], object), np.timedelta64(2, "s"), iter([2.5]), Tensor(1j)),
]


def by_swarm(value):
    swarm = Swarm(BOX)
    swarm.tell(swarm.ask(), value)
    return swarm.best_value if swarm.best_is_feasible else None


def by_minimize(value):
    result = minimize(lambda x: value, BOX, budget=1)
    return result.fun if result.success else None


def by_nevergrad(value):
    optimizer = TADPSO(2)
    optimizer.tell(optimizer.ask(), value)
    loss = optimizer.recommend().loss
    return loss if loss < 5e20 else None


entrances = pytest.mark.parametrize("enter", [by_swarm, by_minimize, by_nevergrad])


@entrances
def test_every_form_of_a_value(enter):
    assert [enter(value) for value in FORMS] == [2.5] * len(FORMS)


@entrances
def test_a_missing_value_is_a_failure(enter):
    assert [enter(value) for value in FAILURES] == [None] * len(FAILURES)


@entrances
@pytest.mark.parametrize("value", NO_NUMBERS)
def test_what_is_no_number_is_named(enter, value):
    with pytest.raises((TypeError, ValueError), match=r"(value|result of func|loss) must"):
        enter(value)


def test_real_tensors():
    torch = pytest.importorskip("torch")
    weight = torch.tensor([1.25], requires_grad=True)
    for value in 2 * weight, (2 * weight).sum(), (2 * weight).bfloat16():
        assert by_minimize(value) == by_nevergrad(value) == 2.5
    negative = {"type": "ineq", "fun": lambda x: torch.tensor(x[0]) < 0}
    assert minimize(bowl, BOX, constraints=negative, budget=5, seed=0).x[0] < 0


def test_only_the_masked_rows_of_a_batch_fail():
    swarm = Swarm(BOX)
    swarm.tell(swarm.ask(3), np.ma.masked_array([0, 7, 8], [True, False, False]))
    assert (swarm.best_value, swarm.best_at) == (7, 2)


@pytest.mark.parametrize("values", [[np.ones(1), Decimal(2)], [np.ones(1), Tensor([2])]])
def test_objectives_may_differ_in_form(values):
    swarm, optimizer = Swarm(BOX, objectives=2), TADPSO(2)
    swarm.tell(swarm.ask(), values)
    optimizer.tell(optimizer.ask(), values)
    result = minimize(lambda x: values, BOX, objectives=2, budget=1)
    assert swarm.front.values.tolist() == result.fun.tolist() == [[1, 2]]
    assert optimizer.pareto_front()[0].losses.tolist() == [1, 2]


@pytest.mark.parametrize("violation", [np.ma.masked, Tensor([1.0]), Decimal(1), True])
def test_a_violation_never_becomes_zero(violation):
    swarm, optimizer = Swarm(BOX), TADPSO(2)
    for value, amount in (5, 0), (1, violation):
        swarm.tell(swarm.ask(), value, violation=amount)
        optimizer.tell(optimizer.ask(), value, constraint_violation=[amount])
    assert swarm.best_value == optimizer.recommend().loss == 5


def test_a_function_may_reuse_the_array_that_it_returns():
    def func(x):
        out[0] = bowl(x)
        return out

    out, options = np.zeros(1), {"budget": 20, "preset": "paper", "seed": 0}
    assert minimize(func, BOX, **options) == minimize(bowl, BOX, **options)


def test_coordinates_and_steps_take_every_form():
    assert Range(np.zeros(1), Decimal(2), step=Fraction(1, 2)) == Range(0, 2, step=0.5)
    assert Unbounded(Decimal(1), np.ones(1), low=-(10**400)) == Unbounded(1, 1, low=-math.inf)
    swarm = Swarm(BOX)
    swarm.tell(swarm.ask(), 1, stopped_at=np.ones(1), curve={0: Tensor([2.0]), 1: Decimal(1)})
    assert (swarm.nfev, swarm.best_is_feasible) == (1, False)


@pytest.mark.parametrize(
    ("constraint", "words"),
    [
        (3, "callable"),
        (lambda x: "no", "real numbers"),
        (lambda x: x[0] + None, "NoneType"),
    ],
)
@pytest.mark.parametrize(("preset", "told"), [("auto", 0), ("auto", 15), ("paper", 15)])
def test_a_refused_constraint_changes_nothing(constraint, words, preset, told):
    plain, refused = (Swarm(BOX, preset=preset, seed=0) for _ in range(2))
    for swarm in plain, refused:
        drive(swarm, bowl, told)
    for ask in refused.ask, refused.ask_ready, lambda **given: refused.ask(3, **given):
        with pytest.raises(TypeError, match=words):
            ask(constraint=constraint)
    np.testing.assert_array_equal(drive(plain, bowl, 5), drive(refused, bowl, 5))


@pytest.mark.parametrize("is_violated", [lambda x: x[0] > -4, lambda x: [-1.0, x[0] > -4]])
def test_a_true_constraint_is_refused(is_violated):
    swarm = Swarm(BOX, seed=0)
    with pytest.raises(TypeError, match="True or False"):
        swarm.ask(constraint=is_violated)
    candidate = swarm.ask()
    with pytest.raises(TypeError, match="True or False"):
        swarm.tell(candidate, 1.0, constraints=is_violated(candidate.x))
    swarm.tell(candidate, 1.0, constraints=[0, 1.0])
