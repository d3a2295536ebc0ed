import os

import numpy as np
import pytest

from tadpso_adapters import Categorical, Range
from tadpso_adapters.core.engine.presets import ALGORITHMS

SEVEN = list(ALGORITHMS)
VARIANTS = [(algorithm, preset) for algorithm in SEVEN for preset in ("paper", "auto")]
MIXED = [(-5, 5), Range(1e-4, 1, log=True), Range(0, 20, step=2), Categorical(3), (7, 7)]
# Brings the default preset to its later stages within a short test.
HURRIED = {"particle_trials": 12, "model_trials": 30}
# A threshold must hold for every seed. One keeps the tests quick, and CI takes more.
seeds = pytest.mark.parametrize("seed", range(int(os.environ.get("TADPSO_TEST_SEEDS", 1))))


def small(algorithm, preset):
    """Options under which every rule of a variant comes into play within 100 evaluations."""
    options = {"algorithm": algorithm, "preset": preset}
    if (algorithm, preset) == ("TAD-PSO", "auto"):
        return options | HURRIED
    options |= {"size": 4, "horizon": 100}
    return options | {"auxiliary_size": 2} if algorithm == "TAD-PSO" else options


def bowl(x):
    return np.sum((np.asarray(x) - 1.3) ** 2, axis=-1)


def drive(swarm, func, count):
    """Asks and tells one at a time, and returns the points."""
    points = []
    for _ in range(count):
        candidate = swarm.ask()
        points.append(candidate.x.copy())
        swarm.tell(candidate, func(candidate.x))
    return np.array(points)


def distinct(points):
    return len({tuple(np.ravel(point)) for point in points})
