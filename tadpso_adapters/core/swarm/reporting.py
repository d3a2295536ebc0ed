"""Follows a training step by step."""

from tadpso_adapters.core.basics.checks import number
from tadpso_adapters.core.candidates import Candidate
from tadpso_adapters.core.curves.training import DIVERGED, Training
from tadpso_adapters.core.engine import ledger
from tadpso_adapters.core.engine.engine import Engine
from tadpso_adapters.core.engine.results import Reports, read_curve


def report(engine: Engine, candidate: Candidate, step: float, value: float) -> None:
    _check_single(engine, candidate)
    step, value = number("step", step), number("value", value)
    if not 0 <= step < DIVERGED:
        raise ValueError(f"step must be a finite number of 0 or more, not {step}")
    reports = candidate._progress.reports if candidate._progress else {}
    reports[step] = value
    candidate._progress = ledger.Progress(reports)
    report_curve(engine, candidate, reports)


def report_curve(engine: Engine, candidate: Candidate, reports: Reports) -> None:
    if reports and (curve := read_curve("curve", reports)):
        _check_single(engine, candidate)
        engine.strategy.follow(candidate._proposals[0], curve)


def should_stop(engine: Engine, candidate: Candidate) -> bool:
    _check_single(engine, candidate)
    progress = candidate._progress
    if progress is None or (curve := read_curve("curve", progress.reports)) is None:
        return False
    stops = engine.stopping.stops(Training(*curve[:2], candidate.x))
    candidate._progress = progress._replace(is_stopped=stops)
    return stops


def _check_single(engine: Engine, candidate: Candidate) -> None:
    ledger.check_open(engine, candidate)
    if not isinstance(candidate, Candidate):
        raise TypeError("a batch has no learning curve: ask for one candidate at a time")
    if engine.options.objectives > 1:
        raise ValueError("learning curves need a single objective")
