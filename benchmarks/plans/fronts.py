"""Several objectives, through each of the three entrances."""

from benchmarks.cases import NSGA2, Grid
from benchmarks.plans.plan import nevergrad, optuna, spread, twins
from benchmarks.problems.fronts import FRONT_SUITES, SYNTHETIC, TABLES, YAHPO, front_names
from benchmarks.problems.fronts.synthetic import is_constrained

_AGAINST_GP = {YAHPO: 7, TABLES: 3, SYNTHETIC: 10}


def _grids(development: bool) -> list[Grid]:
    names = {suite: front_names(suite, development) for suite in FRONT_SUITES}

    def grid(suite: str, chosen: list[str], budgets: list[int], algorithms: list[str]) -> Grid:
        return Grid(suite, chosen, [0], [1], budgets, algorithms)

    free = [name for name in names[SYNTHETIC] if not is_constrained(name)]
    grids = [
        *(grid(s, names[s], [300], optuna("auto", "TPE", NSGA2)) for s in FRONT_SUITES),
        grid(SYNTHETIC, spread(free, 11), [100, 400, 3200], nevergrad("TADPSO", "DE")),
    ]
    if not development:
        for suite, count in _AGAINST_GP.items():
            pairs = [name for name in names[suite] if suite == YAHPO or name.endswith("/2")]
            grids.append(grid(suite, spread(pairs, count), [100], optuna("GP")))
    return grids


PLANS = twins("fronts", "2 to 4 objectives, against TPE, GP, NSGA-II and DE", _grids)
