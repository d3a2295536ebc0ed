"""The cases that a command asks for, and those of them that another results file supplies."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from benchmarks.cases import CLOCKED, TRANSFERS, Case, Grid
from benchmarks.plans import PLANS
from benchmarks.problems import FUNCTIONS, SUITE_TABLE
from benchmarks.problems.suite import Measure
from tadpso_adapters.comparison import store
from tadpso_adapters.comparison.cases import check_size


def asked_cases(options: Namespace) -> list[Case]:
    grids = list(PLANS[options.plan].grids)
    if options.suite:
        moved = replace(grids[0], suite=options.suite, functions=FUNCTIONS[options.suite])
        grids = [grid for grid in grids if grid.suite == options.suite] or [moved]
    known = {name for grid in grids for name in FUNCTIONS[grid.suite]}
    if unknown := set(options.functions or ()) - known:
        raise ValueError(f"--functions: this plan has no {', '.join(sorted(unknown))}")
    if min(options.dimensions or [2]) < 2:
        raise ValueError("--dimensions must be at least 2")
    check_size(options.runs or 0)
    grids = [_adjusted(grid, options) for grid in grids]
    check_size(sum(grid.size for grid in grids))
    cases = [case for grid in grids for case in grid.cases(options.seed)]
    if unknown := set(options.only or ()) - {case.algorithm for case in cases}:
        raise ValueError(f"--only: this plan has no {', '.join(sorted(unknown))}")
    if not cases:
        raise ValueError(f"--functions: this plan does not draw {', '.join(options.functions)}")
    return [case for case in cases if not options.only or case.algorithm in options.only]


def _adjusted(grid: Grid, options: Namespace) -> Grid:
    suite = SUITE_TABLE[grid.suite]
    changes: dict[str, Any] = {
        "algorithms": [*(options.algorithms or grid.algorithms), *options.add]
    }
    if options.functions:
        # These grids keep to their own functions: others were not drawn, or would not run.
        is_fixed = suite.measure == Measure.RECOMMENDATION or grid.condition in (
            *TRANSFERS,
            *CLOCKED,
        )
        offered = grid.functions if is_fixed else FUNCTIONS[grid.suite]
        changes["functions"] = [name for name in offered if name in options.functions]
    if not suite.is_sized:
        changes["dimensions"] = [0]
    elif options.dimensions:
        changes["dimensions"] = options.dimensions
    if options.budget:
        changes["budgets"] = options.budget
    if options.runs:
        changes["runs"] = range(grid.runs[0], grid.runs[0] + options.runs)
    return replace(grid, **changes)


def borrowed_rows(options: Namespace, cases: list[Case]) -> list[store.Row]:
    """What ``--against`` has of the cases, in whatever version. ``--add`` always runs."""
    rows = store.read_rows(options.against)
    if not rows:
        raise ValueError(f"--against: {options.against} is missing, or holds no results")
    lent = {row["algorithm"] for row in rows} - set(options.add)
    wanted = {case for case in cases if case.algorithm in lent}
    if not wanted:
        raise ValueError(f"--against: {options.against} has none of this plan's competitors")
    if lacking := wanted - set(map(store.case_of, rows)):
        first = ", ".join(f"{name} {value}" for name, value in min(lacking)._asdict().items())
        raise ValueError(f"--against: {options.against} lacks {len(lacking)} runs, such as {first}")
    wanted |= {c._replace(suite=twin) for c in wanted if (twin := SUITE_TABLE[c.suite].unseen)}
    return [row for row in rows if store.case_of(row) in wanted]
