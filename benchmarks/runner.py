"""Runs the cases of a plan that a results file still lacks, and saves each as it ends."""

import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.cases import CLOCKED, CONDITIONS, TRANSFERS, TROUBLES, Case
from benchmarks.competitors import find_competitor
from benchmarks.competitors.entrances import check_entrance
from benchmarks.competitors.entry import Competitor, Contest, FrontContest
from benchmarks.front_meter import FrontMeter, append_sketch
from benchmarks.meter import TimeMeter
from benchmarks.problems import SUITE_TABLE, data_files, make_problem
from benchmarks.problems.fronts import make_tradeoff
from benchmarks.problems.suite import Measure
from benchmarks.references import find_corners
from tadpso_adapters.comparison import store
from tadpso_adapters.comparison.meter import Meter
from tadpso_adapters.comparison.runner import error_cells, measure, needs_another_try, run_all

_FRONT = "front"  # travels with a row, and is stored beside the results file
_UNSEEN = "unseen"  # travels with a row, and becomes a second one


def run_cases(
    cases: Sequence[Case],
    path: Path,
    *,
    jobs: int = 1,
    timeout: float = 3600,
    replace: bool = False,
) -> None:
    for case in cases:
        check_entrance(case)
    done = _reusable(cases, path, replace, timeout)
    missing = [case for case in dict.fromkeys(cases) if case not in done]
    for suite, function in sorted({case[:2] for case in missing}):
        data_files(suite, function)  # a missing one fails now, not hours into the plan
    total = len(set(cases))
    print(f"Runs to do: {len(missing):,}. Already in {path}: {total - len(missing):,}", flush=True)
    runs = [partial(run_case, case, timeout) for case in missing]
    for row in run_all(runs, done=total - len(missing), workers=jobs):
        if _FRONT in row:
            append_sketch(path, store.case_of(row), row.pop(_FRONT))
        unseen = row.pop(_UNSEEN, None)
        store.append_rows(path, [row, row | unseen] if unseen else [row])


def _reusable(cases: Sequence[Case], path: Path, replace: bool, timeout: float) -> set[Case]:
    """The cases that the file has. Its rows that must not count are set aside."""
    rows = {store.case_of(row): row for row in store.read_rows(path)}
    if other_seeds := {case.seed for case in rows} - {case.seed for case in cases}:
        raise ValueError(f"{path} holds results of --seed {min(other_seeds)}; give another --out")
    if unknown := {case.condition for case in rows} - set(CONDITIONS):
        raise ValueError(f"{path}: there is no condition {min(unknown)!r}")
    versions = {case.algorithm: find_competitor(case.algorithm).version for case in cases}
    stale = {c for c, r in rows.items() if versions.get(c.algorithm, r["version"]) != r["version"]}
    if stale and not replace:
        names = ", ".join(sorted({case.algorithm for case in stale}))
        raise ValueError(
            f"{path} holds results of another version of {names}; "
            "give --replace to run those again, or another --out"
        )
    sound = {c for c in rows.keys() - stale if not needs_another_try(rows[c], timeout)}
    # A kill may fall between a run's two rows. Then it runs again, without the half that it left.
    pairs = [{case, case._replace(suite=_unseen_suite(case) or case.suite)} for case in cases]
    unwanted = stale.union(*(pair & rows.keys() for pair in pairs if not pair <= sound))
    if unwanted:
        print(
            f"Moved {len(unwanted):,} outdated or failed runs to {store.set_aside(path, unwanted)}"
        )
    return rows.keys() - unwanted


def _unseen_suite(case: Case) -> str | None:
    return SUITE_TABLE[case.suite].unseen if case.condition in ("plain", *TRANSFERS) else None


def run_case(case: Case, timeout: float) -> store.Row:
    competitor = find_competitor(case.algorithm)
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        run, meter = _prepare(case, competitor)
    row = measure(case, competitor, run, meter, timeout)
    if isinstance(meter, FrontMeter):
        row[_FRONT] = meter.sketch()
    if meter.unseen:
        row[_UNSEEN] = {"suite": _unseen_suite(case), **error_cells(meter.unseen)}
    return row


def _prepare(case: Case, competitor: Competitor) -> tuple[Callable[[], None], Meter]:
    suite = SUITE_TABLE[case.suite]
    if suite.measure == Measure.HYPERVOLUME:
        assert competitor.run_front is not None
        problem = make_tradeoff(case.suite, case.function, case.problem_seed)
        front_meter = FrontMeter(case.budget, *find_corners(case.suite, case.function))
        return partial(competitor.run_front, FrontContest(case, problem, front_meter)), front_meter
    if suite.measure == Measure.RECOMMENDATION:
        assert competitor.run_experiment is not None
        meter = Meter(case.budget)
        return partial(competitor.run_experiment, case, meter), meter
    assert competitor.run is not None
    if case.condition in (*TRANSFERS, *CLOCKED):
        from benchmarks.conditions import prepare_studies

        prepare_studies(case)
    if suite.measure == Measure.REGRET_IN_STEPS:
        meter = TimeMeter(case.budget, most_trials=math.inf)
    elif case.condition in CLOCKED:
        meter = TimeMeter(case.budget)
    else:
        may_end = suite.floor > 0 and case.condition not in TROUBLES
        meter = Meter(case.budget, suite.floor if may_end else -math.inf)
    if _unseen_suite(case):
        meter.unseen = Meter(case.budget)
    return partial(competitor.run, Contest(case, make_problem(case), meter)), meter
