"""FLAML's BlendSearch, told each trial's seconds, the time limit and the space's branches."""

import itertools
import logging
import warnings
from collections.abc import Iterator, Set
from typing import Any

from optuna.distributions import CategoricalDistribution, IntDistribution
from optuna.trial import FixedTrial, FrozenTrial

from benchmarks.competitors.entry import Contest
from benchmarks.conditions.timed import Clock, random_trials, seconds_of

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "flaml.automl")  # which is not needed
    from flaml import BlendSearch, tune

_PATIENCE = 100  # empty suggestions in a row, after which flaml.tune.run also gives up
# What a user would name in low_cost_partial_config: sizes, whose lowest value is the cheapest.
_SIZES = (
    *("num_batches_per_epoch", "num_cells", "num_layers", "max_units"),
    *("nrounds", "rounds", "num_leaves", "width", "layers"),
)


def run(contest: Contest, low_cost_start: bool = True) -> None:
    logging.getLogger("flaml").setLevel(logging.ERROR)
    clock, space = Clock(contest), nested_space(random_trials(contest.case))
    cheap = {name: space[name].lower for name in _SIZES if name in space}
    search = BlendSearch(
        metric="error",
        mode="min",
        space=space,
        low_cost_partial_config=cheap if low_cost_start else None,
        cost_attr="seconds",
        cost_budget=clock.limit,
        time_budget_s=clock.limit,  # with a cost of our own, this only scales its smallest cost
        num_samples=-1,
        seed=contest.case.algorithm_seed,
    )
    numbers = map(str, itertools.count())
    while True:
        asked = ((n, search.suggest(n)) for n in itertools.islice(numbers, _PATIENCE))
        number, config = next((pair for pair in asked if pair[1] is not None), ("", None))
        if config is None:
            return
        trial = FixedTrial(dict(_flat(config)))
        error = clock.evaluate(trial)
        result = {"error": error, "seconds": seconds_of(trial), "config": config}
        search.on_trial_complete(number, result)


def nested_space(trials: list[FrozenTrial], outer: Set[str] = frozenset()) -> dict[str, Any]:
    """The space that random trials show. A choice with parameters of its own holds them."""
    shared, space = _shared(trials), {}
    for name in (name for name in shared if name not in outer):
        distribution: Any = trials[0].distributions[name]
        if not isinstance(distribution, CategoricalDistribution):
            space[name] = _numbers(distribution)
            continue
        groups = [[t for t in trials if t.params[name] == c] for c in distribution.choices]
        if all(groups) and any(len(_shared(group)) > len(shared) for group in groups):
            pairs = zip(distribution.choices, groups, strict=True)
            branches = [{name: c, **nested_space(group, set(shared))} for c, group in pairs]
            space[name] = tune.choice(branches)
        else:
            space[name] = tune.choice(list(distribution.choices))
    return space


def _shared(trials: list[FrozenTrial]) -> list[str]:
    return [name for name in trials[0].params if all(name in t.params for t in trials)]


def _numbers(distribution: Any) -> Any:
    low, high = distribution.low, distribution.high
    if not isinstance(distribution, IntDistribution):
        return (tune.loguniform if distribution.log else tune.uniform)(low, high)
    if distribution.step > 1:
        return tune.qrandint(low, high, distribution.step)
    return (tune.lograndint if distribution.log else tune.randint)(low, high + 1)


def _flat(config: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in config.items():
        yield from _flat(value) if isinstance(value, dict) else [(name, value)]
