"""``minimize``: the ask, evaluate, tell loop in one call."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext, suppress
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.checks import warn_caller, whole_number
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.direct import loops
from tadpso_adapters.direct.constraints import Constraints
from tadpso_adapters.direct.domain import read_domain
from tadpso_adapters.direct.keywords import read_seed, refuse_scipy_keywords
from tadpso_adapters.direct.objective import Objective
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.run import SPENT, Run
from tadpso_adapters.direct.workers import open_pool

Seed = int | np.random.Generator | np.random.RandomState | None


def minimize(
    func: Callable[..., Any],
    bounds: Any,
    *,
    args: Any = (),
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    objectives: int = 1,
    noisy: bool = False,
    budget: float = 1000,
    target: float | None = None,
    timeout: float | None = None,
    algorithm: str = "TAD-PSO",
    preset: str = "auto",
    seed: Seed = None,
    rng: Seed = None,
    x0: ArrayLike | None = None,
    callback: Callable[[Result], bool | None] | None = None,
    progress: bool = False,
    vectorized: bool = False,
    batch_size: int | None = None,
    workers: int | Executor = 1,
    parallel: int | None = None,
    **settings: Any,
) -> Result:
    """Minimise ``func(x, *args)`` within ``bounds`` in exactly ``budget`` calls, unless stopped.

    >>> result = minimize(lambda x: sum((x - 1) ** 2), [(-5, 5)] * 3, budget=200, seed=0)
    >>> result.fun < 1e-2, result.nfev
    (True, 200)

    Args:
        bounds: ``None`` or infinity leaves a side open.
        constraints: SciPy's objects or dicts. They are called freely, and ``func`` only where
            they hold. An equality holds within 1e-6.
        integrality: Which coordinates are integers.
        objectives: With more than one, ``func`` returns a value for each, and the result holds
            the front.
        noisy: The same point may give different values. ``x`` is then the point believed best.
        target, timeout: Stop at a value that is at or below this, or after so many seconds.
        rng: Another name for ``seed``.
        x0: A point to evaluate first and to refine, or rows of points to evaluate first.
        callback: Gets the result so far after each batch, or each worker's value. It stops the
            run by returning true or raising ``StopIteration``.
        progress: Show a bar, through tqdm.
        vectorized: ``func`` maps ``(n, D)`` to ``(n,)``, or to ``(n, objectives)``.
        batch_size: Evaluate this many points together. With workers, this makes a seeded run
            repeatable; without it, each worker gets its next point as soon as it is free.
        workers: A number of processes (-1 for every core), any executor, or a Dask client.
        parallel: The number of workers, for an executor that does not tell it.
        settings: Overrides of the preset's settings.

    If ``func`` raises or Ctrl-C is pressed, the exception goes on to the caller, with the
    :class:`Result` so far as its ``result`` attribute.
    """
    refuse_scipy_keywords(settings)
    for name, function in ("func", func), ("callback", func if callback is None else callback):
        if not callable(function):
            raise TypeError(f"{name} must be callable, not {function!r:.80}")
    total, objectives = whole_number("budget", budget), whole_number("objectives", objectives)
    size = None if batch_size is None else whole_number("batch_size", batch_size)
    width = None if parallel is None else whole_number("parallel", parallel)
    _check_stops(target, timeout, objectives)
    coordinates, starts = read_domain(bounds, integrality, x0)
    limits = Constraints(constraints, len(coordinates))
    objective = Objective(func, args, vectorized, objectives)

    with open_pool(objective, workers, width) as pool:
        width = pool.width if pool else 1
        swarm = Swarm(
            coordinates,
            algorithm=algorithm,
            budget=total,
            preset=preset,
            seed=read_seed(seed, rng),
            objectives=objectives,
            noisy=noisy,
            parallel=min(size or width, total),
            x0=starts[0] if len(starts) == 1 else None,
            **settings,
        )
        starts = starts[:total]
        with _progress_bar(total) if progress else nullcontext() as bar:
            run = Run(swarm, limits, target, timeout, callback, bar)
            try:
                try:
                    if pool is None:
                        loops.serially(run, objective, starts, size)
                    elif size or vectorized:
                        loops.in_batches(run, pool, objective, starts, size or width)
                    else:
                        loops.as_they_finish(run, pool, objective, starts)
                finally:
                    run.salvage()
            except BaseException as error:
                _attach(error, run.result(f"stopped by {type(error).__name__}"))
                raise
    return run.result(run.reason or SPENT)


def _check_stops(target: Any, timeout: Any, objectives: int) -> None:
    if target is not None and (not isinstance(target, Real) or math.isnan(target)):
        raise ValueError(f"target must be a number, not {target!r:.80}")
    if target is not None and objectives > 1:
        raise ValueError("target needs one objective; with several, stop from a callback")
    if timeout is not None and not (isinstance(timeout, Real) and float(timeout) > 0):
        raise ValueError(f"timeout must be a positive number of seconds, not {timeout!r:.80}")


def _progress_bar(total: int) -> AbstractContextManager[Any]:
    try:
        from tqdm.auto import tqdm
    except ImportError:
        warn_caller("progress=True shows no bar without tqdm: pip install tqdm", UserWarning)
        return nullcontext()
    return tqdm(total=total, unit="eval")


def _attach(error: BaseException, result: Result) -> None:
    with suppress(AttributeError):  # some exceptions take no new attributes
        error.result = result  # type: ignore[attr-defined]
        if hasattr(error, "add_note") and result.nfev:
            best = "" if result.front else f": fun={result.fun}, x={result.x}"
            error.add_note(
                f"The best of {result.nfev} evaluations is in this exception's `result`{best}"
            )
