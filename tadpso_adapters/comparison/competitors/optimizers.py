"""Nevergrad optimizers, ours among them: from its registry, by import path, or as families."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from tadpso_adapters.comparison.cases import Case
from tadpso_adapters.comparison.competitors.entry import Competitor, Entry
from tadpso_adapters.comparison.competitors.versions import package_version, preset_version
from tadpso_adapters.comparison.contest import Contest
from tadpso_adapters.comparison.meter import Finished
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import closest
from tadpso_adapters.nevergrad import ConfiguredSwarm  # which also registers ours

# isort: split
import nevergrad as ng  # after the adapter, which explains a missing Nevergrad


def competitor(entry: Entry) -> Competitor:
    family, version = find_family(entry)
    return Competitor(partial(run, family), version, "nevergrad")


def from_family(family: Any) -> Competitor:
    if isinstance(family, ng.optimizers.base.Optimizer):
        raise TypeError(
            f"each run needs a new optimizer: give the class or family of {family.name}, "
            "and not an instance"
        )
    return Competitor(partial(run, family), _version(family), "nevergrad")


def find_family(entry: Entry) -> tuple[Callable[..., Any], str]:
    """What makes an optimizer of a parametrization and a budget, and its version."""
    if entry.is_import_path:
        return partial(entry.load(), **entry.options), entry.source_version()
    if entry.name not in ng.optimizers.registry:
        names = {name.lower(): name for name in ng.optimizers.registry}
        hint = f". Did you mean {names[meant]!r}?" if (meant := closest(entry.name, names)) else ""
        raise ValueError(f"Nevergrad's registry has no {entry.name!r}{hint}")
    family = ng.optimizers.registry[entry.name]
    return partial(family, **entry.options), _version(family)


def _version(family: Any) -> str:
    if isinstance(family, ConfiguredSwarm):
        return preset_version(family.config()["preset"])
    return package_version("nevergrad")


def run(family: Any, contest: Contest) -> None:
    def tell(optimizer: Any, candidate: Any) -> None:
        optimizer.tell(candidate, float(contest.evaluate(candidate.value[None])[0]))

    drive(family, contest.case, contest.bounds, tell)


def drive(family: Any, case: Case, bounds: Floats, tell: Callable[[Any, Any], None]) -> None:
    low, high = bounds.T
    array = seeded(ng.p.Array(shape=low.shape, lower=low, upper=high), case)
    optimizer = family(parametrization=array, budget=case.budget)
    try:
        with mended_metamodel(), suppress(Finished):
            while True:
                tell(optimizer, optimizer.ask())
    finally:
        del optimizer  # NGOpt's threads hang the process at exit unless it is collected
        gc.collect()


def seeded(parameter: Any, case: Case) -> Any:
    parameter.random_state = np.random.RandomState(case.algorithm_seed)
    np.random.seed(case.algorithm_seed)  # noqa: NPY002 - some built-in ones draw from it
    return parameter


@contextmanager
def mended_metamodel() -> Iterator[None]:
    """Nevergrad 1.0.12 calls ``float`` on an array of one element, which NumPy 2.4 refuses.

    ``MetaModel`` would crash there, and so would ``NGOpt`` wherever it chooses that optimizer.
    """

    def lenient(value: Any) -> float:
        return float(np.asarray(value).item())

    with patch("nevergrad.optimization.metamodel.float", lenient, create=True):
        yield
