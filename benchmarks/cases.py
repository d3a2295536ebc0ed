"""The conditions that a run can be under, and the grids of runs that plans are made of."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from tadpso_adapters.comparison.cases import Case as Case

PAPER_BUDGET = 0  # stands for the paper's budget at each dimension
NOISY, PARALLEL = "noisy", "parallel"
MEDIAN_PRUNER, HYPERBAND_PRUNER = PRUNERS = ("median-pruner", "hyperband-pruner")
TROUBLES = (
    *("random-failures", "failed-start", "failing-region", "collapses"),
    *("noise", "fixed-later", "dependent-range", "wilcoxon-pruner"),
)
FAILED_AT_START = 15
GOOD_START, RANDOM_START = STARTS = ("good-start", "random-start")
TRANSFERS = ("eight-sources", "other-rows", "one-source", "reversed-sources")
EIGHT_SOURCES, OTHER_ROWS, ONE_SOURCE, REVERSED_SOURCES = TRANSFERS
TIMED, EQUAL_COSTS = CLOCKED = ("timed", "equal-costs")
TICKS = 10  # under a clock, so many units of the budget are the time of an average random trial
CONDITIONS = ("plain", NOISY, PARALLEL, *PRUNERS, *TROUBLES, *STARTS, *TRANSFERS, *CLOCKED)
BLEND_SEARCH = "BlendSearch"
SMAC, NSGA2 = "SMAC3", "NSGA-II"


def tenth(trials: int) -> int:
    return trials // 10


def successful_trials(condition: str, budget: int) -> int | None:
    """How many trials succeed, under the troubles whose failures ignore the parameters."""
    failures = {"random-failures": tenth(budget), "failed-start": FAILED_AT_START}
    return budget - failures[condition] if condition in failures else None


@dataclass(frozen=True)
class Grid:
    suite: str
    functions: Sequence[str]
    dimensions: Sequence[int]
    runs: Sequence[int]
    budgets: Sequence[int]
    algorithms: Sequence[str]
    condition: str = "plain"

    @property
    def size(self) -> int:
        axes = self.runs, self.dimensions, self.budgets, self.functions, self.algorithms
        return math.prod(map(len, axes))

    def cases(self, seed: int) -> Iterator[Case]:
        axes = self.runs, self.dimensions, self.budgets, self.functions, self.algorithms
        for run, dimension, budget, function, algorithm in product(*axes):
            if budget == PAPER_BUDGET:
                from tadpso_adapters.core.engine.presets import paper_budget

                budget = paper_budget(dimension)
            # A cold start is the same whatever the sources are, so one run serves them all.
            is_cold = self.condition in TRANSFERS and not re.search(r"[\[;]sources=", algorithm)
            condition = "plain" if is_cold else self.condition
            yield Case(self.suite, function, dimension, run, condition, budget, seed, algorithm)
