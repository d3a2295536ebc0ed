"""Studies as they are really run: each task with one trouble, against TPE under the same."""

from collections.abc import Iterator, Sequence

from benchmarks.cases import TROUBLES, Grid, successful_trials
from benchmarks.plans.plan import Plan, optuna, yahpo_grids
from benchmarks.problems import FUNCTIONS

_TRIALS = 100
_YAHPO = {"lcbench": 9, "rbv2_xgboost": 9, "rbv2_rpart": 9}


def _grids(development: bool, budgets: Sequence[int], condition: str) -> Iterator[Grid]:
    instance, functions = 1 if development else 11, FUNCTIONS["bbob"]
    samplers = optuna("auto") if condition == "plain" else optuna("auto", "TPE")
    yield Grid("bbob", functions, [5], [instance], budgets, samplers, condition)
    yield Grid("bbob", functions[7::8], [5], [instance + 1], budgets, samplers, condition)
    yield from yahpo_grids(_YAHPO, development, budgets, samplers, condition)


def _plan(summary: str, development: bool) -> Plan:
    clean = [trials for trouble in TROUBLES if (trials := successful_trials(trouble, _TRIALS))]
    grids = [grid for trouble in TROUBLES for grid in _grids(development, [_TRIALS], trouble)]
    return Plan(summary, [*grids, *_grids(development, clean, "plain")])


PLANS = {
    "rough": _plan("the default sampler against TPE under eight troubles", False),
    "rough-development": _plan("the same on the instances that settings are chosen on", True),
}
