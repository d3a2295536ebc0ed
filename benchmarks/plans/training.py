"""Models that are really trained: live, and from recorded runs."""

from benchmarks.cases import Grid
from benchmarks.plans.plan import Plan, optuna
from benchmarks.problems import recorded, training

_DUEL, _RUNS, _TRIALS = optuna("auto", "TPE"), [1, 2, 3], [100]
_AGAINST_GP = 32


def _training(summary: str, development: bool) -> Plan:
    names = training.chosen_names(development)
    grids = [Grid(training.SUITE, names, [0], _RUNS, _TRIALS, _DUEL)]
    if not development:
        grids.append(Grid(training.SUITE, names[:_AGAINST_GP], [0], [1], _TRIALS, optuna("GP")))
    return Plan(summary, grids)


def _recorded(summary: str, development: bool) -> Plan:
    names = recorded.chosen_names(development)
    return Plan(summary, [Grid(recorded.SUITE, names, [0], _RUNS, _TRIALS, _DUEL)])


PLANS = {
    "training": _training("the default sampler against TPE and GP, training real models", False),
    "training-development": _training("the same on the tables that settings are chosen on", True),
    "recorded": _recorded("the default sampler against TPE on recorded runs of training", False),
    "recorded-development": _recorded("the same on the tasks that settings are chosen on", True),
}
