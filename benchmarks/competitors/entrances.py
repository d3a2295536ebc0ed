"""Which competitor can run which case."""

from benchmarks.cases import (
    BLEND_SEARCH,
    CLOCKED,
    OTHER_ROWS,
    PRUNERS,
    SMAC,
    STARTS,
    TRANSFERS,
    TROUBLES,
    Case,
)
from benchmarks.competitors import find_competitor
from benchmarks.competitors.entry import Entry
from benchmarks.problems import BOX_SUITES, experiments, inequalities, recorded, training
from benchmarks.problems.fronts import FRONT_SUITES, SYNTHETIC
from benchmarks.problems.yahpo.scenarios import LCBENCH, SCENARIOS


def check_entrance(case: Case) -> None:
    suite, condition, name = case.suite, case.condition, case.algorithm
    if condition in PRUNERS and suite != LCBENCH:
        raise ValueError(f"{condition} needs the learning curves of {LCBENCH}, not {suite}")
    if condition in TROUBLES and suite not in (*BOX_SUITES, *SCENARIOS):
        raise ValueError(f"{condition} needs a test function or YAHPO Gym, not {suite}")
    if condition in STARTS and suite != "bbob":
        raise ValueError(f"{condition} needs bbob, not {suite}")
    if condition in STARTS and not find_competitor(name).takes_start:
        raise ValueError(f"{name} takes no starting point, which {condition} gives")
    _check_task(case)
    if Entry.parse(name).name == BLEND_SEARCH:
        if condition not in CLOCKED:
            raise ValueError(f"{BLEND_SEARCH} runs only within a time, as in the plan timed")
        return
    if suite in experiments.FAMILIES:
        if not find_competitor(name).run_experiment:
            raise ValueError(f"only Nevergrad optimizers can run on {suite}, not {name}")
        if not case.dimension:
            raise ValueError(f"{suite} needs --dimensions")
        return
    if Entry.parse(name).framework == "optuna":
        return
    if condition in (*PRUNERS, *TROUBLES, *TRANSFERS, *CLOCKED):
        raise ValueError(f"only Optuna samplers can run under {condition}, not {name}")
    if name == SMAC:
        if suite not in SCENARIOS:
            raise ValueError(f"{SMAC} runs only on YAHPO Gym's scenarios, not on {suite}")
    elif suite == inequalities.SUITE:
        if not find_competitor(name).takes_constraints:
            raise ValueError(f"{name} takes no constraints, and {suite} has them")
    elif suite not in (*BOX_SUITES, SYNTHETIC):
        raise ValueError(f"only Optuna samplers can run on {suite}, not {name}")
    elif suite in FRONT_SUITES and not find_competitor(name).run_front:
        raise ValueError(f"{name} takes one objective, and {suite} has several")
    elif suite not in FRONT_SUITES and not find_competitor(name).run:
        raise ValueError(f"{name} needs several objectives, and {suite} has one")


def _check_task(case: Case) -> None:
    """Earlier studies need related tasks, and a clock needs times."""
    suite, condition = case.suite, case.condition
    related = (training.SUITE,) if condition == OTHER_ROWS else (training.SUITE, recorded.SUITE)
    if condition in TRANSFERS and suite not in related:
        raise ValueError(f"{condition} needs {' or '.join(related)}, not {suite}")
    has_times = suite == recorded.SUITE and case.function.split("/")[0] in recorded.TIMED_SETS
    if condition in CLOCKED and not has_times and suite not in (training.SUITE, *SCENARIOS):
        raise ValueError(
            f"{condition} needs each trial's time, which {suite} {case.function} lacks"
        )
