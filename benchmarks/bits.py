"""The seven swarms on 50 bits, beside random search and pyswarms' BinaryPSO.

Run it as ``python -m benchmarks.bits``. It prints each optimizer's mean error, with a 95% interval.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.scratch import in_scratch_folder
from tadpso_adapters import minimize
from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.engine.presets import ALGORITHMS

BITS = 50
_PARTICLES = 40  # of BinaryPSO, about as many as PSO-G has
Errors = Callable[[Floats], Floats]  # for rows of bits, with 0 at the optimum


def one_max(rng: Rng) -> Errors:
    """The bits that differ from a random string, so that a bias towards ones gains nothing."""
    target = rng.integers(2, size=BITS)
    return lambda x: (x != target).sum(axis=1)


def knapsack(rng: Rng) -> Errors:
    """The percentage of the best profit that is missed. An overweight load misses over 100.

    These are the weakly correlated instances of Martello and Toth, with room for half the weight.
    """
    weights = rng.integers(1, 101, BITS)
    profits = np.maximum(weights + rng.integers(-10, 11, BITS), 1)
    capacity = weights.sum() // 2
    best = np.zeros(capacity + 1)  # for each capacity, by dynamic programming
    for weight, profit in zip(weights, profits, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + profit)

    def errors(x: Floats) -> Floats:
        load = x @ weights
        return 100 * np.where(load > capacity, load / capacity, 1 - x @ profits / best[-1])

    return errors


def ours(algorithm: str, errors: Errors, budget: int, seed: int) -> float:
    how: dict[str, Any] = {"algorithm": algorithm, "preset": "paper", "vectorized": True}
    return minimize(errors, [(0, 1)] * BITS, integrality=True, budget=budget, seed=seed, **how).fun


def random_search(errors: Errors, budget: int, seed: int) -> float:
    rows = np.random.default_rng(seed).integers(2, size=(budget, BITS))
    return float(errors(rows.astype(float)).min())


def binary_pso(
    options: dict[str, float], clamp: Any, errors: Errors, budget: int, seed: int
) -> float:
    with in_scratch_folder():
        from pyswarms.discrete import BinaryPSO

        np.random.seed(seed)  # noqa: NPY002 - pyswarms draws from the global generator
        whole_swarm = {"k": _PARTICLES, "p": 2}
        swarm = BinaryPSO(_PARTICLES, BITS, options | whole_swarm, velocity_clamp=clamp)
        return float(swarm.optimize(errors, budget // _PARTICLES, verbose=False)[0])


PROBLEMS = {"OneMax": one_max, "knapsack": knapsack}
OPTIMIZERS: dict[str, Callable[[Errors, int, int], float]] = {
    **{name: partial(ours, name) for name in ALGORITHMS},
    "random search": random_search,
    # The weights of its tutorial on feature selection, and the far better ones of its inventors.
    "BinaryPSO, tutorial": partial(binary_pso, {"c1": 0.5, "c2": 0.5, "w": 0.9}, None),
    "BinaryPSO, classic": partial(binary_pso, {"c1": 2, "c2": 2, "w": 1}, (-4, 4)),
}


def mean_error(optimizer: str, problem: str, budget: int, runs: int) -> str:
    """Each run has a new instance, the same for every optimizer, from a stream of its own."""
    instances = [PROBLEMS[problem](np.random.default_rng([run, BITS])) for run in range(runs)]
    errors = [OPTIMIZERS[optimizer](each, budget, run) for run, each in enumerate(instances)]
    return f"{np.mean(errors):.2f} ± {stats.t.ppf(0.975, runs - 1) * stats.sem(errors):.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.bits", description=__doc__)
    parser.add_argument("--budgets", type=int, nargs="+", default=[1000, 5000])
    parser.add_argument("--runs", type=int, default=20)
    given = parser.parse_args()
    if given.runs < 2 or min(given.budgets) < _PARTICLES:
        parser.error(f"it needs at least 2 runs, and budgets of at least {_PARTICLES}")
    columns = {
        f"{problem}, {budget}": [
            mean_error(name, problem, budget, given.runs) for name in OPTIMIZERS
        ]
        for problem in PROBLEMS
        for budget in given.budgets
    }
    print(pd.DataFrame(columns, index=list(OPTIMIZERS)).to_string())


if __name__ == "__main__":
    main()
