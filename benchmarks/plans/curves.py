"""Samplers with pruners, on a budget of steps."""

from collections.abc import Iterator

from benchmarks.cases import Grid
from benchmarks.plans.plan import optuna, rounds, twins
from benchmarks.problems import curves

_CASES = 108
_BUDGETS = (5, 10, 20)  # whole trainings; a run of the longest gives the others too
_PAIRS = optuna(
    *(
        f"{sampler}[pruner={pruner}]"
        for pruner in ("ours", "median", "hyperband", "halving")
        for sampler in ("auto", "TPE")
    ),
    "auto[pruner=none]",
)
_ON_FORMS = optuna(*(f"auto[pruner={name}]" for name in ("ours", "median", "none", "unreported")))


def _curves(development: bool) -> Iterator[Grid]:
    for suite in curves.RECORDED, curves.LIVE:
        names = curves.SOURCES[suite].chosen_names(development)
        yield from rounds(suite, names, _CASES, _BUDGETS[-1:], _PAIRS)
        yield from rounds(suite, names, _CASES, _BUDGETS, optuna("Random[pruner=one-step]"))
    names = curves.forms.chosen_names(development)
    yield Grid(curves.FORMS, names, [0], [1, 2], _BUDGETS[-1:], _ON_FORMS)


PLANS = twins("curves", "samplers with pruners, on a budget of training steps", _curves)
