"""``Swarm``: the public methods and their documentation. The parts beside it do the work."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.candidates import Batch, Candidate, Front
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.curves.stopping import Patience
from tadpso_adapters.core.engine import timing
from tadpso_adapters.core.engine.arguments import (
    Constraint,
    read_options,
    searched_space,
    with_earlier,
    with_init,
)
from tadpso_adapters.core.engine.earlier import warn_of_cold_start
from tadpso_adapters.core.engine.engine import Engine
from tadpso_adapters.core.engine.keywords import refuse_misspelt
from tadpso_adapters.core.engine.results import Reports
from tadpso_adapters.core.engine.resuming import check_unchanged
from tadpso_adapters.core.saving import snapshot, upgrades
from tadpso_adapters.core.snapshots import Particles
from tadpso_adapters.core.space.coordinates import read_bounds
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.swarm import asking, findings, moving, reporting, telling, tried
from tadpso_adapters.core.variant import Variant


class Swarm:
    """Minimises by ask and tell, with any of the seven algorithms.

    Args:
        bounds: A ``(low, high)`` pair, ``Range``, ``Categorical`` or
            ``Unbounded`` for each of up to 10,000 coordinates, or a ``scipy.optimize.Bounds``.
        algorithm: TAD-PSO, PSO-G, PSO-L, CLPSO, HPSO-TVAC, OLPSO-G or OLPSO-L, or a ``Variant``.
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
            A ``Result`` or a swarm stands for the points that it remembers.
        init: The first positions: rows of points, or an earlier swarm's ``particles``. Unless
            ``size`` is given, the swarm has a particle for each row.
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
        algorithm: str | Variant = "TAD-PSO",
        budget: float | None = None,
        preset: str = "auto",
        seed: int | np.random.Generator | None = None,
        objectives: int = 1,
        noisy: bool = False,
        parallel: int = 1,
        x0: ArrayLike | None = None,
        sigma: ArrayLike | None = None,
        earlier: Any = None,
        init: ArrayLike | Particles | None = None,
        **settings: Any,
    ) -> None:
        refuse_misspelt(settings, Swarm, type(self))
        space = Space.of(coordinates := read_bounds(bounds))
        known = objectives, noisy, parallel, x0, sigma
        options = read_options(space, algorithm, preset, budget, seed, settings, *known)
        options = with_init(with_earlier(options, earlier, space), init, space)
        if earlier and not options.earlier:
            warn_of_cold_start("has two points within reach whose values differ")
        starts = [name for name, value in (("x0", x0), ("sigma", sigma)) if value is not None]
        given = [*settings, *starts]
        self._engine = Engine(searched_space(coordinates, options), options, given)
        self.algorithm, self.preset, self.budget = options[:3]

    @property
    def dimension(self) -> int:
        """The length of a point."""
        return len(self._engine.space.table)

    @property
    def objectives(self) -> int:
        """The number of values that ``tell`` takes for a point."""
        return self._engine.options.objectives

    # Asking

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
                is called many times. If no such point is found, the nearest miss is returned, and
                ``tell`` takes it as infeasible.
                True and False are refused, since either could mean met.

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
        if n is None:
            return asking.ask_one(self._engine, key, fixed, constraint)
        return asking.ask_batch(self._engine, n, key, fixed, constraint)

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
        return asking.ask_ready(self._engine, limit, constraint)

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
        return asking.restore(self._engine, tag)

    # Telling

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
                whole evaluations too, from which the default estimates the others. Without it,
                the curve is what ``report`` was given.
            parts: Instead of ``curve``, the values of folds or instances whose mean is ``value``.
            constraints: A row for each point, with a number for each constraint that is at or
                below zero where it holds, or NaN if unknown. The default models each in its own
                units. Without ``violation``, the sum of the positive ones is the violation,
                and a point with an unknown one is not taken for feasible.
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
        telling.tell(
            self._engine,
            candidate,
            value,
            x,
            violation,
            stopped_at,
            curve,
            parts,
            constraints,
            cost,
        )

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
            value: As in ``tell``.
            violation: As in ``tell``.
            stopped_at: As in ``tell``.
            curve: As in ``tell``.
            parts: As in ``tell``.
            constraints: As in ``tell``.
            cost: As in ``tell``.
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
        known = violation, stopped_at, curve, parts, constraints, cost
        telling.tell_unasked(self._engine, x, value, *known, spent=spent)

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
        telling.discard(self._engine, candidate)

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
        telling.reject(self._engine, candidate, violation)

    # Following a training

    def report(self, candidate: Candidate, step: float, value: float) -> None:
        """Report how an evaluation stands on the way, such as a validation loss after an epoch.

        Args:
            candidate: An open candidate.
            step: How far it has got, from 0 or from 1, in epochs, batches or any other unit.
                A second report of a step replaces the first.
            value: Lower is better. NaN says that the training has diverged.

        Notes:
            ``tell`` takes the reports as the candidate's ``curve``. Until then the default learns
            from them where the candidate is likely to end.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)], seed=0)
            >>> epochs = 0
            >>> for _ in range(20):
            ...     candidate = swarm.ask()
            ...     for epoch in range(1, 11):
            ...         loss = (candidate.x[0] - 0.3) ** 2 + 1 / epoch
            ...         swarm.report(candidate, epoch, loss)
            ...         epochs += 1
            ...         if swarm.should_stop(candidate):
            ...             break
            ...     swarm.tell(candidate, loss)
            >>> epochs < 200, swarm.best_value < 0.11
            (True, True)
        """
        reporting.report(self._engine, candidate, step, value)

    def report_curve(self, candidate: Candidate, curve: Reports) -> None:
        """Show the search a running candidate's curve so far, where a framework keeps the reports.

        Args:
            candidate: An open candidate.
            curve: All of the candidate's values so far, by step.

        Notes:
            Unlike ``report``, this stores nothing on the candidate: give ``tell`` the ``curve``.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)], seed=0)
            >>> candidate = swarm.ask()
            >>> swarm.report_curve(candidate, {1: 0.9, 2: 0.7})
            >>> swarm.tell(candidate, 0.6, curve={1: 0.9, 2: 0.7, 3: 0.6})
        """
        reporting.report_curve(self._engine, candidate, curve)

    def should_stop(
        self, candidate: Candidate, *, n_startup_trials: int = 3, n_warmup_steps: int = 0
    ) -> bool:
        """Whether a candidate promises too little for the steps that it still needs.

        Args:
            candidate: An open candidate.
            n_startup_trials: Nothing is stopped until so many evaluations are complete.
            n_warmup_steps: No candidate is stopped before it has reported this step.

        Returns:
            False until the candidate has reported and whole curves like it have been told, and
            False once it has got as far as they did.

        Notes:
            After True, ``tell`` takes the candidate as stopped, unless it reports again first.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)], seed=0)
            >>> for end in 1.0, 1.2, 1.4:
            ...     swarm.tell(swarm.ask(), end, curve={e: end + (9 - e) / 10 for e in range(10)})
            >>> candidate = swarm.ask()
            >>> for epoch in range(5):
            ...     swarm.report(candidate, epoch, 50.0 - epoch / 10)
            >>> swarm.should_stop(candidate), swarm.should_stop(candidate, n_warmup_steps=6)
            (True, False)
        """
        patience = Patience.checked(n_startup_trials, n_warmup_steps)
        return reporting.should_stop(self._engine, candidate, patience)

    # What was found

    @property
    def nfev(self) -> int:
        """The results that were told, by ``tell`` and by ``tell_unasked``."""
        return self._engine.record.count

    @property
    def best_value(self) -> float:
        """The value at ``best_x``, or NaN before the first result. For one objective only."""
        return findings.best(self._engine).best_value

    @property
    def best_at(self) -> int:
        """The evaluation, from 1, that gave the best value."""
        return findings.best(self._engine).best_at

    @property
    def best_x(self) -> Floats | None:
        """The best point told so far, whose value is ``best_value``."""
        return findings.best_x(self._engine)

    @property
    def best_is_feasible(self) -> bool:
        """Whether the best point was evaluated in full, without failure or violation."""
        return ranking.is_feasible(self._engine.record.best_score)

    @property
    def front(self) -> Front:
        """The feasible points that nothing dominates, in order of the first objective."""
        return findings.front(self._engine)

    @property
    def particles(self) -> Particles:
        """A read-only snapshot of the particles. The default, which has none, raises ValueError."""
        return findings.particles(self._engine)

    @property
    def generation(self) -> int:
        """How often every particle has had its turn, the first positions included."""
        return findings.generation(self._engine)

    def recommend(self, start: Any = None) -> Floats | None:
        """The point believed best. With ``noisy=True`` it need not be one that was evaluated.

        Args:
            start: An evaluated point, such as your defaults. With ``noisy=True`` it is the answer
                until the values show more than noise.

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
        return findings.recommend(self._engine, start)

    def _expected_value(self, x: Floats, evaluated: tuple[Floats, Floats] | None = None) -> float:
        """Under noise, the mean at ``x``: by ``(points, values)``, or by those it remembers."""
        return findings.expected_value(self._engine, x, evaluated)

    def _as_earlier(self) -> tuple[Floats, Floats]:
        """The points that it remembers, and numbers in their order, for another's ``earlier``."""
        return findings.as_earlier(self._engine)

    # The space, and which of its points were tried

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

    def reshape(self, bounds: Any, sources: Sequence[int | None], *, earlier: Any = None) -> None:
        """Go on within other bounds, at the same place in the schedule.

        Args:
            bounds: The new bounds, in any form that ``Swarm`` takes.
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
        self._engine = moving.into_bounds(self._engine, bounds, sources, earlier)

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
        return tried.avoid(self._engine, x)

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
        return tried.is_untried(self._engine, x)

    def expect_branches(self, x: ArrayLike, *, running: bool = True) -> None:
        """Show which coordinates some points use, without results.

        Args:
            x: A point, or rows of points, with NaN in the coordinates that have no value.
            running: Whether the points are being evaluated, and so count as tried. False
                makes them mere examples.

        Notes:
            A running point may yet use more coordinates, so a later result can overrule it.

        Examples:
            >>> from tadpso_adapters import Categorical, Swarm
            >>> swarm = Swarm([Categorical(2), (0, 1)])
            >>> swarm.expect_branches([[0, 0.5], [1, float("nan")]])
            >>> swarm.is_untried([1, 0.25])
            False
        """
        tried.expect_branches(self._engine, x, running)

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
        return tried.used(self._engine, x)

    @property
    def switched(self) -> list[int]:
        """The coordinates that a choice or an integer has been seen to turn on and off."""
        return tried.switched(self._engine)

    def expect_ranges(self, varying: Sequence[bool]) -> None:
        """Say which coordinates' ranges depend on the point. Noted ranges are forgotten.

        Args:
            varying: A flag for each coordinate. ``note_ranges`` heeds those that are true.

        Examples:
            >>> from tadpso_adapters import Range, Swarm
            >>> swarm = Swarm([Range(0, 9, step=1)] * 2)
            >>> swarm.expect_ranges([False, True])
            >>> swarm.note_ranges([3, 3], low=[0, 0], high=[9, 3])
            >>> swarm.is_untried([3, 7])
            False
        """
        tried.expect_ranges(self._engine, varying)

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
        tried.note_ranges(self._engine, x, low, high)

    # Saving and going on

    @property
    def _is_noisy(self) -> bool:
        return self._engine.options.noisy

    def _plan_for_time(self, left: int, each: float, seconds_left: float, seconds: float) -> None:
        timing.plan(self._engine, left, each, seconds_left, seconds)

    def _reseed(self, seed: int | np.random.Generator) -> None:
        self._engine.rng = Swarm([(0, 1)], seed=seed)._engine.rng

    def _continued(self, evaluations: int | None, bounds: Any, given: dict[str, Any]) -> "Swarm":
        """A copy with so much more budget. What is ``given`` must be as it was."""
        check_unchanged(self._engine, bounds, given)
        swarm = deepcopy(self)
        swarm._engine.extend_budget(evaluations)
        swarm.budget = swarm._engine.options.budget
        if given.get("seed") not in (None, self._engine.options.entropy):
            swarm._reseed(given["seed"])
        return swarm

    def __getstate__(self) -> State:
        own = ("_engine", "algorithm", "preset", "budget")
        added = {name: value for name, value in vars(self).items() if name not in own}
        return snapshot.save(self._engine) | {"attributes": added}

    def __setstate__(self, saved: State) -> None:
        saved = upgrades.swarm(saved)
        self._engine = snapshot.load(saved)
        self.algorithm, self.preset, self.budget = self._engine.options[:3]
        vars(self).update(saved["attributes"])
