"""The cost of an ask through Nevergrad."""

import time
import warnings
from collections.abc import Iterator
from typing import Any

import nevergrad as ng
import numpy as np

import tadpso_adapters.nevergrad  # noqa: F401 - it registers TADPSO
from benchmarks.speed.timing import Figure


def constrained_asks(budget: int = 100, seeds: int = 4) -> Iterator[Figure]:
    """Five values must rise, which one point in 120 does, and the initial value does not."""
    seconds = {"TADPSO": 0.0, "OnePlusOne": 0.0}
    for seed in range(seeds):
        target = np.sort(np.random.default_rng(seed).random(5))
        for name in seconds:
            array = ng.p.Array(init=np.array([0.6, 0.5, 0.55, 0.4, 0.45]), lower=0, upper=1)
            array.register_cheap_constraint(_rises)
            array.random_state = np.random.RandomState(seed)
            seconds[name] += _seconds_asking(ng.optimizers.registry[name](array, budget), target)
    ask, baseline = (1e6 * total / (budget * seeds) for total in seconds.values())
    group = "Nevergrad, a true-or-false constraint"
    yield Figure(group, "TADPSO", ask, "OnePlusOne", baseline, "µs an ask")


def _rises(x: Any) -> bool:
    return bool((np.diff(x) >= 0).all())


def _seconds_asking(optimizer: Any, target: Any) -> float:
    seconds = 0.0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ng.errors.FailedConstraintWarning)
        for _ in range(optimizer.budget):
            start = time.process_time()
            candidate = optimizer.ask()
            seconds += time.process_time() - start
            optimizer.tell(candidate, float(np.sum((candidate.value - target) ** 2)))
    return seconds
