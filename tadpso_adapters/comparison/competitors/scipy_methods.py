"""SciPy's optimizers, and a contest in the words that SciPy and ``minimize`` share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize

from tadpso_adapters.comparison.contest import Contest
from tadpso_adapters.core.basics.arrays import Floats


def one_at_a_time(contest: Contest) -> Callable[[Floats], float]:
    return lambda x: float(contest.evaluate(x[None])[0])


def constraint(contest: Contest) -> Any:
    """Calls of it are free: the budget counts the objective's."""
    return optimize.NonlinearConstraint(contest.constraints, -np.inf, 0)


def differential_evolution(contest: Contest) -> None:
    """SciPy's defaults, with its final polish; ``tol=0`` lets it reach full accuracy."""
    rng = np.random.default_rng(contest.case.algorithm_seed)
    options: dict[str, Any] = {
        "func": lambda x: contest.evaluate(x.T.reshape(-1, len(contest.bounds))),
        "vectorized": True,
        "updating": "deferred",
    }
    if contest.constraints:
        options = {"func": one_at_a_time(contest), "constraints": constraint(contest)}
    while True:
        before = contest.meter.evaluations
        optimize.differential_evolution(bounds=contest.bounds, seed=rng, tol=0, **options)
        if contest.meter.evaluations == before:  # it found nothing feasible
            return


def nelder_mead(contest: Contest) -> None:
    """SciPy's defaults, without tolerances. If it stops, it starts again where it ended."""
    x = contest.start
    if x is None:
        x = contest.bounds.mean(axis=1)
    options = {"maxfev": contest.case.budget, "xatol": 0, "fatol": 0}
    while True:
        x = optimize.minimize(
            one_at_a_time(contest), x, method="Nelder-Mead", bounds=contest.bounds, options=options
        ).x
