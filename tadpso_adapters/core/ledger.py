"""Hands candidates out, and takes them back: its own, and those of a swarm like it."""

from contextlib import suppress
from typing import Any

from tadpso_adapters.core.candidates import Batch, Candidate, Origin
from tadpso_adapters.core.contract.proposal import ForeignTag, Proposal, read_tag
from tadpso_adapters.core.engine import Engine


def issue(engine: Engine, proposal: Proposal) -> Candidate:
    return Candidate(engine.space.decode(proposal.x)[0], [proposal], next_origin(engine))


def next_origin(engine: Engine) -> Origin:
    engine.serial += 1
    return Origin(engine.identity, engine.serial, engine.signature)


def read(engine: Engine, tag: Any) -> Proposal:
    for signature in engine.former_signatures:
        with suppress(ForeignTag):
            return read_tag(tag, signature).orphaned()
    return read_tag(tag, engine.signature)


def check_open(engine: Engine, candidate: Candidate | Batch) -> int:
    """Returns the number of its points."""
    if not isinstance(candidate, (Candidate, Batch)):
        raise TypeError(
            f"candidate must come from ask(), not be a {type(candidate).__name__}; "
            "tell_unasked() takes other points"
        )
    if candidate._told:
        raise ValueError("candidate was already told or discarded")
    signature = candidate._origin.signature
    if signature != engine.signature and signature not in engine.former_signatures:
        raise ForeignTag("candidate is from a swarm with another space or other settings")
    count = 0
    for proposal in candidate._proposals:
        count += len(proposal.x)
    return count


def close(engine: Engine, candidate: Candidate | Batch) -> list[Proposal]:
    """Its proposals, which the engine has claimed by then."""
    candidate._told = True
    origin, proposals = candidate._origin, candidate._proposals
    if origin.signature != engine.signature:
        proposals = [proposal.orphaned() for proposal in proposals]
    if origin.swarm != engine.identity or origin.serial > engine.serial:
        for proposal in proposals:
            engine.claim(proposal)
    return proposals
