"""Hands out candidates."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Rng
from tadpso_adapters.core.basics.checks import point_count, whole_number
from tadpso_adapters.core.candidates import Batch, Candidate
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.engine import ledger
from tadpso_adapters.core.engine.arguments import (
    Constraint,
    read_reach,
)
from tadpso_adapters.core.engine.engine import Engine

_BATCH_NUMBERS = 2**18  # the most numbers in a batch whose size the caller left open


def ask_one(
    engine: Engine, key: int | None, fixed: ArrayLike | None, constraint: Constraint | None
) -> Candidate:
    reach = read_reach(engine.space, fixed, constraint)
    request = Request(_rng(engine, key), 1, False, key is not None, reach)
    return _candidate(engine, _propose(engine, request))


def ask_batch(
    engine: Engine, n: int, key: int | None, fixed: ArrayLike | None, constraint: Constraint | None
) -> Batch:
    reach, rng = read_reach(engine.space, fixed, constraint), _rng(engine, key)
    missing = point_count("n", n, len(engine.space.table))
    proposals = []
    try:
        while missing:
            proposals.append(_propose(engine, Request(rng, missing, True, False, reach)))
            missing -= len(proposals[-1].x)
    except BaseException:
        for proposal in proposals:  # nobody will tell them
            engine.release(proposal)
        raise
    x = np.concatenate([proposal.x for proposal in proposals])
    return Batch(engine.space.decode(x), proposals, ledger.next_origin(engine))


def ask_ready(engine: Engine, limit: int | None, constraint: Constraint | None) -> Batch:
    most = _BATCH_NUMBERS // engine.space.dimension
    if limit is not None:
        limit = limit if type(limit) is int and limit > 0 else whole_number("limit", limit)
        most = limit if limit < most else most
    if constraint is None:
        proposal = engine.propose(Request(engine.rng, most, False, False))
    else:
        reach = read_reach(engine.space, None, constraint)
        proposal = _propose(engine, Request(engine.rng, most, False, False, reach))
    return Batch(engine.space.decode(proposal.x), [proposal], ledger.next_origin(engine))


def restore(engine: Engine, tag: Any) -> Candidate:
    proposal = ledger.read(engine, tag)
    engine.claim(proposal)
    return _candidate(engine, proposal)


def _rng(engine: Engine, key: int | None) -> Rng:
    return engine.rng if key is None else engine.keyed_rng(whole_number("key", key, 0))


def _candidate(engine: Engine, proposal: Proposal) -> Candidate:
    return Candidate(engine.space.decode(proposal.x)[0], [proposal], ledger.next_origin(engine))


def _propose(engine: Engine, request: Request) -> Proposal:
    """A constraint that raises, or whose result is refused, uses up no random numbers."""
    if request.reach.constraint is None:
        return engine.propose(request)
    draws = request.rng.bit_generator.state
    try:
        return engine.propose(request)
    except BaseException:
        request.rng.bit_generator.state = draws
        raise
