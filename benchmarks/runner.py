"""Runs the cases that a results file still lacks, and saves each as it ends."""

import math
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from benchmarks import store
from benchmarks.cases import CLOCKED, TRANSFERS, TROUBLES, Case
from benchmarks.competitors import find_competitor
from benchmarks.competitors.entrances import check_entrance
from benchmarks.competitors.entry import Competitor, Contest, Entry, FrontContest
from benchmarks.competitors.versions import package_version
from benchmarks.front_meter import FrontMeter, append_sketch
from benchmarks.meter import Finished, Meter, TimeMeter
from benchmarks.problems import SUITE_TABLE, data_files, make_problem
from benchmarks.problems.fronts import make_tradeoff
from benchmarks.problems.suite import Measure
from benchmarks.references import find_corners

_FRONT = "front"  # travels with a row, and is stored beside the results file
_UNSEEN = "unseen"  # travels with a row, and becomes a second one


class _OutOfTime(BaseException):
    """Not an Exception, so that a competitor's own handlers let it through."""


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
    done = _reusable(cases, path, replace)
    missing = [case for case in dict.fromkeys(cases) if case not in done]
    for suite, function in sorted({case[:2] for case in missing}):
        data_files(suite, function)  # a missing one fails now, not hours into the plan
    total = len(set(cases))
    print(f"Runs to do: {len(missing):,}. Already in {path}: {total - len(missing):,}", flush=True)
    rows = Parallel(n_jobs=jobs, return_as="generator_unordered", batch_size=1)(
        delayed(run_case)(case, timeout) for case in missing
    )
    for row in tqdm(rows, total=total, initial=total - len(missing), unit="run", smoothing=0):
        if _FRONT in row:
            append_sketch(path, store.case_of(row), row.pop(_FRONT))
        unseen = row.pop(_UNSEEN, None)
        store.append_row(path, row)
        if unseen:
            store.append_row(path, row | unseen)


def _reusable(cases: Sequence[Case], path: Path, replace: bool) -> set[Case]:
    versions = {case.algorithm: find_competitor(case.algorithm).version for case in cases}
    seeds = {str(case.seed) for case in cases}
    rows = store.read_rows(path)
    if other_seeds := {row["seed"] for row in rows} - seeds:
        raise ValueError(f"{path} holds results of --seed {min(other_seeds)}; give another --out")

    def is_current(row: store.Row) -> bool:
        return versions.get(row["algorithm"], row["version"]) == row["version"]

    current = list(filter(is_current, rows))
    if len(current) < len(rows) and not replace:
        stale = {row["algorithm"] for row in rows if not is_current(row)}
        raise ValueError(
            f"{path} holds results of another version of {', '.join(sorted(stale))}; "
            "give --replace to run those again, or another --out"
        )
    present = {store.case_of(row) for row in current}
    # A kill may fall between a run's two rows. Then it runs again, without the half that it left.
    twins = [{case, case._replace(suite=twin)} for case in cases if (twin := _unseen_suite(case))]
    halves = {case for pair in twins if not pair <= present for case in pair & present}
    if halves or len(current) < len(rows):
        store.replace_rows(path, [row for row in current if store.case_of(row) not in halves])
    return present - halves


def _unseen_suite(case: Case) -> str | None:
    return SUITE_TABLE[case.suite].unseen if case.condition in ("plain", *TRANSFERS) else None


def run_case(case: Case, timeout: float) -> store.Row:
    competitor = find_competitor(case.algorithm)
    status = "ok"
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        run, meter = _prepare(case, competitor)
        start = time.perf_counter()
        try:
            with _alarm(timeout), suppress(Finished):
                run()
        except _OutOfTime:
            status = "timed out"
        except Exception as error:
            if not meter.finished:  # SciPy wraps whatever an objective raises
                status = " ".join(f"crashed: {type(error).__name__}: {error}".split())[:160]
        seconds = time.perf_counter() - start
    if seconds > timeout:
        status = "timed out"
    packages = ["numpy", *filter(None, [Entry.parse(case.algorithm).framework])]
    return {
        "format": store.FORMAT,
        **case._asdict(),
        "version": competitor.version,
        "status": status,
        "evaluations": meter.evaluations,
        "seconds": f"{seconds:.3g}",
        **_errors(meter),
        "packages": "; ".join(map(package_version, packages)),
        **({_FRONT: meter.sketch()} if isinstance(meter, FrontMeter) else {}),
        **(
            {_UNSEEN: {"suite": _unseen_suite(case), **_errors(meter.unseen)}}
            if meter.unseen
            else {}
        ),
    }


def _errors(meter: Meter) -> store.Row:
    curve = {f"at_{n}": f"{error:.7g}" for n, error in meter.curve().items()}
    return {"error": f"{meter.best:.7g}", **curve}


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


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Interrupts even a competitor that hangs, where signals allow it."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def ring(*_: object) -> None:
        raise _OutOfTime

    previous = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
