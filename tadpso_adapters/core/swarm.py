"""The ask/tell interface: it checks what users pass, and turns points into positions."""

from collections.abc import Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import number, point_count, whole_number
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.candidates import Batch, Candidate, Front
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import ForeignTag as ForeignTag
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.engine import ledger
from tadpso_adapters.core.engine.arguments import (
    Constraint,
    opened_space,
    read_options,
    read_reach,
    refuse_misspelt,
    with_earlier,
)
from tadpso_adapters.core.engine.earlier import warn_of_cold_start
from tadpso_adapters.core.engine.engine import Engine, Record
from tadpso_adapters.core.engine.reshaping import moved, reshaped
from tadpso_adapters.core.engine.results import Reports, read_outcomes
from tadpso_adapters.core.saving import snapshot
from tadpso_adapters.core.space.coordinates import read_bounds
from tadpso_adapters.core.space.positions import Space

_BATCH_NUMBERS = 2**18  # the most numbers in a batch whose size the caller left open


class _NotOfThisSwarm(ValueError, AttributeError):
    """Of a property. As an ``AttributeError``, it lets ``hasattr`` and ``inspect`` go on."""


class Swarm:
    """Minimises by ask and tell, with any of the seven algorithms.

    Args:
        bounds: A ``(low, high)`` pair, :class:`Range`, :class:`Categorical` or
            :class:`Unbounded` for each of up to 10,000 coordinates, or a ``scipy.optimize.Bounds``.
        algorithm: TAD-PSO, PSO-G, PSO-L, CLPSO, HPSO-TVAC, OLPSO-G or OLPSO-L.
        budget: The planned number of evaluations. It shapes the schedule, and may be overrun.
        preset: ``"auto"`` suits the search to the budget; ``"paper"`` has the published rules.
        seed: An integer or a ``Generator``, which makes the search repeatable.
        objectives: With more than one, ``tell`` takes a value for each, and ``front`` the place
            of ``best_x``.
        noisy: The same point may give different values. ``recommend`` then tells luck from merit.
        parallel: How many candidates will be out at once.
        x0: Where the default begins its search. NaN leaves a coordinate to it.
        sigma: How widely it begins. On a log scale this is in natural logarithms.
        earlier: ``(x, values)`` or ``(x, values, costs)`` for each earlier study, as a prior for
            the default. Rows of ``x`` may lie outside the bounds, and have NaN where the study
            had no such coordinate. Only the order of the values matters: lower is better.
        **settings: Overrides of the preset's settings, such as ``size``. One that the search
            will not read gets a warning, as do ``x0`` and ``sigma`` outside the default.

    Notes:
        Any number of candidates may be open, and may be told in any order, or never. A refused
        call changes nothing. A swarm pickles, and goes on identically.

        A batch or a population has at most a million points, and 1e8 numbers in all.

    Examples:
        >>> from tadpso_adapters import Swarm
        >>> swarm = Swarm([(-5, 5)] * 2, algorithm="TAD-PSO", seed=0)
        >>> for _ in range(100):
        ...     candidate = swarm.ask()
        ...     swarm.tell(candidate, sum((candidate.x - 1) ** 2))
        >>> swarm.best_value < 1e-2
        True
    """

    def __init__(
        self,
        bounds: Any,
        *,
        algorithm: str = "TAD-PSO",
        budget: float | None = None,
        preset: str = "auto",
        seed: int | np.random.Generator | None = None,
        objectives: int = 1,
        noisy: bool = False,
        parallel: int = 1,
        x0: ArrayLike | None = None,
        sigma: ArrayLike | None = None,
        earlier: Sequence[Sequence[ArrayLike | None]] | None = None,
        **settings: Any,
    ) -> None:
        refuse_misspelt(settings, Swarm, type(self))
        space = Space.of(coordinates := read_bounds(bounds))
        known = objectives, noisy, parallel, x0, sigma
        options = read_options(space, algorithm, preset, budget, seed, settings, *known)
        options = with_earlier(options, earlier, space)
        if earlier and not options.earlier:
            warn_of_cold_start("has two points within reach whose values differ")
        starts = [name for name, value in (("x0", x0), ("sigma", sigma)) if value is not None]
        given = [*settings, *starts]
        self._engine = Engine(opened_space(space, coordinates, options), options, given)
        self.algorithm, self.preset, self.budget = options[:3]

    @property
    def dimension(self) -> int:
        """The length of a point."""
        return len(self._engine.space.table)

    @property
    def objectives(self) -> int:
        """The number of values that ``tell`` takes for a point."""
        return self._engine.options.objectives

    @property
    def nfev(self) -> int:
        """The results that were told, by ``tell`` and by ``tell_unasked``."""
        return self._engine.record.count

    @property
    def best_value(self) -> float:
        """The value at ``best_x``, or NaN before the first result. For one objective only."""
        return self._best().best_value

    @property
    def best_at(self) -> int:
        """The evaluation, from 1, that gave the best value."""
        return self._best().best_at

    @property
    def best_x(self) -> Floats | None:
        """The best point told so far, whose value is ``best_value``."""
        x = self._best().best_x
        return None if x is None else self._engine.space.decode(x[None])[0]

    @property
    def best_is_feasible(self) -> bool:
        """Whether the best point was evaluated in full, without failure or violation."""
        return ranking.is_feasible(self._engine.record.best_score)

    @property
    def front(self) -> Front:
        """The feasible points that nothing dominates, in order of the first objective."""
        archive = self._engine.run.front
        if archive is None:
            raise _NotOfThisSwarm(
                "a swarm with one objective has no front: use best_x and best_value"
            )
        rows = np.argsort(archive.values[:, 0])[: 0 if archive.handicap else None]
        return Front(self._engine.space.decode(archive.x[rows]), archive.values[rows])

    def recommend(self) -> Floats | None:
        """The point believed best. With ``noisy=True`` it need not be one that was evaluated.

        Returns:
            A point, which without ``noisy`` is ``best_x``. None before the first result.

        Raises:
            ValueError: There are several objectives. Read ``front`` instead.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.tell_unasked([[0.25, 0.5], [0.75, 1.0]], [1.0, 2.0])
            >>> swarm.recommend().tolist()
            [0.25, 0.5]
        """
        seen = self.best_x
        believed = self._engine.recommend()
        return seen if believed is None else self._engine.space.decode(believed[None])[0]

    def snap(self, x: ArrayLike) -> Floats:
        """Move points to the nearest steps.

        Args:
            x: A point within the bounds, or rows of such points.

        Returns:
            A row for each point.

        Examples:
            >>> from tadpso_adapters import Range, Swarm
            >>> swarm = Swarm([Range(0, 10, step=2), (0, 1)])
            >>> swarm.snap([4.9, 0.25]).tolist()
            [[4.0, 0.25]]
        """
        return self._engine.space.decode(self._engine.space.encode(x))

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
            A :class:`Candidate`, or with ``n`` a :class:`Batch`.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.ask(5).x.shape
            (5, 2)
            >>> candidate = swarm.ask(fixed=[0.25, float("nan")], constraint=lambda x: x[1] - 0.1)
            >>> float(candidate.x[0]), bool(candidate.x[1] <= 0.1)
            (0.25, True)
        """
        engine, reach = self._engine, read_reach(self._engine.space, fixed, constraint)
        rng = engine.rng if key is None else engine.keyed_rng(whole_number("key", key, 0))
        if n is None:
            return self._candidate(self._propose(Request(rng, 1, False, key is not None, reach)))
        missing, proposals = point_count("n", n, self.dimension), []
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
            constraint: As in :meth:`ask`.

        Returns:
            A :class:`Batch` of at least one point, such as the rest of a generation.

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
            The :class:`Candidate`, now open in this swarm as if it had asked.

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

    def tell(
        self,
        candidate: Candidate | Batch,
        value: ArrayLike,
        *,
        x: ArrayLike | None = None,
        violation: ArrayLike | None = None,
        stopped_at: float | None = None,
        curve: Reports | None = None,
        parts: Reports | None = None,
        constraints: ArrayLike | None = None,
        cost: ArrayLike | None = None,
    ) -> None:
        """Report a candidate's value, or a batch's values.

        Args:
            candidate: What ``ask``, ``ask_ready`` or ``restore`` returned.
            value: A number for each point, or with several objectives a row. NaN and +inf are
                failures.
            x: What was evaluated, if not what was proposed, with NaN in unused coordinates.
            violation: A number for each point. Above zero it is infeasible, and ranks behind
                every feasible one.
            stopped_at: The step at which the evaluation was cut short. Its value then ranks
                behind every final one.
            curve: The values on the way, by step, for one point and one objective. Give it for
                whole evaluations too, from which the default estimates the others.
            parts: Instead of ``curve``, the values of folds or instances whose mean is ``value``.
            constraints: A row for each point, with a number for each constraint that is at or
                below zero where it holds, or NaN if unknown. The default models each in its own
                units. Without ``violation``, the sum of the positive ones is the violation.
            cost: What each evaluation cost, in any one unit. The default then tries cheap points
                first. NaN, infinity, zero and less stand for an unknown cost.

        Raises:
            TypeError, ValueError: An argument cannot be used, or the candidate is no longer
                open. Nothing has changed then.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.tell(swarm.ask(), 0.5, constraints=[-1.0, 20.0], cost=3.2)
            >>> swarm.best_value, swarm.best_is_feasible
            (0.5, False)
            >>> swarm.tell(swarm.ask(2), [2.0, 1.0], constraints=[[-1, -5], [0, -9]], cost=[1, 4])
            >>> swarm.best_value, swarm.best_is_feasible
            (1.0, True)
        """
        engine = self._engine
        count = ledger.check_open(engine, candidate)
        objectives = engine.options.objectives
        outcomes = read_outcomes(
            count, objectives, value, violation, stopped_at, curve, parts, constraints, cost
        )
        evaluated = None if x is None else engine.space.encode(x, count)
        proposals, start = ledger.close(engine, candidate), 0
        if len(proposals) == 1:
            engine.learn(proposals[0], evaluated, outcomes)
            return
        for proposal in proposals:
            rows = slice(start, start + len(proposal.x))
            start, where = rows.stop, None if evaluated is None else evaluated[rows]
            engine.learn(proposal, where, outcomes.take(rows))

    def tell_unasked(
        self,
        x: ArrayLike,
        value: ArrayLike,
        *,
        violation: ArrayLike | None = None,
        stopped_at: float | None = None,
        curve: Reports | None = None,
        parts: Reports | None = None,
        constraints: ArrayLike | None = None,
        cost: ArrayLike | None = None,
        spent: bool = False,
    ) -> None:
        """Report points that this swarm did not propose. They count as results.

        Args:
            x: A point within the bounds, or rows of points, with NaN in unused coordinates.
            value: As in :meth:`tell`.
            violation: As in :meth:`tell`.
            stopped_at: As in :meth:`tell`.
            curve: As in :meth:`tell`.
            parts: As in :meth:`tell`.
            constraints: As in :meth:`tell`.
            cost: As in :meth:`tell`.
            spent: Whether they use the budget, and so advance the schedule.

        Notes:
            Values of another function, or on other data, belong in ``earlier``.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.tell_unasked([[0.25, 0.5], [0.75, 1.0]], [2.0, 1.0])
            >>> swarm.nfev, swarm.best_x.tolist()
            (2, [0.75, 1.0])
        """
        evaluated = self._engine.space.encode(x)
        count = len(evaluated)
        known = violation, stopped_at, curve, parts, constraints, cost
        outcomes = read_outcomes(count, self.objectives, value, *known)
        if count:
            self._engine.learn_unasked(evaluated, outcomes, spent)

    def discard(self, candidate: Candidate | Batch) -> None:
        """Say that a candidate will not be told, so that its spot is no longer kept free.

        Args:
            candidate: An open candidate or batch.

        Notes:
            This is optional: the search never waits for a candidate.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.discard(swarm.ask())
            >>> swarm.nfev
            0
        """
        ledger.check_open(self._engine, candidate)
        for proposal in ledger.close(self._engine, candidate):
            self._engine.release(proposal)

    def reject(self, candidate: Candidate, violation: float = 1.0) -> None:
        """Report a candidate as infeasible without evaluating it, at no cost to the budget.

        Args:
            candidate: An open candidate.
            violation: By how much it misses the constraints. It must be above zero.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.reject(swarm.ask(), violation=0.3)
            >>> swarm.nfev
            0
        """
        ledger.check_open(self._engine, candidate)
        outcomes = read_outcomes(
            len(np.atleast_2d(candidate.x)), self.objectives, np.nan, violation
        )
        if not number("violation", violation) > 0:
            raise ValueError(f"violation must be above zero, not {violation}")
        [proposal] = ledger.close(self._engine, candidate)
        self._engine.absorb(proposal, proposal.x, outcomes)

    def avoid(self, x: ArrayLike) -> bool:
        """Note a point that is being evaluated elsewhere, so that ``avoid_repeats`` skips it.

        Args:
            x: A point within the bounds.

        Returns:
            Whether it was untried.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.avoid([0.5, 0.5]), swarm.avoid([0.5, 0.5])
            (True, False)
        """
        untried = self.is_untried(x)
        self._engine.run.novelty.remember(self._engine.space.encode(x, 1))
        return untried

    def is_untried(self, x: ArrayLike) -> bool:
        """Whether a point is none of those that the swarm remembers as tried.

        Args:
            x: A point within the bounds.

        Returns:
            False for a point given to ``avoid``, and with ``avoid_repeats`` for one that was asked
            or told. A space that is not wholly discrete remembers only its recent points.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.is_untried(swarm.ask().x), swarm.is_untried([0.1, 0.2])
            (False, True)
        """
        return bool(self._engine.run.novelty.are_new(self._engine.space.encode(x, 1))[0])

    def used(self, x: ArrayLike) -> Floats:
        """Blank the coordinates that a point is expected not to use.

        Args:
            x: A point within the bounds.

        Returns:
            The point, with NaN where told points with the same choices had NaN.

        Examples:
            >>> from tadpso_adapters import Categorical, Swarm
            >>> swarm = Swarm([Categorical(2), (0, 1)])
            >>> swarm.tell_unasked([[0, 0.5], [1, float("nan")]], [1.0, 2.0])
            >>> swarm.used([1, 0.25]).tolist(), swarm.switched
            ([1.0, nan], [1])
        """
        engine = self._engine
        return engine.space.decode(engine.run.conditions.blank(engine.space.encode(x, 1)))[0]

    @property
    def switched(self) -> list[int]:
        """The coordinates that a choice or an integer has been seen to turn on and off."""
        free = self._engine.space.free_part(np.arange(self.dimension, dtype=float))
        return free[self._engine.run.conditions.switched].astype(int).tolist()

    def expect_ranges(self, varying: Sequence[bool]) -> None:
        """Say which coordinates' ranges depend on the point. Noted ranges are forgotten.

        Args:
            varying: A flag for each coordinate. :meth:`note_ranges` heeds those that are true.

        Examples:
            >>> from tadpso_adapters import Range, Swarm
            >>> swarm = Swarm([Range(0, 9, step=1)] * 2)
            >>> swarm.expect_ranges([False, True])
            >>> swarm.note_ranges([3, 3], low=[0, 0], high=[9, 3])
            >>> swarm.is_untried([3, 7])
            False
        """
        flags = self._engine.space.free_part(np.array(varying, dtype=float))
        self._engine.run.novelty.narrowings.restart(flags > 0)

    def note_ranges(self, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        """The ranges at a tried point. What differs only by leaving them counts as tried too.

        Args:
            x: The tried point.
            low: The least value that each coordinate could have had there.
            high: The greatest.

        Examples:
            >>> from tadpso_adapters import Range, Swarm
            >>> swarm = Swarm([Range(0, 9, step=1)] * 2)
            >>> swarm.expect_ranges([False, True])
            >>> swarm.note_ranges([3, 3], low=[0, 0], high=[9, 3])
            >>> swarm.is_untried([3, 7]), swarm.is_untried([3, 2])
            (False, True)
        """
        self._engine.run.novelty.narrowings.note(*self._engine.space.encode([x, low, high], 3))

    def reshape(self, bounds: Any, sources: Sequence[int | None], *, earlier: Any = None) -> None:
        """Go on within other bounds, at the same place in the schedule.

        Args:
            bounds: The new bounds, in any form that :class:`Swarm` takes.
            sources: For each new coordinate, its old index, or None if it had none.
            earlier: Earlier studies in the new coordinates. By default the present ones stay.

        Notes:
            Points outside the new bounds are forgotten. Report candidates that are still open by
            ``tell_unasked``.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.tell_unasked([0.25, 0.75], 1.0)
            >>> swarm.reshape([(0, 2), (10, 20)], sources=[1, None])
            >>> swarm.best_x.tolist()
            [0.75, 15.0]
        """
        space = Space.of(bounds)
        old = [-1 if s is None else whole_number("sources", s, 0) for s in sources]
        if len(old) != len(space.table) or max(old) >= self.dimension:
            raise ValueError(f"sources must have an old index or None for each bound: {sources}")
        options = self._engine.options
        if earlier is None:
            kept = [(moved(x, np.array(old)), *rest) for x, *rest in options.earlier]
        options = with_earlier(options, kept if earlier is None else earlier, space)
        self._engine = reshaped(self._engine, space, np.array(old), options)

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

    def _best(self) -> Record:
        if self._engine.options.objectives > 1:
            raise _NotOfThisSwarm("with several objectives no single point is best: use front")
        return self._engine.record

    def __getstate__(self) -> State:
        own = ("_engine", "algorithm", "preset", "budget")
        added = {name: value for name, value in vars(self).items() if name not in own}
        return snapshot.save(self._engine) | {"attributes": added}

    def __setstate__(self, saved: State) -> None:
        saved = snapshot.upgraded(saved)
        self._engine = snapshot.load(saved)
        self.algorithm, self.preset, self.budget = self._engine.options[:3]
        vars(self).update(saved["attributes"])
