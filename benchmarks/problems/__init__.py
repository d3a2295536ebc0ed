"""The table of suites. Each suite's packages are imported only when it is used."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.cases import CLOCKED, OTHER_ROWS, PRUNERS, STARTS, TIMED, TRANSFERS, TROUBLES, Case
from benchmarks.problems import (
    constrained,
    curves,
    experiments,
    fronts,
    inequalities,
    live,
    recorded,
    tables,
    training,
    yahpo,
)
from benchmarks.problems.problem import Box, Problem
from benchmarks.problems.suite import Measure, Suite
from benchmarks.problems.yahpo.scenarios import LCBENCH, SCENARIOS, SUITE_2021
from benchmarks.problems.yahpo.surrogate import find_surrogate
from tadpso_adapters.comparison.meter import ERROR_FLOOR
from tadpso_adapters.comparison.problems import FLOORS, OFF_CENTRE_TWINS, suite_function
from tadpso_adapters.suite import FUNCTION_NAMES


def _test_function(case: Case, draw: int) -> Problem:
    function = suite_function(case)
    box = Box(function.bounds, function)
    return Problem(box.objective, box, space=box.space)


def _training(case: Case, draw: int) -> Problem:
    return (training.make_timed if case.condition == TIMED else training.make)(case.function, draw)


def _surrogate_files(function: str) -> list[Path]:
    return find_surrogate(function.partition("/")[0]).files


def _scenario(name: str) -> Suite:
    return Suite(
        yahpo.instances(name),
        Measure.REGRET,
        lambda case, _: yahpo.make(name, case.function),
        lambda _: _surrogate_files(name),
        (*TROUBLES, *CLOCKED, *(PRUNERS if name == LCBENCH else ())),
        is_declared=True,
    )


def _table(functions: tuple[str, ...]) -> Suite:
    return Suite(functions, Measure.REGRET, lambda c, _: tables.make(*c[:2], c.problem_seed))


def _curves(name: str) -> Suite:
    functions = curves.SOURCES[name].NAMES
    return Suite(functions, Measure.REGRET_IN_STEPS, lambda case, _: curves.make(*case[:2]))


def _fronts(name: str) -> Suite:
    functions = (*fronts.front_names(name, False), *fronts.front_names(name, True))
    return Suite(functions, Measure.HYPERVOLUME)


def _bbob(case: Case, draw: int) -> Problem:
    import ioh

    function = ioh.get_problem(int(case.function[1:]), instance=case.run, dimension=case.dimension)
    minimum = function.optimum.y
    bounds = np.column_stack([function.bounds.lb, function.bounds.ub]).astype(float)
    optimum = np.array(function.optimum.x, dtype=float)
    box = Box(bounds, lambda x: np.array(function(x.tolist())) - minimum, optimum=optimum)
    return Problem(box.objective, box, offset=minimum, space=box.space)


_PAPER = Suite(
    FUNCTION_NAMES, Measure.ERROR, _test_function, conditions=TROUBLES, is_box=True, is_sized=True
)
SUITE_TABLE: dict[str, Suite] = {
    "published": replace(_PAPER, floor=FLOORS["published"]),
    "strict": replace(_PAPER, floor=FLOORS["strict"]),
    "off-centre": replace(_PAPER, floor=FLOORS["off-centre"], twins=OFF_CENTRE_TWINS),
    "bbob": Suite(
        tuple(f"f{number}" for number in range(1, 25)),
        Measure.REGRET,
        _bbob,
        conditions=(*TROUBLES, *STARTS),
        is_box=True,
        is_sized=True,
        floor=ERROR_FLOOR,
        has_instances=True,
    ),
    "hpobench": _table(tables.HPOBENCH),
    "hpolib": _table(tables.HPOLIB),
    training.SUITE: Suite(
        training.NAMES,
        Measure.REGRET,
        _training,
        conditions=(*TRANSFERS, *CLOCKED),
        unseen=training.UNSEEN,
    ),
    recorded.SUITE: Suite(
        recorded.NAMES,
        Measure.REGRET,
        lambda case, _: recorded.make(case.function),
        lambda function: [recorded.find_file(function.partition("/")[0])],
        tuple(name for name in (*TRANSFERS, *CLOCKED) if name != OTHER_ROWS),
    ),
    SUITE_2021: Suite(
        tuple(yahpo.names_2021()),
        Measure.REGRET,
        lambda case, _: yahpo.make(*case.function.split("/")),
        _surrogate_files,
    ),
    curves.LIVE: _curves(curves.LIVE),
    curves.RECORDED: replace(
        _curves(curves.RECORDED), files=lambda function: [curves.replayed.find_file(function)]
    ),
    curves.FORMS: _curves(curves.FORMS),
    "live": Suite(
        tuple(live.TASKS),
        Measure.REGRET,
        lambda case, _: live.make(case.function, case.problem_seed),
        has_instances=True,
        is_seeded=True,
    ),
    "conditional": Suite(
        live.CONDITIONAL_DATA,
        Measure.REGRET,
        lambda case, _: live.make_conditional(case.function, case.problem_seed),
        has_instances=True,
        is_seeded=True,
    ),
    "constrained": Suite(
        tuple(constrained.TASKS), Measure.REGRET, lambda case, _: constrained.make(case.function)
    ),
    inequalities.SUITE: Suite(
        inequalities.NAMES, Measure.FEASIBLE_ERROR, lambda case, _: inequalities.make(case.function)
    ),
    **{
        name: Suite(experiments.names(name), Measure.RECOMMENDATION, is_sized=True)
        for name in experiments.SUITES
    },
    **{name: _scenario(name) for name in SCENARIOS},
    fronts.YAHPO: replace(_fronts(fronts.YAHPO), files=_surrogate_files),
    fronts.TABLES: _fronts(fronts.TABLES),
    fronts.SYNTHETIC: replace(_fronts(fronts.SYNTHETIC), is_box=True),
}
FUNCTIONS = {name: suite.functions for name, suite in SUITE_TABLE.items()}
# Results also name each suite's twin on unseen rows.
SCORED_SUITES = SUITE_TABLE | {s.unseen: s for s in SUITE_TABLE.values() if s.unseen}


def data_files(suite: str, function: str) -> list[Path]:
    """What a task reads from a folder that the user gives. Raises if that is missing."""
    return SUITE_TABLE[suite].files(function)


def make_problem(case: Case, draw: int = 0) -> Problem:
    make = SUITE_TABLE[case.suite].make
    assert make is not None
    return make(case, draw)


def suites_with(**traits: object) -> list[str]:
    """The names, as results have them, of the suites whose entries have these values."""
    return [
        name
        for name, suite in SCORED_SUITES.items()
        if all(getattr(suite, trait) == value for trait, value in traits.items())
    ]
