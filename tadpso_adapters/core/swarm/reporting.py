"""Follows a training step by step."""

import numpy as np

from tadpso_adapters.core.basics.checks import number
from tadpso_adapters.core.candidates import Candidate
from tadpso_adapters.core.contract.outcomes import Curve
from tadpso_adapters.core.curves.stopping import Patience
from tadpso_adapters.core.curves.training import DIVERGED, Training, as_curve, last_kept
from tadpso_adapters.core.engine import ledger
from tadpso_adapters.core.engine.engine import Engine
from tadpso_adapters.core.engine.results import Reports, read_curve


def report(engine: Engine, candidate: Candidate, step: float, value: float) -> None:
    _check_single(engine, candidate)
    step, value = number("step", step), number("value", value)
    if not 0 <= step < DIVERGED:
        raise ValueError(f"step must be a finite number of 0 or more, not {step}")
    reports, _, curve = candidate._progress or ledger.Progress({})
    reports[step] = value
    # A long curve is read ever more rarely, so that a report costs the same at any step.
    if curve is None or len(reports) == last_kept(len(reports)):
        curve = _read(reports)
        engine.strategy.follow(candidate._proposals[0], curve)
    candidate._progress = ledger.Progress(reports, False, curve)


def report_curve(engine: Engine, candidate: Candidate, reports: Reports) -> None:
    if reports and (curve := read_curve("curve", reports)):
        _check_single(engine, candidate)
        engine.strategy.follow(candidate._proposals[0], curve)


def should_stop(engine: Engine, candidate: Candidate, patience: Patience) -> bool:
    _check_single(engine, candidate)
    if (progress := candidate._progress) is None:
        return False
    curve, run = progress.curve or _read(progress.reports), engine.run
    complete = engine.record.count - run.stopped - run.failed
    training = Training(*curve[:2], candidate.x)
    stops = engine.stopping.stops(training, candidate._origin.serial - 1, complete, patience)
    candidate._progress = ledger.Progress(progress.reports, stops, curve)
    return stops


def _read(reports: dict[float, float]) -> Curve:
    count = last_kept(len(reports))
    steps, values = (np.fromiter(part, float, count) for part in (reports, reports.values()))
    order = steps.argsort()
    return as_curve(steps[order], values[order])


def _check_single(engine: Engine, candidate: Candidate) -> None:
    ledger.check_open(engine, candidate)
    if not isinstance(candidate, Candidate):
        raise TypeError("a batch has no learning curve: ask for one candidate at a time")
    if engine.options.objectives > 1:
        raise ValueError("learning curves need a single objective")
