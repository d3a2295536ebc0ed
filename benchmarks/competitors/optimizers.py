"""Nevergrad optimizers on fronts, and on Nevergrad's own experiments."""

import gc
from functools import partial
from typing import Any

import nevergrad as ng
import numpy as np

from benchmarks.cases import Case
from benchmarks.competitors.entry import Competitor, FrontContest
from benchmarks.problems import experiments
from tadpso_adapters.comparison.competitors.entry import Entry
from tadpso_adapters.comparison.competitors.optimizers import (
    drive,
    find_family,
    mended_metamodel,
    run,
    seeded,
)
from tadpso_adapters.comparison.meter import Meter


def competitor(entry: Entry) -> Competitor:
    return _competitor(*find_family(entry))


def _competitor(factory: Any, version: str) -> Competitor:
    return Competitor(
        partial(run, factory),
        version,
        "nevergrad",
        run_front=partial(_run_front, factory),
        run_experiment=partial(_run_experiment, factory),
    )


def _run_front(factory: Any, contest: FrontContest) -> None:
    def tell(optimizer: Any, candidate: Any) -> None:
        [values], [constraints] = contest.evaluate(candidate.value[None])
        violations = {"constraint_violation": constraints.tolist()} if len(constraints) else {}
        optimizer.tell(candidate, values.tolist(), **violations)

    drive(factory, contest.case, np.tile([0.0, 1.0], (contest.problem.dimension, 1)), tell)


def _run_experiment(factory: Any, case: Case, meter: Meter) -> None:
    """As Nevergrad's benchmarks do: its own loop, and the true loss of the recommendation."""
    experiment = experiments.make(case)
    parameter = seeded(experiment.function.parametrization.copy(), case)
    optimizer = factory(
        parametrization=parameter, budget=case.budget, num_workers=experiment.workers
    )
    try:
        with mended_metamodel():
            best = ng.optimizers.base.Optimizer.minimize(
                optimizer, experiment.function, batch_mode=True
            )
    finally:
        del optimizer  # see drive
        gc.collect()
    meter.record(np.append(np.full(case.budget - 1, np.inf), experiment.true_loss(best)))
