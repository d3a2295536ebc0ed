"""Nevergrad's cheap constraints, as numbers that are at or below zero where they hold."""

import nevergrad as ng
import numpy as np
from nevergrad.parametrization.utils import float_penalty

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import number


def cheap_violation(candidate: ng.p.Parameter) -> float:
    if candidate.satisfies_constraints(no_tabu=True):
        return 0.0
    value = candidate.value
    return sum(float_penalty(check(value)) for check in candidate._constraint_checkers) or 1.0


def cheap_constraints(candidate: ng.p.Parameter) -> Floats:
    """One for each check of the whole, and one for all checks of its parts."""
    value = candidate.value
    parts = candidate._subobjects.apply("satisfies_constraints")
    results = [check(value) for check in candidate._constraint_checkers] + [all(parts.values())]
    return np.array([_excess(result) for result in results])


def _excess(result: object) -> float:
    if isinstance(result, (bool, np.bool_)):
        return float(not result)
    return -number("the result of a cheap constraint", result)
