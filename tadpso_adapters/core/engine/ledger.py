"""Marks candidates as they go out, and takes them back: its own, and those of an equal swarm."""

from contextlib import suppress
from typing import Any, NamedTuple

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract.outcomes import Curve
from tadpso_adapters.core.contract.proposal import ForeignTag, Proposal, read_tag
from tadpso_adapters.core.engine.engine import Engine


class Origin(NamedTuple):
    """Lets a swarm, or a pickled copy of it, recognise what it has handed out."""

    swarm: bytes
    serial: int
    signature: int


class Progress(NamedTuple):
    """What a candidate has reported."""

    reports: dict[float, float]
    is_stopped: bool = False  # the swarm said to stop it, and it has not reported since
    curve: Curve | None = None  # the reports as they were last read; not saved


class Entry:
    """What a candidate or a batch carries. The swarm keeps no list of them."""

    __slots__ = ("_origin", "_progress", "_proposals", "_told", "x")

    def __init__(self, x: Floats, proposals: list[Proposal], origin: Origin) -> None:
        self.x = x
        self._proposals = proposals
        self._origin = origin
        self._told = False
        self._progress: Progress | None = None


def next_origin(engine: Engine) -> Origin:
    engine.serial += 1
    return Origin(engine.identity, engine.serial, engine.signature)


def read(engine: Engine, tag: Any) -> Proposal:
    for signature in *engine.former_signatures, *engine.equal_signatures:
        with suppress(ForeignTag):
            proposal = read_tag(tag, signature)
            return proposal.orphaned() if signature in engine.former_signatures else proposal
    return read_tag(tag, engine.signature)


def check_open(engine: Engine, candidate: Entry) -> int:
    """Returns the number of its points."""
    if not isinstance(candidate, Entry):
        raise TypeError(
            f"candidate must come from ask(), not be a {type(candidate).__name__}; "
            "tell_unasked() takes other points"
        )
    if candidate._told:
        raise ValueError("candidate was already told or discarded")
    signature = candidate._origin.signature
    if signature != engine.signature and signature not in (
        *engine.former_signatures,
        *engine.equal_signatures,
    ):
        raise ForeignTag("candidate is from a swarm with another space or other settings")
    count = 0
    for proposal in candidate._proposals:
        count += len(proposal.x)
    return count


def close(engine: Engine, candidate: Entry) -> list[Proposal]:
    """Its proposals, which the engine has claimed by then."""
    candidate._told = True
    origin, proposals = candidate._origin, candidate._proposals
    if origin.signature in engine.former_signatures:
        proposals = [proposal.orphaned() for proposal in proposals]
    if origin.swarm != engine.identity or origin.serial > engine.serial:
        for proposal in proposals:
            engine.claim(proposal)
    return proposals
