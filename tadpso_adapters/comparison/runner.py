"""Runs cases under a meter and a clock, in parallel, and tells which saved runs still count."""

import math
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

import numpy as np
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits
from tqdm.auto import tqdm

from tadpso_adapters.comparison import store
from tadpso_adapters.comparison.cases import Case
from tadpso_adapters.comparison.competitors.entry import Competitor
from tadpso_adapters.comparison.competitors.versions import package_version
from tadpso_adapters.comparison.meter import Finished, Meter, Stopped
from tadpso_adapters.comparison.problems import CUSTOM, global_stream

_STATUS_LENGTH = 160
_LONGEST_ALARM = 1e8  # seconds, which every platform's timer takes


class _OutOfTime(BaseException):
    """Not an Exception, so that a competitor's own handlers let it through."""


def needs_another_try(row: store.Row, timeout: float) -> bool:
    """A crash may have been mended since, and a run that timed out may now have more time."""
    if row["status"] == store.TIMED_OUT:
        return float(_seconds(timeout)) > float(row["seconds"])
    return row["status"] not in store.SCORED


def run_all(
    jobs: Sequence[Callable[[], store.Row]], *, done: int, workers: int, progress: bool = True
) -> Iterator[store.Row]:
    """Each job's row, as soon as it ends. The bar counts ``done`` earlier runs too."""
    pool = Parallel(n_jobs=workers, return_as="generator_unordered", batch_size=1)
    rows = pool(delayed(job)() for job in jobs)
    total = done + len(jobs)
    yield from tqdm(rows, total=total, initial=done, unit="run", smoothing=0, disable=not progress)


def measure(
    case: Case, competitor: Competitor, run: Callable[[], None], meter: Meter, timeout: float
) -> store.Row:
    """Calls ``run`` until the meter or the clock ends it, and gives the row of the result."""
    stream = np.random.MT19937(case.algorithm_seed)
    with threadpool_limits(1), warnings.catch_warnings(), global_stream(stream):
        warnings.simplefilter("ignore")
        start = time.perf_counter()
        status = _status_of(run, meter, timeout)
        seconds = time.perf_counter() - start
    return {
        "format": store.FORMAT,
        **case._asdict(),
        "version": competitor.version,
        "status": store.TIMED_OUT if seconds > timeout else status,
        "evaluations": meter.evaluations,
        "seconds": _seconds(seconds),
        # A user's values may differ only in a late digit. Errors, whose minimum is 0, do not.
        **error_cells(meter, digits=17 if case.suite == CUSTOM else 7),
        "packages": "; ".join(
            map(package_version, ["numpy", *filter(None, [competitor.framework])])
        ),
    }


def error_cells(meter: Meter, digits: int = 7) -> store.Row:
    curve = {f"at_{n}": f"{error:.{digits}g}" for n, error in meter.curve().items()}
    return {"error": f"{meter.best:.{digits}g}", **curve}


def failures(rows: Iterable[store.Row]) -> Iterator[str]:
    """For each competitor: how many of its runs failed or overspent, and the first failure."""
    groups: dict[str, list[store.Row]] = {}
    for row in rows:
        groups.setdefault(store.printable(row["algorithm"]), []).append(row)
    for name, own in groups.items():
        if failed := [row for row in own if row["status"] not in store.SCORED]:
            case = store.case_of(failed[0])
            size = f", {case.dimension}-D" if case.dimension else ""
            yield (
                f"{name}: {len(failed)} of {len(own)} runs failed, and rank last. The first, on "
                f"{case.suite} {case.function}{size}, run {case.run}, {failed[0]['status']}"
            )
        if count := sum(row["status"] == store.OVERSPENT for row in own):
            yield (
                f"{name}: {count} of {len(own)} runs overspent. They were stopped at the budget, "
                "and only the evaluations within it count"
            )


def _status_of(run: Callable[[], None], meter: Meter, timeout: float) -> str:
    try:
        with _alarm(timeout), suppress(Finished, Stopped):
            run()
    except _OutOfTime:
        return store.TIMED_OUT
    except (Exception, SystemExit) as error:
        if not meter.finished:  # SciPy wraps whatever an objective raises
            return store.printable(f"crashed: {type(error).__name__}: {error}")[
                :_STATUS_LENGTH
            ].strip()
    return store.OVERSPENT if meter.is_overspent else store.OK


def _seconds(seconds: float) -> str:
    return f"{seconds:.3g}"


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Interrupts even a competitor that hangs, where signals allow it."""
    can_ring = (
        hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    )
    if not can_ring or math.isinf(seconds):
        yield
        return

    def ring(*_: object) -> None:
        raise _OutOfTime

    previous = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, min(seconds, _LONGEST_ALARM))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
