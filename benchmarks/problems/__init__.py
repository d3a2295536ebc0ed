"""Problems by suite and name. Each suite's packages are imported only when it is used."""

import numpy as np

from benchmarks.cases import Case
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
from benchmarks.problems.fronts import FRONT_SUITES, front_names
from benchmarks.problems.problem import Box, Problem
from benchmarks.problems.yahpo.scenarios import SCENARIOS
from tadpso_adapters.suite import FUNCTION_NAMES, SUITES, make_function

FUNCTIONS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(SUITES, FUNCTION_NAMES),
    "bbob": tuple(f"f{number}" for number in range(1, 25)),
    "hpobench": tables.HPOBENCH,
    "hpolib": tables.HPOLIB,
    training.SUITE: training.NAMES,
    recorded.SUITE: recorded.NAMES,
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


def make_problem(case: Case) -> Problem:
    seed = case.problem_seed
    if case.suite in SUITES:
        function = make_function(case.function, case.dimension, suite=case.suite, seed=seed)
        box = Box(function.bounds, function)
        return Problem(box.objective, box, space=box.space)
    if case.suite == "bbob":
        return _bbob(case)
    if case.suite in SCENARIOS:
        return yahpo.make(case.suite, case.function)
    if case.suite == training.SUITE:
        return training.make(case.function)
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
