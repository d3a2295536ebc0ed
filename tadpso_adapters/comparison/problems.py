"""The functions that competitors run on: the paper's 19, or a user's."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.random import mtrand

from tadpso_adapters.comparison.cases import Case
from tadpso_adapters.comparison.contest import Contest
from tadpso_adapters.comparison.meter import ERROR_FLOOR, Meter
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import number
from tadpso_adapters.suite import Function, make_function

CUSTOM = "custom"  # the suite of a user's functions
# Lower errors count as the floor. The paper ranks its errors as they are.
FLOORS = {"published": 0.0, "strict": 0.0, "off-centre": ERROR_FLOOR, CUSTOM: -math.inf}
# With its box moved, the first of each pair is the same problem as the second.
OFF_CENTRE_TWINS = (("f2", "f14"), ("f5", "f15"), ("f13", "f16"))


class FunctionRaised(BaseException):
    """Carries an error of the user's function past the competitor, which is not to blame."""

    def __init__(self, error: Exception) -> None:
        super().__init__(error)
        self.error = error


class CustomFunction(NamedTuple):
    function: Callable[[Floats], Any]  # of one point
    bounds: Floats


def suite_function(case: Case) -> Function:
    stream = np.random.default_rng(case.problem_seed)
    return make_function(case.function, case.dimension, suite=case.suite, seed=stream)


def suite_contest(case: Case) -> Contest:
    function, floor = suite_function(case), FLOORS[case.suite]
    meter = Meter(case.budget, floor if floor > 0 else -math.inf)
    return Contest(case, function.bounds, function, meter)


def custom_contest(case: Case, custom: CustomFunction) -> Contest:
    """Many rivals draw from NumPy's global generator, so the function gets a separate one."""
    stream = np.random.MT19937(case.problem_seed)

    def values(points: Floats) -> Floats:
        name = f"the value of {case.function}"
        with global_stream(stream):
            try:
                return np.array([number(name, custom.function(x.copy())) for x in points])
            except Exception as error:
                raise FunctionRaised(error) from None

    return Contest(case, custom.bounds.copy(), values, Meter(case.budget))


@contextmanager
def global_stream(stream: np.random.BitGenerator) -> Iterator[None]:
    """Within it, ``np.random.seed`` and ``np.random.normal`` act on ``stream``."""
    outer = mtrand.get_bit_generator()
    mtrand.set_bit_generator(stream)
    try:
        yield
    finally:
        mtrand.set_bit_generator(outer)
