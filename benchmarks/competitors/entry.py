"""What the arena's competitors are run with, beyond a plain function in a box."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from benchmarks.cases import GOOD_START, NOISY, STARTS, Case
from benchmarks.front_meter import FrontMeter
from benchmarks.problems.fronts.tradeoff import Outcome, Tradeoff
from benchmarks.problems.problem import Box, Floats, Problem
from tadpso_adapters.comparison import contest
from tadpso_adapters.comparison.competitors import entry
from tadpso_adapters.comparison.meter import Meter

_NOISE = 0.1
_NEAR = 0.002  # of each range


class Contest(contest.Contest):
    """Any problem as a competitor sees it: metered, offset, and noisy if the case says so."""

    def __init__(self, case: Case, problem: Problem, meter: Meter) -> None:
        self.case, self.problem, self.meter = case, problem, meter
        self._noise = np.random.default_rng(case.problem_seed)
        if box := problem.box:  # any other problem is open only to Optuna's samplers
            super().__init__(case, box.bounds, box.errors, meter)
            self.constraints, self.start = box.constraints, _start(case, box)

    def evaluate(self, points: Floats) -> Floats:
        if not self.constraints:
            return self.observed(super().evaluate(points))
        errors = self._function(points)
        is_feasible = [(self.constraints(x) <= 0).all() for x in points]
        self.meter.record(np.where(is_feasible, errors, np.inf))
        return self.observed(errors)

    def observed(self, errors: Floats) -> Floats:
        if self.case.condition == NOISY:
            errors = errors * (1 + _NOISE * self._noise.standard_normal(len(errors)))
        return errors + self.problem.offset if self.problem.offset else errors


def _start(case: Case, box: Box) -> Floats | None:
    if case.condition not in STARTS:
        return None
    low, high = box.bounds.T
    rng = np.random.default_rng(case.problem_seed)
    if case.condition != GOOD_START:
        return rng.uniform(low, high)
    assert box.optimum is not None
    reach = _NEAR * (high - low)
    return rng.uniform(np.maximum(box.optimum - reach, low), np.minimum(box.optimum + reach, high))


class FrontContest(NamedTuple):
    """A problem with several objectives, and its meter."""

    case: Case
    problem: Tradeoff
    meter: FrontMeter

    def evaluate(self, points: Floats) -> Outcome:
        assert self.problem.batch is not None
        outcome = self.problem.batch(points)
        self.meter.record_points(*outcome)
        return outcome


@dataclass(frozen=True)
class Competitor(entry.Competitor):
    run_front: Callable[[FrontContest], None] | None = None  # with several objectives
    run_experiment: Callable[[Case, Meter], None] | None = None  # on one of Nevergrad's
