"""Helpers for the Nevergrad tests."""

import nevergrad as ng
import numpy as np
import pytest

import tadpso_adapters.nevergrad  # noqa: F401

EIGHT = ["TADPSO", "PaperTADPSO", "PSOG", "PSOL", "CLPSO", "HPSOTVAC", "OLPSOG", "OLPSOL"]
every_optimizer = pytest.mark.parametrize("name", EIGHT)
both_presets = pytest.mark.parametrize("name", EIGHT[:2])


def make(name, parametrization, budget=None, num_workers=1, seed=0):
    factory = ng.optimizers.registry[name] if isinstance(name, str) else name
    optimizer = factory(parametrization, budget=budget, num_workers=num_workers)
    optimizer.parametrization.random_state = np.random.RandomState(seed)
    return optimizer


def budget_for(name, default):
    """The paper's swarms need several generations."""
    return default if name == "TADPSO" else 1200


def drive(optimizer, func, count):
    values = []
    for _ in range(count):
        candidate = optimizer.ask()
        values.append(candidate.value)
        optimizer.tell(candidate, func(candidate.value))
    return values


def box(dimension=3):
    return ng.p.Array(shape=(dimension,), lower=-5, upper=5)
