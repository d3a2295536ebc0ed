"""``minimize`` against SciPy: from a given start, and under constraints."""

from benchmarks.cases import GOOD_START, RANDOM_START, Grid
from benchmarks.plans.plan import twins
from benchmarks.problems import FUNCTIONS, inequalities
from tadpso_adapters.comparison.competitors.entry import NELDER_MEAD, SCIPY_DE


def _grids(development: bool) -> list[Grid]:
    def bbob(algorithms: list[str], condition: str) -> Grid:
        instances = (1, 2) if development else (11, 12)
        return Grid("bbob", FUNCTIONS["bbob"], [10], instances, [300], algorithms, condition)

    names = inequalities.names(development)
    return [
        bbob(["auto", NELDER_MEAD], GOOD_START),
        bbob(["auto"], RANDOM_START),
        bbob(["auto"], "plain"),
        Grid(inequalities.SUITE, names, [0], range(1, 4), [1000], ["auto", SCIPY_DE]),
    ]


PLANS = twins(
    "scipy", "minimize against Nelder-Mead from a start, and DE under constraints", _grids
)
