"""What plans are written with."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from benchmarks.cases import Grid
from benchmarks.problems.yahpo import chosen_instances


class Plan(NamedTuple):
    summary: str
    grids: Sequence[Grid]


def twins(name: str, summary: str, grids: Callable[[bool], Iterable[Grid]]) -> dict[str, Plan]:
    """A plan, and its twin for development, which ``grids(True)`` gives."""
    return {
        name: Plan(summary, list(grids(False))),
        f"{name}-development": Plan(
            "the same on the problems that settings are chosen on", list(grids(True))
        ),
    }


def spread(names: Sequence[str], count: int) -> list[str]:
    """At most so many, at even steps."""
    count = min(count, len(names))
    return [names[index * len(names) // count] for index in range(count)]


def rounds(
    suite: str,
    names: Sequence[str],
    count: int,
    budgets: Sequence[int],
    algorithms: Sequence[str],
    condition: str = "plain",
) -> Iterator[Grid]:
    """So many cases: the tasks in order, and then again with a new seed."""
    for run, done in enumerate(range(0, count, len(names)) if names else (), start=1):
        yield Grid(suite, names[: count - done], [0], [run], budgets, algorithms, condition)


def optuna(*names: str) -> list[str]:
    return [f"optuna:{name}" for name in names]


def nevergrad(*names: str) -> list[str]:
    return [f"nevergrad:{name}" for name in names]


def yahpo_grids(
    counts: dict[str, int],
    development: bool,
    budgets: Sequence[int],
    algorithms: Sequence[str],
    condition: str = "plain",
) -> Iterator[Grid]:
    """So many cases of each scenario."""
    for suite, count in counts.items():
        instances = chosen_instances(suite, development)
        yield from rounds(suite, instances, count, budgets, algorithms, condition)
