"""Nevergrad optimizers, ours among them, taken from its registry or by import path."""

import gc
from collections.abc import Callable
from functools import partial
from typing import Any

import nevergrad as ng
import numpy as np

from benchmarks.cases import Case
from benchmarks.competitors.entry import Competitor, Contest, Entry, FrontContest
from benchmarks.competitors.versions import package_version, preset_version, source_version
from benchmarks.meter import Finished, Meter
from benchmarks.problems import experiments
from benchmarks.problems.problem import Floats


def competitor(entry: Entry) -> Competitor:
    if entry.is_import_path:
        factory, version = entry.load(), source_version(entry.module)
        return _competitor(partial(factory, **entry.options), version)
    if entry.name not in ng.optimizers.registry:
        import tadpso_adapters.nevergrad  # noqa: F401
    if entry.name not in ng.optimizers.registry:
        raise ValueError(f"Nevergrad's registry has no {entry.name!r}")
    factory = ng.optimizers.registry[entry.name]
    if type(factory).__module__.startswith("tadpso_adapters"):
        version = preset_version(factory.config()["preset"])
    else:
        version = package_version("nevergrad")
    return _competitor(partial(factory, **entry.options), version)


def _competitor(factory: Any, version: str) -> Competitor:
    return Competitor(
        partial(_run, factory),
        version,
        partial(_run_front, factory),
        partial(_run_experiment, factory),
    )


def _run(factory: Any, contest: Contest) -> None:
    def tell(optimizer: Any, candidate: Any) -> None:
        optimizer.tell(candidate, float(contest.evaluate(candidate.value[None])[0]))

    _drive(factory, contest.case, contest.bounds, tell)


def _run_front(factory: Any, contest: FrontContest) -> None:
    def tell(optimizer: Any, candidate: Any) -> None:
        [values], [constraints] = contest.evaluate(candidate.value[None])
        violations = {"constraint_violation": constraints.tolist()} if len(constraints) else {}
        optimizer.tell(candidate, values.tolist(), **violations)

    _drive(factory, contest.case, np.tile([0.0, 1.0], (contest.problem.dimension, 1)), tell)


def _run_experiment(factory: Any, case: Case, meter: Meter) -> None:
    """As Nevergrad's benchmarks do: its own loop, and the true loss of the recommendation."""
    experiment = experiments.make(case)
    parameter = _seeded(experiment.function.parametrization.copy(), case)
    optimizer = factory(
        parametrization=parameter, budget=case.budget, num_workers=experiment.workers
    )
    try:
        best = ng.optimizers.base.Optimizer.minimize(
            optimizer, experiment.function, batch_mode=True
        )
    finally:
        del optimizer  # see _drive
        gc.collect()
    meter.record(np.append(np.full(case.budget - 1, np.inf), experiment.true_loss(best)))


def _seeded(parameter: Any, case: Case) -> Any:
    parameter.random_state = np.random.RandomState(case.algorithm_seed)
    np.random.seed(case.algorithm_seed)  # noqa: NPY002 - some built-in ones draw from it
    return parameter


def _drive(factory: Any, case: Case, bounds: Floats, tell: Callable[[Any, Any], None]) -> None:
    low, high = bounds.T
    array = _seeded(ng.p.Array(shape=low.shape, lower=low, upper=high), case)
    optimizer = factory(parametrization=array, budget=case.budget)
    try:
        while True:
            tell(optimizer, optimizer.ask())
    except Finished:
        pass
    finally:
        del optimizer  # NGOpt's threads hang the process at exit unless it is collected
        gc.collect()
