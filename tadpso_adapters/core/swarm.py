"""The ask/tell interface: it checks what users pass, and turns points into positions."""

from contextlib import suppress
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core import presets, saving
from tadpso_adapters.core.basics.arrays import Floats, Scores
from tadpso_adapters.core.basics.checks import one_each, whole_number
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.candidates import Batch, Candidate, Origin
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import ForeignTag as ForeignTag
from tadpso_adapters.core.contract.proposal import Proposal, read_tag
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.engine import Engine, Options
from tadpso_adapters.core.space.positions import Space

_BATCH_NUMBERS = 2**18  # the most numbers in a batch whose size the caller left open


class Swarm:
    """Minimises by ask and tell, with any of the seven algorithms.

    >>> swarm = Swarm([(-5, 5)] * 2, algorithm="TAD-PSO", seed=0)
    >>> for _ in range(100):
    ...     candidate = swarm.ask()
    ...     swarm.tell(candidate, sum((candidate.x - 1) ** 2))
    >>> swarm.best_value < 1e-2
    True

    Any number of candidates may be open, and may be told in any order, or never. ``budget``
    shapes the schedule and may be overrun. A refused call changes nothing.
    """

    def __init__(
        self,
        bounds: Any,
        *,
        algorithm: str = "TAD-PSO",
        budget: float | None = None,
        preset: str = "auto",
        seed: int | np.random.Generator | None = None,
        **settings: Any,
    ) -> None:
        space, algorithm = Space.of(bounds), presets.algorithm_name(algorithm)
        total = None if budget is None else whole_number("budget", budget)
        if isinstance(seed, np.random.Generator):
            seed = int(seed.integers(2**63))
        seeds = np.random.SeedSequence(None if seed is None else whole_number("seed", seed, 0))
        self._engine = Engine(space, Options(algorithm, preset, total, seeds.entropy, settings))
        self.algorithm, self.preset, self.budget = algorithm, preset, total

    @property
    def dimension(self) -> int:
        """The length of a point."""
        return len(self._engine.space.table)

    @property
    def nfev(self) -> int:
        return self._engine.record.count

    @property
    def best_value(self) -> float:
        return self._engine.record.best_value

    @property
    def best_at(self) -> int:
        """The evaluation, from 1, that gave the best value."""
        return self._engine.record.best_at

    @property
    def best_x(self) -> Floats | None:
        """The best point told so far, whose value is ``best_value``."""
        x = self._engine.record.best_x
        return None if x is None else self._engine.space.decode(x[None])[0]

    @property
    def best_is_feasible(self) -> bool:
        """Whether the best point was evaluated in full, without failure or violation."""
        return ranking.is_feasible(self._engine.record.best_score)

    def snap(self, x: ArrayLike) -> Floats:
        """Rows of points within the bounds, each moved to the nearest steps."""
        return self._engine.space.decode(self._engine.space.encode(x))

    @overload
    def ask(self, n: None = None, *, key: int | None = None) -> Candidate: ...
    @overload
    def ask(self, n: int) -> Batch: ...
    def ask(self, n: int | None = None, *, key: int | None = None) -> Candidate | Batch:
        """One candidate, or a batch of exactly ``n``.

        With ``key``, such as a trial number, the random draws depend on the seed and the key
        alone, and a swarm that restores and tells the same tags goes on identically.
        """
        engine = self._engine
        rng = engine.rng if key is None else engine.keyed_rng(whole_number("key", key, 0))
        if n is None:
            return self._candidate(engine.propose(Request(rng, 1, False, key is not None)))
        missing, proposals = whole_number("n", n), []
        while missing:
            proposals.append(engine.propose(Request(rng, missing, True, False)))
            missing -= len(proposals[-1].x)
        x = np.concatenate([proposal.x for proposal in proposals])
        return Batch(self._engine.space.decode(x), proposals, self._next_origin())

    def ask_ready(self, limit: int | None = None) -> Batch:
        """As many points as the algorithm can evaluate together at no loss, up to ``limit``."""
        most = _BATCH_NUMBERS // self._engine.space.dimension
        if limit is not None:
            most = min(
                most, limit if type(limit) is int and limit > 0 else whole_number("limit", limit)
            )
        proposal = self._engine.propose(Request(self._engine.rng, most, False, False))
        return Batch(self._engine.space.decode(proposal.x), [proposal], self._next_origin())

    def restore(self, tag: Any) -> Candidate:
        """The candidate that ``tag`` describes, now open in this swarm as if it had asked."""
        proposal = self._read(tag)
        self._engine.claim(proposal)
        return self._candidate(proposal)

    def tell(
        self,
        candidate: Candidate | Batch,
        value: ArrayLike,
        *,
        x: ArrayLike | None = None,
        violation: ArrayLike | None = None,
        stopped_at: float | None = None,
    ) -> None:
        """Report a candidate's value, or a batch's values. NaN and +inf are failures.

        ``x`` is what was evaluated, if not what was proposed, with NaN in unused coordinates.
        A ``violation`` above zero marks a point infeasible. ``stopped_at`` is the step at
        which an evaluation was cut short: its value then ranks behind every final one.
        """
        self._check_open(candidate)
        count = sum([len(proposal.x) for proposal in candidate._proposals])
        values, scores = _read_results(value, violation, stopped_at, count)
        evaluated = None if x is None else self._engine.space.encode(x, count)
        start = 0
        for proposal in self._close(candidate):
            rows = slice(start, start + len(proposal.x))
            start, where = rows.stop, None if evaluated is None else evaluated[rows]
            self._engine.learn(proposal, where, values[rows], scores[rows])

    def tell_unasked(
        self,
        x: ArrayLike,
        value: ArrayLike,
        *,
        violation: ArrayLike | None = None,
        stopped_at: float | None = None,
    ) -> None:
        """Warm-start from a point, or from rows of points, evaluated elsewhere."""
        evaluated = self._engine.space.encode(x)
        values, scores = _read_results(value, violation, stopped_at, len(evaluated))
        if len(evaluated):
            self._engine.learn_unasked(evaluated, values, scores)

    def discard(self, candidate: Candidate | Batch) -> None:
        """Optional: say that a candidate will not be told, so its spot is no longer kept free."""
        self._check_open(candidate)
        for proposal in self._close(candidate):
            self._engine.release(proposal)

    def reject(self, candidate: Candidate, violation: float = 1.0) -> None:
        """Report a candidate as infeasible without evaluating it, at no cost to the budget."""
        self._check_open(candidate)
        _, scores = _read_results(0.0, violation, None, len(np.atleast_2d(candidate.x)))
        if not violation > 0:
            raise ValueError(f"violation must be above zero, not {violation}")
        [proposal] = self._close(candidate)
        self._engine.absorb(proposal, proposal.x, scores)

    def avoid(self, x: ArrayLike) -> bool:
        """Note a point that is being evaluated elsewhere. Returns whether it was untried."""
        position = self._engine.space.encode(x, 1)
        untried = bool(self._engine.run.novelty.are_new(position)[0])
        self._engine.run.novelty.remember(position)
        return untried

    def _read(self, tag: Any) -> Proposal:
        for signature in self._engine.former_signatures:
            with suppress(ForeignTag):
                return read_tag(tag, signature).orphaned()
        return read_tag(tag, self._engine.signature)

    def _candidate(self, proposal: Proposal) -> Candidate:
        return Candidate(self._engine.space.decode(proposal.x)[0], [proposal], self._next_origin())

    def _next_origin(self) -> Origin:
        engine = self._engine
        engine.serial += 1
        return Origin(engine.identity, engine.serial, engine.signature)

    def _check_open(self, candidate: Candidate | Batch) -> None:
        if not isinstance(candidate, (Candidate, Batch)):
            raise TypeError(
                f"candidate must come from ask(), not be a {type(candidate).__name__}; "
                "tell_unasked() takes other points"
            )
        if candidate._told:
            raise ValueError("candidate was already told or discarded")
        engine, signature = self._engine, candidate._origin.signature
        if signature != engine.signature and signature not in engine.former_signatures:
            raise ForeignTag("candidate is from a swarm with another space or other settings")

    def _close(self, candidate: Candidate | Batch) -> list[Proposal]:
        candidate._told = True
        engine, origin, proposals = self._engine, candidate._origin, candidate._proposals
        if origin.signature != engine.signature:
            proposals = [proposal.orphaned() for proposal in proposals]
        if origin.swarm != engine.identity or origin.serial > engine.serial:
            for proposal in proposals:
                engine.claim(proposal)
        return proposals

    def __getstate__(self) -> State:
        own = ("_engine", "algorithm", "preset", "budget")
        added = {name: value for name, value in vars(self).items() if name not in own}
        return saving.save(self._engine) | {"attributes": added}

    def __setstate__(self, saved: State) -> None:
        saved = saving.upgraded(saved)
        self._engine = saving.load(saved)
        self.algorithm, self.preset, self.budget = self._engine.options[:3]
        vars(self).update(saved["attributes"])


def _read_results(
    value: ArrayLike, violation: ArrayLike | None, stopped_at: float | None, count: int
) -> tuple[Floats, Scores]:
    values = one_each("value", value, count)
    violations = None if violation is None else one_each("violation", violation, count)
    if stopped_at is not None and not 0 <= stopped_at < 1e100:
        raise ValueError(f"stopped_at must be a step of 0 or more, not {stopped_at}")
    return values, ranking.make_scores(values, violations, stopped_at)
