"""Models that are really trained: live, and from recorded runs."""

from collections.abc import Iterator

from benchmarks.cases import Grid
from benchmarks.plans.plan import optuna, twins
from benchmarks.problems import recorded, training

_DUEL, _RUNS, _TRIALS = optuna("auto", "TPE"), [1, 2, 3], [100]
_AGAINST_GP = 32


def _training(development: bool) -> Iterator[Grid]:
    names = training.chosen_names(development)
    yield Grid(
        training.SUITE, names + training.harder_names(development), [0], _RUNS, _TRIALS, _DUEL
    )
    if not development:
        yield Grid(training.SUITE, names[:_AGAINST_GP], [0], [1], _TRIALS, optuna("GP"))


def _recorded(development: bool) -> Iterator[Grid]:
    yield Grid(recorded.SUITE, recorded.chosen_names(development), [0], _RUNS, _TRIALS, _DUEL)


PLANS = {
    **twins("training", "the default sampler against TPE and GP, training real models", _training),
    **twins("recorded", "the default sampler against TPE on recorded runs of training", _recorded),
}
