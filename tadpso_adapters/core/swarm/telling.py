"""Takes candidates back, with or without results."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import number
from tadpso_adapters.core.candidates import Batch, Candidate
from tadpso_adapters.core.contract.proposal import VIOLATION
from tadpso_adapters.core.engine import ledger
from tadpso_adapters.core.engine.engine import Engine
from tadpso_adapters.core.engine.results import Reports, read_outcomes


def tell(
    engine: Engine,
    candidate: Candidate | Batch,
    value: ArrayLike,
    x: ArrayLike | None,
    violation: ArrayLike | None,
    stopped_at: float | None,
    curve: Reports | None,
    parts: Reports | None,
    constraints: ArrayLike | None,
    cost: ArrayLike | None,
) -> None:
    count = ledger.check_open(engine, candidate)
    objectives = engine.options.objectives
    if (progress := candidate._progress) and curve is None and parts is None:
        curve = progress.reports
    if progress and progress.is_stopped and stopped_at is None:
        stopped_at = len(progress.reports)
    evaluated = None if x is None else engine.space.encode(x, count)
    known = violation, stopped_at, curve, parts, constraints, cost
    missed = _violations_of_the_ask(candidate, evaluated)
    outcomes = read_outcomes(count, objectives, value, *known, missed)
    proposals = ledger.close(engine, candidate)
    start = 0
    if len(proposals) == 1:
        engine.learn(proposals[0], evaluated, outcomes)
        return
    for proposal in proposals:
        rows = slice(start, start + len(proposal.x))
        start = rows.stop
        where = None if evaluated is None else evaluated[rows]
        engine.learn(proposal, where, outcomes.take(rows))


def _violations_of_the_ask(candidate: Candidate | Batch, evaluated: Floats | None) -> Floats | None:
    """Where the ask found no allowed point, unless another point was evaluated instead."""
    proposals = candidate._proposals
    if VIOLATION not in proposals[0].data and len(proposals) == 1:  # the usual case, kept quick
        return None
    missed = np.concatenate([p.data.get(VIOLATION, np.zeros(len(p.x))) for p in proposals])
    if evaluated is not None:
        asked = np.concatenate([p.x for p in proposals])
        missed *= (np.isclose(evaluated, asked, rtol=1e-12, atol=0) | np.isnan(evaluated)).all(1)
    return missed if missed.any() else None


def tell_unasked(engine: Engine, x: ArrayLike, value: ArrayLike, *known: Any, spent: bool) -> None:
    """``known`` has the rest of the results, as ``read_outcomes`` takes them."""
    evaluated = engine.space.encode(x)
    count = len(evaluated)
    outcomes = read_outcomes(count, engine.options.objectives, value, *known)
    if count:
        engine.learn_unasked(evaluated, outcomes, spent)


def discard(engine: Engine, candidate: Candidate | Batch) -> None:
    ledger.check_open(engine, candidate)
    for proposal in ledger.close(engine, candidate):
        engine.release(proposal)


def reject(engine: Engine, candidate: Candidate, violation: float) -> None:
    ledger.check_open(engine, candidate)
    outcomes = read_outcomes(
        len(np.atleast_2d(candidate.x)), engine.options.objectives, np.nan, violation
    )
    if not number("violation", violation) > 0:
        raise ValueError(f"violation must be above zero, not {violation}")
    [proposal] = ledger.close(engine, candidate)
    engine.absorb(proposal, proposal.x, outcomes)
