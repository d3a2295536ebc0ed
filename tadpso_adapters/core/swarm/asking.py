"""The methods of a swarm that hand out candidates."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.checks import point_count, whole_number
from tadpso_adapters.core.candidates import Batch, Candidate
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.engine import ledger
from tadpso_adapters.core.engine.arguments import (
    Constraint,
    read_reach,
)
from tadpso_adapters.core.swarm.base import SwarmBase

_BATCH_NUMBERS = 2**18  # the most numbers in a batch whose size the caller left open


class Asking(SwarmBase):
    @overload
    def ask(
        self, n: None = None, *, key: int | None = None, fixed: Any = None, constraint: Any = None
    ) -> Candidate: ...
    @overload
    def ask(self, n: int, *, fixed: Any = None, constraint: Any = None) -> Batch: ...
    def ask(
        self,
        n: int | None = None,
        *,
        key: int | None = None,
        fixed: ArrayLike | None = None,
        constraint: Constraint | None = None,
    ) -> Candidate | Batch:
        """One candidate, or a batch of exactly ``n``. It never waits for a result.

        Args:
            n: The size of a batch. Without it, the answer is one candidate.
            key: Such as a trial number, for one candidate. The random draws then depend on the
                seed and the key alone, and a swarm that restores and tells the same tags goes on
                identically.
            fixed: A point with the values that this ask must have, and NaN elsewhere.
            constraint: A cheap function of a point, whose values must be at or below zero. It
                is called many times. If no such point is found, another is returned. True counts
                as 1, and so as violated, with a warning.

        Returns:
            A ``Candidate``, or with ``n`` a ``Batch``.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.ask(5).x.shape
            (5, 2)
            >>> candidate = swarm.ask(fixed=[0.25, float("nan")], constraint=lambda x: x[1] - 0.1)
            >>> float(candidate.x[0]), bool(candidate.x[1] <= 0.1)
            (0.25, True)
        """
        engine = self._engine
        reach = read_reach(self._engine.space, fixed, constraint)
        rng = engine.rng if key is None else engine.keyed_rng(whole_number("key", key, 0))
        if n is None:
            return self._candidate(self._propose(Request(rng, 1, False, key is not None, reach)))
        missing = point_count("n", n, self.dimension)
        proposals = []
        try:
            while missing:
                proposals.append(self._propose(Request(rng, missing, True, False, reach)))
                missing -= len(proposals[-1].x)
        except BaseException:
            for proposal in proposals:  # nobody will tell them
                engine.release(proposal)
            raise
        x = np.concatenate([proposal.x for proposal in proposals])
        return Batch(engine.space.decode(x), proposals, ledger.next_origin(engine))

    def ask_ready(self, limit: int | None = None, *, constraint: Constraint | None = None) -> Batch:
        """As many points as the algorithm can evaluate together at no loss.

        Args:
            limit: The most points to return.
            constraint: As in ``ask``.

        Returns:
            A ``Batch`` of at least one point, such as the rest of a generation.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, algorithm="PSO-G", size=8)
            >>> len(swarm.ask_ready(5)), len(swarm.ask_ready())
            (5, 3)
        """
        engine = self._engine
        most = _BATCH_NUMBERS // engine.space.dimension
        if limit is not None:
            limit = limit if type(limit) is int and limit > 0 else whole_number("limit", limit)
            most = limit if limit < most else most
        if constraint is None:
            proposal = engine.propose(Request(engine.rng, most, False, False))
        else:
            reach = read_reach(engine.space, None, constraint)
            proposal = self._propose(Request(engine.rng, most, False, False, reach))
        return Batch(engine.space.decode(proposal.x), [proposal], ledger.next_origin(engine))

    def restore(self, tag: Any) -> Candidate:
        """Open a candidate that an equal swarm asked for, perhaps in another process.

        Args:
            tag: A candidate's ``tag``, or one of a batch's ``tags``.

        Returns:
            The ``Candidate``, now open in this swarm as if it had asked.

        Raises:
            ValueError: The tag is damaged, or from another space, other settings or another
                revision of the search.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> candidate = Swarm([(0, 1)] * 2, seed=0).ask()
            >>> swarm.tell(swarm.restore(candidate.tag), 1.5)
            >>> swarm.best_x.tolist() == candidate.x.tolist()
            True
        """
        proposal = ledger.read(self._engine, tag)
        self._engine.claim(proposal)
        return self._candidate(proposal)

    def _candidate(self, proposal: Proposal) -> Candidate:
        engine = self._engine
        return Candidate(engine.space.decode(proposal.x)[0], [proposal], ledger.next_origin(engine))

    def _propose(self, request: Request) -> Proposal:
        """A constraint that raises, or whose result is refused, uses up no random numbers."""
        if request.reach.constraint is None:
            return self._engine.propose(request)
        draws = request.rng.bit_generator.state
        try:
            return self._engine.propose(request)
        except BaseException:
            request.rng.bit_generator.state = draws
            raise
