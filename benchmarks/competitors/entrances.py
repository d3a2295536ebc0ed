"""Which competitor can run which case."""

from benchmarks.cases import PRUNERS, SMAC, STARTS, TROUBLES, Case
from benchmarks.competitors import find_competitor
from benchmarks.competitors.entry import Entry
from benchmarks.problems import BOX_SUITES, experiments, inequalities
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
    if suite in experiments.FAMILIES:
        if not find_competitor(name).run_experiment:
            raise ValueError(f"only Nevergrad optimizers can run on {suite}, not {name}")
        if not case.dimension:
            raise ValueError(f"{suite} needs --dimensions")
        return
    if Entry.parse(name).framework == "optuna":
        return
    if condition in (*PRUNERS, *TROUBLES):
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
