"""What plans are written with."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from benchmarks.cases import Grid
from benchmarks.problems.yahpo import chosen_instances


class Plan(NamedTuple):
    summary: str
    grids: Sequence[Grid]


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
    """So many cases of each scenario: its instances in order, and then again with a new seed."""
    for suite, count in counts.items():
        instances = chosen_instances(suite, development)
        for run, done in enumerate(range(0, count, len(instances)) if instances else (), start=1):
            yield Grid(suite, instances[: count - done], [0], [run], budgets, algorithms, condition)
