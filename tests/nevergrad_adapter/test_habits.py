"""What works with Nevergrad's own optimizers works with ours."""

import logging

import nevergrad as ng
import numpy as np
import pytest

from tests.common import bowl
from tests.nevergrad_adapter.optimizers import both_presets, drive, make

pytestmark = pytest.mark.filterwarnings("ignore::nevergrad.common.errors.NevergradWarning")


def within(bound):
    return ng.p.Array(init=np.ones(3)).set_bounds(-bound, bound)


@both_presets
@pytest.mark.parametrize("bound", [1e9, 1e300, np.finfo(float).max])
def test_huge_bounds_act_as_none(name, bound):
    free, bounded = (drive(make(name, within(b), 100), bowl, 20) for b in (np.inf, bound))
    np.testing.assert_allclose(bounded, free, atol=1e-9)


def test_a_near_bound_holds_beside_a_huge_one():
    parameter = ng.p.Array(init=np.full(2, 3.0)).set_bounds(2, 1e12)
    values = np.array(drive(make("TADPSO", parameter, 40), bowl, 40))
    assert 2 <= values.min() <= values[bowl(values).argmin()].max() < 2.3


def test_the_widest_bounds_need_no_sigma():
    parameter = ng.p.Array(shape=(2,), lower=-1e300, upper=1e300)
    assert bowl(np.array(drive(make("TADPSO", parameter, 30), bowl, 30))).min() < 1


@both_presets
@pytest.mark.parametrize("reference_at", [None, 0, 2])
def test_the_logger_shows_the_least_feasible_losses(name, reference_at, caplog):
    optimizer = make(name, 2, 20)
    optimizer.register_callback("tell", ng.callbacks.OptimizationLogger())
    told = [([np.nan, 0], 0), ([3, 4], 0), ([1, 9], 0), ([0, 0], 1), ([8, 2], 0)]
    with caplog.at_level(logging.INFO):
        for count, (losses, violation) in enumerate(told):
            if count == reference_at:
                optimizer.tell(ng.p.MultiobjectiveReference(), [5, 5])
            optimizer.tell(optimizer.ask(), losses, constraint_violation=[violation])
    assert caplog.messages[-1].endswith("[1. 2.]")
    assert len(optimizer.pareto_front()) == (3 if reference_at is None else 1)


def test_early_stopping_under_declared_noise():
    parameter, rng = ng.p.Array(shape=(2,)), np.random.default_rng(0)
    parameter.function.deterministic = False
    optimizer = make("TADPSO", parameter, 400)
    optimizer.register_callback("ask", ng.callbacks.EarlyStopping.no_improvement_stopper(20))
    assert optimizer.minimize(lambda x: bowl(x) + rng.normal()).loss is not None
    assert 20 < optimizer.num_ask < 400


@pytest.mark.parametrize("suggestion", [None, (0, 2)])
def test_points_that_are_out_when_the_objectives_show_do_not_come_again(suggestion):
    optimizer = make("TADPSO", ng.p.TransitionChoice(range(3), repetitions=2), 9, 3)
    if suggestion:
        optimizer.suggest(suggestion)
    first = [optimizer.ask() for _ in range(3)]
    optimizer.tell(first[-1], list(first[-1].value))
    assert len({*(candidate.value for candidate in first), *drive(optimizer, list, 6)}) == 9
