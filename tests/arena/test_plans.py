from collections import Counter

import pytest

from benchmarks.cases import PRUNERS, TROUBLES
from benchmarks.plans import PLANS
from benchmarks.problems import FUNCTIONS, experiments
from benchmarks.problems.fronts import FRONT_SUITES
from benchmarks.problems.yahpo.scenarios import SCENARIOS
from benchmarks.references import find_corners, find_reference

TWINS = [name for name in PLANS if f"{name}-development" in PLANS]


def cases(plan):
    return [case for grid in PLANS[plan].grids for case in grid.cases(0)]


def task(case):
    """BBOB has instances, and Nevergrad's discrete functions have only sizes."""
    size = case.dimension if case.suite == experiments.DISCRETE else 0
    return case.suite, case.function, size, case.run if case.suite == "bbob" else 0


@pytest.mark.parametrize("plan", TWINS)
def test_no_reported_task_is_one_that_settings_are_chosen_on(plan):
    reported, development = ({*map(task, cases(name))} for name in (plan, f"{plan}-development"))
    assert reported and development
    assert not reported & development


@pytest.mark.parametrize("plan", [*TWINS, *(f"{name}-development" for name in TWINS)])
def test_every_case_is_known_and_has_its_reference(plan):
    for case in {case._replace(algorithm="", budget=0, condition="") for case in cases(plan)}:
        assert case.function in FUNCTIONS[case.suite]
        if case.suite in FRONT_SUITES:
            low, reference = find_corners(case.suite, case.function)
            assert (low < reference).all()
        elif case.suite in ("bbob", *SCENARIOS):
            best, median = find_reference(*case[:4])
            assert best < median


def test_each_line_has_enough_cases():
    families = Counter((case.suite, case.algorithm) for case in cases("nevergrad-suites"))
    assert len(families) == 15 and min(families.values()) >= 40
    ours = [c for c in cases("rough") + cases("yahpo") if c.algorithm == "optuna:auto"]
    conditions = Counter(case.condition for case in ours)
    assert min(conditions[name] for name in (*TROUBLES, *PRUNERS)) >= 50
