"""Samplers with pruners, on a budget of steps."""

from collections.abc import Iterator

from benchmarks.cases import Grid
from benchmarks.plans.plan import optuna, rounds, twins
from benchmarks.problems import curves

_CASES = 54  # of each suite
_BUDGETS = (5, 10, 20)  # whole trainings; a run of the longest gives the others too
_PAIRS = optuna(
    "auto[pruner=ours]", "TPE[pruner=median]", "TPE[pruner=hyperband]", "TPE[pruner=halving]"
)
_ON_RECORDED = optuna("auto[pruner=median]")
_ON_FORMS = optuna("auto[pruner=ours]", "auto[pruner=none]")
_HARDEST_FORMS = ("late-jump", "rewards")  # whose curves say least of their end


def _curves(development: bool) -> Iterator[Grid]:
    for suite, further in (curves.RECORDED, _ON_RECORDED), (curves.LIVE, []):
        names = curves.SOURCES[suite].chosen_names(development)
        yield from rounds(suite, names, _CASES, _BUDGETS[-1:], _PAIRS + further)
        yield from rounds(suite, names, _CASES, _BUDGETS, optuna("Random[pruner=one-step]"))
    forms = curves.forms.chosen_names(development)
    names = [name for name in forms if development or name.startswith(_HARDEST_FORMS)]
    yield Grid(curves.FORMS, names, [0], [1, 2, 3], _BUDGETS[-1:], _ON_FORMS)


PLANS = twins("curves", "samplers with pruners, on a budget of training steps", _curves)
