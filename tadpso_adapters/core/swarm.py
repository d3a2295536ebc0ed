"""The ask/tell engine that every algorithm runs on."""

import math
import os
import zlib
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core import presets, ranking
from tadpso_adapters.core.arrays import Floats, Rng, Scores
from tadpso_adapters.core.candidates import Batch, Candidate, Origin
from tadpso_adapters.core.checks import one_each, whole_number
from tadpso_adapters.core.conditions import Conditions
from tadpso_adapters.core.novelty import Novelty
from tadpso_adapters.core.proposal import ForeignTag, Proposal, read_tag
from tadpso_adapters.core.space import Space
from tadpso_adapters.core.strategy import Request, Run

SAVE_FORMAT = 1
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
        self._space = space = Space(bounds)
        self.algorithm = presets.algorithm_name(algorithm)
        self.budget = None if budget is None else whole_number("budget", budget)
        self.preset = preset
        strategy, chosen = presets.choose(
            self.algorithm, preset, space.dimension, self.budget, settings
        )
        if isinstance(seed, np.random.Generator):
            seed = int(seed.integers(2**63))
        seeds = np.random.SeedSequence(None if seed is None else whole_number("seed", seed, 0))
        self._entropy, self._rng = seeds.entropy, np.random.default_rng(seeds)

        conditions = Conditions(space)
        self._run = Run(space, chosen, conditions, Novelty(space, conditions))
        self._strategy = strategy(self._run, self._rng)
        self._avoids_repeats = chosen.avoid_repeats
        layout = f"{self.algorithm} {preset} {presets.REVISIONS[preset]} {chosen.layout}"
        self._origin = Origin(os.urandom(16), 0, zlib.crc32(layout.encode() + space.description))

        self.nfev = 0
        self.best_value = math.nan
        self.best_at = 0  # the evaluation, from 1, that gave the best value
        self._best_x: Floats | None = None
        self._best_score = np.complex128(ranking.FAILED)

    @property
    def best_x(self) -> Floats | None:
        """The best point told so far, whose value is ``best_value``."""
        return None if self._best_x is None else self._space.decode(self._best_x[None])[0]

    @property
    def best_is_feasible(self) -> bool:
        """Whether the best point was evaluated in full, without failure or violation."""
        return ranking.is_feasible(self._best_score)

    @overload
    def ask(self, n: None = None, *, key: int | None = None) -> Candidate: ...
    @overload
    def ask(self, n: int) -> Batch: ...
    def ask(self, n: int | None = None, *, key: int | None = None) -> Candidate | Batch:
        """One candidate, or a batch of exactly ``n``.

        With ``key``, such as a trial number, the random draws depend on the seed and the key
        alone, and a swarm that restores and tells the same tags goes on identically.
        """
        rng = self._rng
        if key is not None:
            keys = [whole_number("key", key, 0)]
            rng = np.random.default_rng(np.random.SeedSequence(self._entropy, spawn_key=keys))
        if n is None:
            return self._candidate(self._propose(rng, 1, False, key is not None))
        missing, proposals = whole_number("n", n), []
        while missing:
            proposals.append(self._propose(rng, missing, True, False))
            missing -= len(proposals[-1].x)
        x = np.concatenate([proposal.x for proposal in proposals])
        return Batch(self._space.decode(x), proposals, self._next_origin())

    def ask_ready(self, limit: int | None = None) -> Batch:
        """As many points as the algorithm can evaluate together at no loss, up to ``limit``."""
        most = _BATCH_NUMBERS // self._space.dimension
        if limit is not None:
            most = min(
                most, limit if type(limit) is int and limit > 0 else whole_number("limit", limit)
            )
        proposal = self._propose(self._rng, most, False, False)
        return Batch(self._space.decode(proposal.x), [proposal], self._next_origin())

    def restore(self, tag: Any) -> Candidate:
        """The candidate that ``tag`` describes, now open in this swarm as if it had asked."""
        proposal = read_tag(tag, self._origin.signature)
        self._claim(proposal)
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
        evaluated = None if x is None else self._space.encode(x, count)
        start = 0
        for proposal in self._close(candidate):
            rows = slice(start, start + len(proposal.x))
            start, where, part = rows.stop, proposal.x, scores[rows]
            if evaluated is not None:
                where = self._complete(evaluated[rows], proposal.x, part)
            self._run.spent += len(where)
            self._note(where, values[rows], part)
            self._strategy.absorb(proposal, where, part)

    def tell_unasked(
        self,
        x: ArrayLike,
        value: ArrayLike,
        *,
        violation: ArrayLike | None = None,
        stopped_at: float | None = None,
    ) -> None:
        """Warm-start from a point, or from rows of points, evaluated elsewhere."""
        evaluated = self._space.encode(x)
        values, scores = _read_results(value, violation, stopped_at, len(evaluated))
        if len(evaluated):
            where = self._complete(evaluated, self._space.snap(self._space.centre), scores)
            self._note(where, values, scores)
            self._strategy.welcome(where, scores)

    def discard(self, candidate: Candidate | Batch) -> None:
        """Optional: say that a candidate will not be told, so its spot is no longer kept free."""
        self._check_open(candidate)
        for proposal in self._close(candidate):
            self._strategy.release(proposal)

    def reject(self, candidate: Candidate, violation: float = 1.0) -> None:
        """Report a candidate as infeasible without evaluating it, at no cost to the budget."""
        self._check_open(candidate)
        _, scores = _read_results(0.0, violation, None, len(np.atleast_2d(candidate.x)))
        if not violation > 0:
            raise ValueError(f"violation must be above zero, not {violation}")
        [proposal] = self._close(candidate)
        self._strategy.absorb(proposal, proposal.x, scores)

    def avoid(self, x: ArrayLike) -> bool:
        """Note a point that is being evaluated elsewhere. Returns whether it was untried."""
        position = self._space.encode(x, 1)
        untried = bool(self._run.novelty.are_new(position)[0])
        self._run.novelty.remember(position)
        return untried

    def _propose(self, rng: Rng, limit: int, eager: bool, replayable: bool) -> Proposal:
        proposal = self._strategy.propose(Request(rng, limit, eager, replayable))
        if self._avoids_repeats:
            self._run.novelty.make_new(rng, proposal.x)
        self._claim(proposal)
        return proposal

    def _claim(self, proposal: Proposal) -> None:
        if self._avoids_repeats:
            self._run.novelty.remember(self._run.conditions.blank(proposal.x))
        self._strategy.claim(proposal)

    def _candidate(self, proposal: Proposal) -> Candidate:
        return Candidate(self._space.decode(proposal.x)[0], [proposal], self._next_origin())

    def _next_origin(self) -> Origin:
        swarm, serial, signature = self._origin
        self._origin = Origin(swarm, serial + 1, signature)
        return self._origin

    def _check_open(self, candidate: Candidate | Batch) -> None:
        if not isinstance(candidate, (Candidate, Batch)):
            raise TypeError(
                f"candidate must come from ask(), not be a {type(candidate).__name__}; "
                "tell_unasked() takes other points"
            )
        if candidate._told:
            raise ValueError("candidate was already told or discarded")
        if candidate._origin.signature != self._origin.signature:
            raise ForeignTag("candidate is from a swarm with another space or other settings")

    def _close(self, candidate: Candidate | Batch) -> list[Proposal]:
        candidate._told = True
        origin = candidate._origin
        if origin.swarm != self._origin.swarm or origin.serial > self._origin.serial:
            for proposal in candidate._proposals:
                self._claim(proposal)
        return candidate._proposals

    def _complete(self, evaluated: Floats, fallback: Floats, scores: Scores) -> Floats:
        """Records evaluated positions, and fills their unused coordinates."""
        if self._avoids_repeats:
            self._run.novelty.remember(evaluated)
        unused = np.isnan(evaluated)
        x = np.where(unused, fallback, evaluated)
        self._run.conditions.learn(x, unused, scores == ranking.FAILED)
        return x

    def _note(self, x: Floats, values: Floats, scores: Scores) -> None:
        best = scores.argmin()
        if scores[best] < self._best_score or self._best_x is None:
            self._best_x, self._best_score = x[best].copy(), scores[best]
            self.best_value, self.best_at = float(values[best]), self.nfev + int(best) + 1
        self.nfev += len(x)

    def __getstate__(self) -> dict[str, Any]:
        return {"format": SAVE_FORMAT, "state": self.__dict__}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        if saved.get("format") != SAVE_FORMAT:
            raise ValueError(
                f"the swarm was saved in format {saved.get('format')}; "
                f"this release reads format {SAVE_FORMAT}"
            )
        self.__dict__.update(saved["state"])


def _read_results(
    value: ArrayLike, violation: ArrayLike | None, stopped_at: float | None, count: int
) -> tuple[Floats, Scores]:
    values = one_each("value", value, count)
    violations = None if violation is None else one_each("violation", violation, count)
    if stopped_at is not None and not 0 <= stopped_at < 1e100:
        raise ValueError(f"stopped_at must be a step of 0 or more, not {stopped_at}")
    return values, ranking.make_scores(values, violations, stopped_at)
