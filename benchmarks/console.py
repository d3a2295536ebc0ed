"""What the arena says before and after its runs."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from benchmarks.cases import Case
from benchmarks.problems import FUNCTIONS
from tadpso_adapters.comparison import store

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


def always_crashed(rows: Sequence[store.Row]) -> list[str]:
    survivors = {row["algorithm"] for row in rows if not row["status"].startswith(store.CRASHED)}
    return sorted({row["algorithm"] for row in rows} - survivors)
