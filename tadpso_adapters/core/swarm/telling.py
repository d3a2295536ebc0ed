"""The methods of a swarm that take results."""

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.checks import number
from tadpso_adapters.core.candidates import Batch, Candidate
from tadpso_adapters.core.engine import ledger
from tadpso_adapters.core.engine.results import Reports, read_outcomes
from tadpso_adapters.core.swarm.base import SwarmBase


class Telling(SwarmBase):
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
        if (progress := candidate._progress) and curve is None and parts is None:
            curve = progress.reports
        if progress and progress.is_stopped and stopped_at is None:
            stopped_at = len(progress.reports)
        outcomes = read_outcomes(
            count, objectives, value, violation, stopped_at, curve, parts, constraints, cost
        )
        evaluated = None if x is None else engine.space.encode(x, count)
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
