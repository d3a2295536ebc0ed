"""Samplers with pruners, on a budget of steps."""

from collections.abc import Iterator

from benchmarks.cases import Grid
from benchmarks.plans.plan import optuna, rounds, twins
from benchmarks.problems import curves

_CASES = 108  # of each suite. The further pairs run on the first half
_BUDGETS = (5, 10, 20)  # whole trainings; a run of the longest gives the others too
_MAIN_PAIRS = optuna("auto[pruner=ours]", "TPE[pruner=median]")
_FURTHER_PAIRS = optuna("auto[pruner=median]", "TPE[pruner=hyperband]", "TPE[pruner=halving]")
_ON_FORMS = optuna("auto[pruner=ours]", "auto[pruner=none]")
_HARDEST_FORMS = ("late-jump", "rewards")  # whose curves say least of their end


def _curves(development: bool) -> Iterator[Grid]:
    for suite in curves.RECORDED, curves.LIVE:
        names = curves.SOURCES[suite].chosen_names(development)
        yield from rounds(suite, names, _CASES, _BUDGETS[-1:], _MAIN_PAIRS)
        yield from rounds(suite, names, _CASES // 2, _BUDGETS[-1:], _FURTHER_PAIRS)
        yield from rounds(suite, names, _CASES // 2, _BUDGETS, optuna("Random[pruner=one-step]"))
    names = curves.forms.chosen_names(development)
    yield Grid(curves.FORMS, names, [0], [1], _BUDGETS[-1:], _ON_FORMS)
    hardest = [name for name in names if name.startswith(_HARDEST_FORMS)]
    yield Grid(curves.FORMS, hardest, [0], [2, 3], _BUDGETS[-1:], _ON_FORMS)


PLANS = twins("curves", "samplers with pruners, on a budget of training steps", _curves)
