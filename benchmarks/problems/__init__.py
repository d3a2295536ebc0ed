"""Problems by suite and name. Each suite's packages are imported only when it is used."""

from pathlib import Path

import numpy as np

from benchmarks.cases import TIMED, Case
from benchmarks.problems import (
    constrained,
    experiments,
    inequalities,
    live,
    recorded,
    tables,
    training,
    yahpo,
)
from benchmarks.problems.fronts import FRONT_SUITES, YAHPO, front_names
from benchmarks.problems.problem import Box, Problem
from benchmarks.problems.yahpo.scenarios import SCENARIOS, SUITE_2021
from benchmarks.problems.yahpo.surrogate import find_surrogate
from tadpso_adapters.suite import FUNCTION_NAMES, SUITES, make_function

FUNCTIONS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(SUITES, FUNCTION_NAMES),
    "bbob": tuple(f"f{number}" for number in range(1, 25)),
    "hpobench": tables.HPOBENCH,
    "hpolib": tables.HPOLIB,
    training.SUITE: training.NAMES,
    recorded.SUITE: recorded.NAMES,
    SUITE_2021: tuple(yahpo.names_2021()),
    "live": tuple(live.TASKS),
    "conditional": live.CONDITIONAL_DATA,
    "constrained": tuple(constrained.TASKS),
    inequalities.SUITE: inequalities.NAMES,
    **{suite: experiments.names(suite) for suite in experiments.FAMILIES},
    **{suite: yahpo.instances(suite) for suite in SCENARIOS},
    **{suite: (*front_names(suite, False), *front_names(suite, True)) for suite in FRONT_SUITES},
}
BOX_SUITES = (*SUITES, "bbob")
SIZED_SUITES = (*BOX_SUITES, *experiments.FAMILIES)  # the others' tasks fix the dimension


def data_files(suite: str, function: str) -> list[Path]:
    """What a task reads from a folder that the user gives. Raises if that is missing."""
    kind = function.partition("/")[0]
    if suite == recorded.SUITE:
        return [recorded.find_file(kind)]
    if suite in (*SCENARIOS, SUITE_2021, YAHPO):
        return find_surrogate(suite if suite in SCENARIOS else kind).files
    return []


def make_problem(case: Case, draw: int = 0) -> Problem:
    seed = case.problem_seed
    if case.suite in SUITES:
        function = make_function(case.function, case.dimension, suite=case.suite, seed=seed)
        box = Box(function.bounds, function)
        return Problem(box.objective, box, space=box.space)
    if case.suite == "bbob":
        return _bbob(case)
    if case.suite in SCENARIOS:
        return yahpo.make(case.suite, case.function)
    if case.suite == SUITE_2021:
        return yahpo.make(*case.function.split("/"))
    if case.suite == training.SUITE:
        return (training.make_timed if case.condition == TIMED else training.make)(
            case.function, draw
        )
    if case.suite == recorded.SUITE:
        return recorded.make(case.function)
    if case.suite == "live":
        return live.make(case.function, seed)
    if case.suite == "conditional":
        return live.make_conditional(case.function, seed)
    if case.suite == "constrained":
        return constrained.make(case.function)
    if case.suite == inequalities.SUITE:
        return inequalities.make(case.function)
    return tables.make(case.suite, case.function, seed)


def _bbob(case: Case) -> Problem:
    import ioh

    function = ioh.get_problem(int(case.function[1:]), instance=case.run, dimension=case.dimension)
    minimum = function.optimum.y
    bounds = np.column_stack([function.bounds.lb, function.bounds.ub]).astype(float)
    optimum = np.array(function.optimum.x, dtype=float)
    box = Box(bounds, lambda x: np.array(function(x.tolist())) - minimum, optimum=optimum)
    return Problem(box.objective, box, offset=minimum, space=box.space)
