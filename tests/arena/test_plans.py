from collections import Counter

import pytest

from benchmarks.cases import CLOCKED, PRUNERS, TRANSFERS, TROUBLES
from benchmarks.plans import PLANS
from benchmarks.problems import FUNCTIONS, experiments
from benchmarks.problems.fronts import FRONT_SUITES
from benchmarks.problems.yahpo.scenarios import SCENARIOS, SIX_FAMILIES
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
        elif case.suite in ("bbob", "training", "recorded", *SCENARIOS):
            best, median = find_reference(*case[:4])
            assert best < median or (best == median and case.suite == "recorded")


def test_each_line_has_enough_cases():
    families = Counter((case.suite, case.algorithm) for case in cases("nevergrad-suites"))
    assert len(families) == 15 and min(families.values()) >= 40
    ours = [c for c in cases("rough") + cases("yahpo") if c.algorithm == "optuna:auto"]
    conditions = Counter(case.condition for case in ours)
    assert min(conditions[name] for name in (*TROUBLES, *PRUNERS)) >= 50


def test_transfer_and_timed_have_enough_cases_and_one_cold_run_for_each():
    warm = [c for c in cases("transfer") if c.algorithm == "optuna:auto[sources=studies]"]
    lines = Counter((case.condition, case.budget) for case in set(warm))
    assert {name for name, _ in lines} == set(TRANSFERS) and min(lines.values()) >= 75
    cold = {case for case in cases("transfer") if case.algorithm == "optuna:auto"}
    assert cold == {case._replace(algorithm="optuna:auto", condition="plain") for case in warm}
    lines = Counter((case.condition, case.algorithm, case.budget) for case in set(cases("timed")))
    assert {name for name, *_ in lines} == set(CLOCKED) and min(lines.values()) >= 100


def test_the_pre_release_scenarios_weigh_alike_and_are_held_out():
    ours = {case for case in cases("yahpo-2021") if case.algorithm == "optuna:auto"}
    assert list(Counter(case.function.split("/")[0] for case in ours).values()) == [22] * 5
    assert all(best < median for best, median in (find_reference(*case[:4]) for case in ours))
    used = {f"rbv2_super/{c.function}" for c in cases("yahpo-development") if c[0] == SIX_FAMILIES}
    assert used and not used & {case.function for case in ours}
