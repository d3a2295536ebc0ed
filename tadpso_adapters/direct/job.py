"""Points that are evaluated and told together."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.candidates import Batch, Candidate
from tadpso_adapters.core.swarm import Swarm


class Job:
    """``points`` are the feasible rows of ``x``, which func is to get."""

    def __init__(
        self, asked: Candidate | Batch | None, x: Floats, violations: Any, is_start: bool = False
    ) -> None:
        self.asked, self.x, self.violations, self.is_start = asked, x, violations, is_start
        self.points = x if violations is None else x[violations == 0]
        self.values: dict[int, Floats] = {}  # runs of them, by their first row in `points`
        self.raised: dict[int, Floats] = {}  # likewise NaN, where func's error ended the run
        self.seconds: Floats | None = None  # for each of `points`, if time is the cost
        self.told_at = math.inf  # the swarm's count when the telling began
        self.before = 0  # the evaluations until then

    @cached_property
    def tags(self) -> list[Any]:
        """For each of ``points``. A start has None."""
        if self.asked is None:
            return [None] * len(self.points)
        tags = self.asked.tags if isinstance(self.asked, Batch) else [self.asked.tag]
        return tags if self.violations is None else [tags[row] for row in self._feasible_rows()]

    def tell(self, swarm: Swarm, asked: Candidate | Batch | None) -> None:
        """Tells what is known: as ``asked`` if that is all, and otherwise as unasked points."""
        whole = self.values.get(0)
        if asked is not None and whole is not None and len(whole) == len(self.x):
            swarm.tell(asked, whole, cost=self.seconds)
            return
        violations = np.zeros(len(self.x)) if self.violations is None else self.violations
        values = np.full((len(self.x), swarm.objectives), np.nan)
        known = violations > 0
        feasible = self._feasible_rows()
        for row, part in (self.values | self.raised).items():
            rows = feasible[row : row + len(part)]
            values[rows], known[rows] = part.reshape(len(part), -1), True
        costs = None
        if self.seconds is not None:
            costs = np.full(len(self.x), np.nan)
            costs[feasible] = self.seconds
        if asked is not None and known.all():
            swarm.tell(asked, values, violation=violations, cost=costs)
            return
        if asked is not None:
            swarm.discard(asked)
        if known.any():
            # The paper's schedules begin after the starting points.
            spent = not self.is_start or swarm.preset != "paper"
            x, violations = self.x[known], violations[known]
            costs = None if costs is None else costs[known]
            swarm.tell_unasked(x, values[known], violation=violations, cost=costs, spent=spent)

    def _feasible_rows(self) -> Any:
        if self.violations is None:
            return np.arange(len(self.x))
        return np.flatnonzero(self.violations == 0)
