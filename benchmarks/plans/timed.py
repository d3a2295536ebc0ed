"""Studies that have a time, and not a number of trials."""

from collections.abc import Iterator

from benchmarks.cases import BLEND_SEARCH, EQUAL_COSTS, TICKS, TIMED, Grid
from benchmarks.plans.plan import optuna, rounds, twins, yahpo_grids
from benchmarks.problems import recorded, training

_SHORT, _LONG = 10 * TICKS, 30 * TICKS
_OURS = optuna("auto[cost=seconds]", "auto")
_BLENDS = [BLEND_SEARCH, f"{BLEND_SEARCH}[low_cost_start=False]"]  # each leads on some tasks
_YAHPO = {"lcbench": 22, "rbv2_xgboost": 22, "rbv2_rpart": 8}
_RECORDED = {"oboe": 20, "deepar": 14}
_LIVE = 16


def _cases(
    development: bool, budgets: list[int], algorithms: list[str], condition: str
) -> Iterator[Grid]:
    for kind, count in _RECORDED.items():
        names = [n for n in recorded.chosen_names(development) if n.startswith(f"{kind}/")]
        yield from rounds(recorded.SUITE, names, count, budgets, algorithms, condition)
    yield from yahpo_grids(_YAHPO, development, budgets, algorithms, condition)
    live = training.chosen_names(development)
    yield from rounds(training.SUITE, live, _LIVE, budgets, algorithms, condition)


def _grids(development: bool) -> Iterator[Grid]:
    yield from _cases(development, [_LONG], [*_OURS, *optuna("TPE")], TIMED)
    # BlendSearch plans by the time that is left, so each limit needs a run of its own.
    yield from _cases(development, [_SHORT, _LONG], _BLENDS, TIMED)
    yield from _cases(development, [_LONG], _OURS, EQUAL_COSTS)


PLANS = twins("timed", "the default sampler with costs, against TPE and BlendSearch", _grids)
