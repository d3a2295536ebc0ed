"""Studies as they are really run: each task with one trouble, against TPE under the same."""

from collections.abc import Iterator, Sequence

from benchmarks.cases import TROUBLES, Grid, successful_trials
from benchmarks.plans.plan import optuna, twins, yahpo_grids
from benchmarks.problems import FUNCTIONS

_TRIALS = 100
_YAHPO = {"lcbench": 9, "rbv2_xgboost": 9, "rbv2_rpart": 9}


def _grids(development: bool, budgets: Sequence[int], condition: str) -> Iterator[Grid]:
    instance, functions = 1 if development else 11, FUNCTIONS["bbob"]
    samplers = optuna("auto") if condition == "plain" else optuna("auto", "TPE")
    yield Grid("bbob", functions, [5], [instance], budgets, samplers, condition)
    yield Grid("bbob", functions[7::8], [5], [instance + 1], budgets, samplers, condition)
    yield from yahpo_grids(_YAHPO, development, budgets, samplers, condition)


def _all_grids(development: bool) -> Iterator[Grid]:
    for trouble in TROUBLES:
        yield from _grids(development, [_TRIALS], trouble)
    clean = [trials for trouble in TROUBLES if (trials := successful_trials(trouble, _TRIALS))]
    yield from _grids(development, clean, "plain")


PLANS = twins("rough", "the default sampler against TPE under eight troubles", _all_grids)
