"""Which competitor can run which case."""

from benchmarks.cases import BLEND_SEARCH, CLOCKED, PRUNERS, SMAC, STARTS, TRANSFERS, TROUBLES, Case
from benchmarks.competitors import find_competitor
from benchmarks.problems import SUITE_TABLE, recorded
from benchmarks.problems.suite import Measure
from tadpso_adapters.comparison.competitors.entry import Entry

_FOR_SAMPLERS = (*PRUNERS, *TROUBLES, *TRANSFERS, *CLOCKED)


def check_entrance(case: Case) -> None:
    _check_condition(case)
    suite, condition, name = SUITE_TABLE[case.suite], case.condition, case.algorithm
    entry = Entry.parse(name)
    # A competitor is loaded only where it is asked something, since its package may be missing.
    if condition in STARTS and not find_competitor(name).takes_start:
        raise ValueError(f"{name} takes no starting point, which {condition} gives")
    if "pruner" in entry.options and suite.measure != Measure.REGRET_IN_STEPS:
        raise ValueError(f"{name} needs learning curves, as in the plan curves, not {case.suite}")
    if entry.name == BLEND_SEARCH:
        if condition not in CLOCKED:
            raise ValueError(f"{BLEND_SEARCH} runs only within a time, as in the plan timed")
    elif suite.measure == Measure.RECOMMENDATION:
        if not find_competitor(name).run_experiment:
            raise ValueError(f"only Nevergrad optimizers can run on {case.suite}, not {name}")
        if not case.dimension:
            raise ValueError(f"{case.suite} needs --dimensions")
    elif entry.framework != "optuna":
        _check_outside_optuna(case)


def _check_outside_optuna(case: Case) -> None:
    suite, name = SUITE_TABLE[case.suite], case.algorithm
    has_fronts = suite.measure == Measure.HYPERVOLUME
    if case.condition in _FOR_SAMPLERS:
        raise ValueError(f"only Optuna samplers can run under {case.condition}, not {name}")
    if name == SMAC:
        if not suite.is_declared:
            raise ValueError(f"{SMAC} runs only on YAHPO Gym's scenarios, not on {case.suite}")
    elif suite.measure == Measure.FEASIBLE_ERROR:
        if not find_competitor(name).takes_constraints:
            raise ValueError(f"{name} takes no constraints, and {case.suite} has them")
    elif not suite.is_box:
        raise ValueError(f"only Optuna samplers can run on {case.suite}, not {name}")
    elif has_fronts and not find_competitor(name).run_front:
        raise ValueError(f"{name} takes one objective, and {case.suite} has several")
    elif not has_fronts and not find_competitor(name).run:
        raise ValueError(f"{name} needs several objectives, and {case.suite} has one")


def _check_condition(case: Case) -> None:
    suite, condition = case.suite, case.condition
    fitting = [name for name, entry in SUITE_TABLE.items() if condition in entry.conditions]
    is_untimed = suite == recorded.SUITE and case.function.split("/")[0] not in recorded.TIMED_SETS
    if condition in CLOCKED and (is_untimed or suite not in fitting):
        raise ValueError(
            f"{condition} needs each trial's time, which {suite} {case.function} lacks"
        )
    if fitting and suite not in fitting:
        curves = "the learning curves of " if condition in PRUNERS else ""
        needed = "a test function or YAHPO Gym" if condition in TROUBLES else " or ".join(fitting)
        raise ValueError(f"{condition} needs {curves}{needed}, not {suite}")
