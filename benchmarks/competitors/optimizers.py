"""Nevergrad optimizers, ours among them, taken from its registry or by import path."""

import gc
from functools import partial
from typing import Any

import nevergrad as ng
import numpy as np

from benchmarks.competitors.entry import Competitor, Contest, Entry
from benchmarks.competitors.versions import package_version, preset_version
from benchmarks.meter import Finished


def competitor(entry: Entry) -> Competitor:
    if entry.is_import_path:
        factory, version = entry.load(), package_version(entry.name.split(".")[0])
        return Competitor(partial(_run, factory, entry.options), version)
    if entry.name not in ng.optimizers.registry:
        import tadpso_adapters.nevergrad  # noqa: F401
    if entry.name not in ng.optimizers.registry:
        raise ValueError(f"Nevergrad's registry has no {entry.name!r}")
    factory = ng.optimizers.registry[entry.name]
    if type(factory).__module__.startswith("tadpso_adapters"):
        version = preset_version(factory.config()["preset"])
    else:
        version = package_version("nevergrad")
    return Competitor(partial(_run, factory, entry.options), version)


def _run(factory: Any, options: dict[str, Any], contest: Contest) -> None:
    low, high = contest.bounds.T
    array = ng.p.Array(shape=low.shape, lower=low, upper=high)
    array.random_state = np.random.RandomState(contest.case.algorithm_seed)
    np.random.seed(contest.case.algorithm_seed)  # noqa: NPY002 - some built-in ones draw from it
    optimizer = factory(parametrization=array, budget=contest.case.budget, **options)
    try:
        while True:
            candidate = optimizer.ask()
            optimizer.tell(candidate, float(contest.evaluate(candidate.value[None])[0]))
    except Finished:
        pass
    finally:
        del optimizer  # NGOpt's threads hang the process at exit unless it is collected
        gc.collect()
