"""Studies that start from earlier ones."""

from collections.abc import Iterator

from benchmarks.cases import EIGHT_SOURCES, ONE_SOURCE, OTHER_ROWS, REVERSED_SOURCES, Grid
from benchmarks.plans.plan import optuna, rounds, twins
from benchmarks.problems import recorded, training

# A results file has no column for the fifth trial, so that is a run of its own.
_BUDGETS = [5, 30]
_EVERYWHERE = optuna("auto[sources=studies]", "auto[sources=enqueued]", "auto", "TPE")
_WITHOUT_BRANCHES = optuna("CMA-ES[sources=trials]")
_BRANCHED = ("oboe", "network", "svm", "pipeline")
_CASES, _LIVE_CASES = 78, 8  # a line, and the live ones among them where sources are other data


def _line(suite: str, names: list[str], count: int, condition: str) -> Iterator[Grid]:
    for grid in rounds(suite, names, count, _BUDGETS, _EVERYWHERE, condition):
        yield grid
        flat = [name for name in grid.functions if name.partition("/")[0] not in _BRANCHED]
        yield Grid(suite, flat, [0], grid.runs, _BUDGETS, _WITHOUT_BRANCHES, condition)


def _grids(development: bool) -> Iterator[Grid]:
    live, others = training.chosen_names(development), recorded.chosen_names(development)
    for condition in (EIGHT_SOURCES, ONE_SOURCE, REVERSED_SOURCES):
        yield from _line(recorded.SUITE, others, _CASES - _LIVE_CASES, condition)
        yield from _line(training.SUITE, live, _LIVE_CASES, condition)
    yield from _line(training.SUITE, live, _CASES, OTHER_ROWS)


PLANS = twins("transfer", "the default sampler with earlier studies, against other starts", _grids)
