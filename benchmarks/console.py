"""What the arena says before and after its runs."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from benchmarks import store
from benchmarks.cases import Case
from benchmarks.problems import FUNCTIONS

_LISTED = 8  # functions; more are only counted


def describe(cases: Sequence[Case]) -> str:
    lines = [f"Competitors: {', '.join(dict.fromkeys(case.algorithm for case in cases))}"]
    for suite in dict.fromkeys(case.suite for case in cases):
        lines.append(f"{suite}: {'; '.join(_sizes([c for c in cases if c.suite == suite]))}")
    wrapper = textwrap.TextWrapper(100, subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, lines))


def _sizes(cases: Sequence[Case]) -> Iterator[str]:
    names = list(dict.fromkeys(case.function for case in cases))
    listed = f" ({', '.join(names)})" if len(names) <= _LISTED else ""
    yield f"{len(names)} of {len(FUNCTIONS[cases[0].suite])} functions{listed}"
    if dimensions := {case.dimension for case in cases} - {0}:
        yield f"dimensions {_numbers(dimensions)}"
    yield f"budgets {_numbers(case.budget for case in cases)}"
    yield f"run numbers {min(case.run for case in cases)} to {max(case.run for case in cases)}"
    if (conditions := sorted({case.condition for case in cases})) != ["plain"]:
        yield f"conditions {', '.join(conditions)}"


def _numbers(values: Iterable[int]) -> str:
    return ", ".join(map(str, sorted(set(values))))


def failures(rows: Sequence[store.Row]) -> Iterator[str]:
    """For each competitor that has failed runs: how many, and the first of them."""
    for name, own in _by_competitor(rows).items():
        if failed := [row for row in own if row["status"] != "ok"]:
            case = store.case_of(failed[0])
            size = f", {case.dimension}-D" if case.dimension else ""
            yield (
                f"{name}: {len(failed)} of {len(own)} runs failed. The first, on {case.suite} "
                f"{case.function}{size}, run {case.run}, {failed[0]['status']}"
            )


def always_crashed(rows: Sequence[store.Row]) -> list[str]:
    return [
        name
        for name, own in _by_competitor(rows).items()
        if all(row["status"].startswith("crashed") for row in own)
    ]


def _by_competitor(rows: Sequence[store.Row]) -> dict[str, list[store.Row]]:
    groups: dict[str, list[store.Row]] = {}
    for row in rows:
        groups.setdefault(row["algorithm"], []).append(row)
    return groups
