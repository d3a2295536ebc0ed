"""``minimize``: the ask, evaluate, tell loop in one call."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext, suppress
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.checks import point_count, warn_caller, whole_number
from tadpso_adapters.core.engine.arguments import MAX_OBJECTIVES
from tadpso_adapters.core.engine.keywords import refuse_misspelt
from tadpso_adapters.core.snapshots import Particles
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.core.variant import Variant
from tadpso_adapters.direct import loops
from tadpso_adapters.direct.beginning import Beginning
from tadpso_adapters.direct.books import Books, Watchers
from tadpso_adapters.direct.checkpoint import Checkpoint
from tadpso_adapters.direct.constraints import Constraints
from tadpso_adapters.direct.domain import read_domain
from tadpso_adapters.direct.keywords import read_seed, refuse_scipy_keywords
from tadpso_adapters.direct.objective import Objective, read_args, read_catch
from tadpso_adapters.direct.options import (
    in_swarms_sign,
    read_budget,
    read_cost,
    read_flag,
    read_sign,
)
from tadpso_adapters.direct.problem import Problem
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.stops import Stops, read_seconds
from tadpso_adapters.direct.tally import Tally
from tadpso_adapters.direct.trace import Tracer
from tadpso_adapters.direct.workers import Pool, open_pool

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
    maximize: bool | None = None,
    budget: float | Literal["auto"] | None = "auto",
    target: float | None = None,
    timeout: float | None = None,
    patience: int | None = None,
    min_gain: float = 0.0,
    algorithm: str | Variant = "TAD-PSO",
    preset: str = "auto",
    seed: Seed = None,
    rng: Seed = None,
    x0: ArrayLike | None = None,
    init: ArrayLike | Particles | None = None,
    earlier: Any = None,
    resume: Result | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    catch: type[BaseException] | Iterable[type[BaseException]] = (),
    call_timeout: float | None = None,
    cost: Literal["duration"] | None = None,
    callback: Callable[[Result], bool | None] | None = None,
    progress: bool = False,
    trace: bool = False,
    vectorized: bool = False,
    batch_size: int | None = None,
    workers: int | Executor | None = 1,
    parallel: int | None = None,
    **settings: Any,
) -> Result:
    """Find the lowest value of ``func(x, *args)`` within ``bounds``.

    The search is global and uses no derivatives. It suits functions that are slow, rough or noisy,
    that have integer or categorical inputs, or that sometimes fail.

    Args:
        func: Takes a point, a float array of shape ``(D,)`` that it may change, and returns a
            real number of any type, or an array or tensor of one element. NaN, +inf and a masked
            value are failures, which rank behind every other value.
        bounds: A ``(low, high)`` pair, ``Range``, ``Categorical`` or
            ``Unbounded`` for each of up to 10,000 coordinates, or a
            ``scipy.optimize.Bounds``. ``None`` or infinity leaves a side open. ``bounds=None``
            opens all sides, and needs ``x0``. An open coordinate is first searched at the scale
            of its start, but at least at that of 1, unless ``sigma`` gives the scale.
        args: A tuple of further arguments of ``func``. Anything else is passed as one argument.
            If ``func`` cannot take it so, a list is unpacked and ``None`` is left out.
        constraints: One or a list of SciPy's ``NonlinearConstraint``, ``LinearConstraint``,
            ``Bounds`` and dicts. They must be cheap: they are called freely, and ``func`` only
            where they hold. An equality holds within 1e-6, and an ``"ineq"`` where it is True.
        integrality: True for each coordinate that is an integer, or one flag for all.
        objectives: With more than one, ``func`` returns a value for each, and the result holds
            the front.
        noisy: The same point may give different values. ``x`` is then the point believed best,
            and ``fun`` an estimate of the mean value there.
        maximize: Seek the highest value. Every value that is given or returned is then in the
            sign of ``func``, and -inf is a failure.
        budget: The number of evaluations of ``func``. ``"auto"`` is 1,000, or with
            ``preset="paper"`` the paper's, such as 50,000 in 10 dimensions. With ``None`` the run
            lasts until ``timeout`` or another stop.
        target: Stop at a value that is at least as good as this, or with ``noisy=True`` at
            such an estimate. For one objective only.
        timeout: Stop after this many seconds. Without workers, the call under way finishes.
        patience: Stop after this many evaluations without a gain above ``min_gain``.
        min_gain: By how much the best value must improve on that of the last such gain.
        algorithm: TAD-PSO, PSO-G, PSO-L, CLPSO, HPSO-TVAC, OLPSO-G or OLPSO-L, or a ``Variant``.
        preset: ``"auto"`` suits the search to the budget; ``"paper"`` has the published rules.
        seed: An integer, a ``Generator`` or a ``RandomState``, which makes the run repeatable.
        rng: Another name for ``seed``.
        x0: A point to evaluate first and to refine, or rows of points to evaluate first.
        init: The particles' first positions, as rows or as an earlier swarm's ``particles``. They
            are evaluated after ``x0``.
        earlier: A ``Result``, ``(x, values)`` or ``(x, values, costs)`` for each earlier study
            of a related function. They guide the default, and never count as results.
        resume: A ``Result`` of the same function and bounds, to go on from for ``budget``
            further evaluations. The search, its settings and ``maximize`` are that run's, which
            is left as it is. ``nfev``, ``history`` and ``trace`` then cover both. Give the same
            ``args`` and ``constraints`` again: others are refused.
        checkpoint: A file that gets a line of JSON for each evaluation. If it holds some already,
            they are replayed, and only the rest of ``budget`` is spent. The file of a run with
            other bounds, ``args``, constraints, algorithm, settings or seed is refused.
        catch: Exceptions of ``func`` that are failures, as NaN is. With ``catch`` or
            ``call_timeout``, a worker process that dies is a failure too, and is replaced.
        call_timeout: A call that takes more seconds is ended, and is a failure. ``func`` then runs
            in another process, even with one worker. It does not go with an executor.
        cost: ``"duration"`` times each call of ``func`` where it runs, and lets the default try
            quick points first. A seed then no longer repeats the run.
        callback: Gets the ``Result`` so far after each batch, or each worker's value. It
            stops the run by returning true or raising ``StopIteration``.
        progress: Show a bar, through tqdm.
        trace: Keep snapshots of the particles in the result. The default has none to keep.
        vectorized: ``func`` maps ``(n, D)`` to ``(n,)``, or to ``(n, objectives)``. This is the
            transpose of SciPy's layout.
        batch_size: Evaluate this many points together. With workers, this makes a seeded run
            repeatable; without it, each worker gets its next point as soon as it is free.
        workers: A number of processes (up to 1,024, or -1 for every core), any executor, or a
            Dask client. An executor or client is left open.
        parallel: The number of workers, for an executor that does not tell it.
        **settings: Overrides of the preset's settings, such as ``size``, and the ``sigma`` of
            ``Swarm``.

    Returns:
        A ``Result``, with the best point ``x``, its value ``fun``, the counts ``nfev`` and
        ``failures``, ``success``, and a ``message`` that says why the run ended.

    Raises:
        TypeError, ValueError: An argument, or what ``func`` returned, cannot be used. The
            message names it.
        BrokenProcessPool: A worker died, and neither ``catch`` nor ``call_timeout`` was given.

    Notes:
        While evaluations are few, the default is Bayesian optimization: it fits a Gaussian
        process to the values so far, and the two populations of TAD-PSO search that model for
        the next point. After some hundreds of evaluations, CMA-ES and orthogonal learning take
        over. The model costs milliseconds for each point, so it is used less if ``budget`` is very
        large. If ``timeout`` is what will end the run, the time that ``func`` takes decides
        instead. For a very cheap function, use ``preset="paper"`` with ``vectorized=True``.

        There is no test of convergence. A run spends its budget exactly, unless ``target``,
        ``timeout``, ``patience`` or ``callback`` stops it.

        The search learns where ``func`` fails, and goes there less. If ``func`` raises what
        ``catch`` does not name, or Ctrl-C is pressed, the same exception goes on to the caller,
        with the ``Result`` so far as its ``result`` attribute. A run that goes on from that result,
        or from the checkpoint, takes the point that raised for a failure.

    References:
        Côté Allard, Dubé, Khoury, Lamontagne, Gosselin and Laviolette, "Time Adaptive Dual
        Particle Swarm Optimization", has TAD-PSO and the six swarms beside it. The manual's page
        on the default names the sources of its other parts.

    See Also:
        ``Swarm`` for ask and tell, and ``scipy_method`` for ``scipy.optimize.minimize``.

    Examples:
        >>> from tadpso_adapters import minimize
        >>> result = minimize(lambda x: sum((x - 1) ** 2), [(-5, 5)] * 3, budget=100, seed=0)
        >>> result.fun < 1e-2, result.nfev
        (True, 100)

        An integer and a real number, whose sum must be at least 3:

        >>> enough = {"type": "ineq", "fun": lambda x: x.sum() - 3}
        >>> options = {"integrality": [True, False], "constraints": enough, "seed": 0}
        >>> result = minimize(lambda x: x @ x, [(0, 4), (0, 4)], budget=20, **options)
        >>> result.feasible, float(result.x[0]).is_integer()
        (True, True)

        A function that fails in a part of the box:

        >>> import math
        >>> entropy = lambda x: x[0] * math.log(x[0])  # it raises at and below zero
        >>> result = minimize(entropy, [(-1, 2)], catch=ValueError, x0=[-0.5], budget=30, seed=0)
        >>> round(result.fun, 2), result.failures > 0
        (-0.37, True)

        A study of a similar function shows where to begin:

        >>> x = [[a, b] for a in range(-4, 5) for b in range(-4, 5)]
        >>> earlier = [(x, [(a - 3) ** 2 + (b + 2) ** 2 for a, b in x])]
        >>> func = lambda x: (x[0] - 3.1) ** 2 + (x[1] + 2.1) ** 2
        >>> minimize(func, [(-5, 5)] * 2, earlier=earlier, budget=3, seed=0).fun < 1
        True
    """
    _check_call(func, callback, resume, checkpoint, settings)
    sign, has_trace = read_sign(maximize, resume), read_flag("trace", trace)
    search: dict[str, Any] = {
        "algorithm": algorithm,
        "preset": preset,
        "objectives": objectives,
        "noisy": noisy,
        "seed": read_seed(seed, rng),
        "earlier": in_swarms_sign(earlier, sign),
    }
    if resume is not None:
        search, swarm = _without_defaults(search), resume.swarm
        algorithm, preset, objectives = swarm.algorithm, swarm.preset, swarm.objectives
        noisy = swarm._is_noisy
        if bounds is None and x0 is None:
            bounds = [(None, None)] * swarm.dimension
    coordinates, guesses = read_domain(bounds, integrality, x0, settings.get("sigma"))
    dimension = len(coordinates)
    objectives = whole_number("objectives", objectives, most=MAX_OBJECTIVES)
    limits = Constraints(constraints, dimension)
    problem = Problem(coordinates, read_args(func, args), limits, objectives, noisy, sign)
    has_other_end = any(stop is not None for stop in (target, timeout, patience, callback))
    total = read_budget(budget, preset, dimension, has_other_end)
    stops = Stops(total, target, timeout, patience, min_gain, objectives, sign)
    size = _read_size("batch_size", batch_size, stops.budget, dimension)
    width = _read_size("parallel", parallel, stops.budget, dimension)
    is_timed = read_cost(cost, algorithm, preset)
    objective = Objective(func, vectorized, dimension, objectives, sign, read_catch(catch))
    longest_call = read_seconds("call_timeout", call_timeout)
    beginning = Beginning(problem, guesses, init, resume, total, search, settings)

    with ExitStack() as stack:
        pool = stack.enter_context(open_pool(objective, problem.args, workers, width, longest_call))
        width = pool.width if pool else 1
        swarm = beginning.swarm(parallel=min(size or width, stops.budget))
        traced = None if resume is None else resume.trace
        tracer = Tracer(swarm, sign, traced) if has_trace or traced else None
        file = None
        if checkpoint is not None:
            file = Checkpoint(checkpoint, problem, beginning.described_search(swarm))
            stack.enter_context(closing(file))
        bar = stack.enter_context(_progress_bar(total)) if progress else None
        tally = Tally(swarm, problem, beginning.starts, resume)
        watchers = Watchers(callback, bar, tracer, file)
        books = Books(swarm, tally, limits, stops, watchers, is_timed, width)
        for line in file.lines() if file else ():
            books.replay(line)
        beginning.start(books)
        return _run(books, problem, objective, pool, size)


def _run(
    books: Books, problem: Problem, objective: Objective, pool: Pool | None, size: int | None
) -> Result:
    try:
        try:
            if pool is None:
                loops.serially(books, objective, problem.args, size)
            elif size or objective.vectorized:
                loops.in_batches(books, pool, objective, size or pool.width)
            else:
                loops.as_they_finish(books, pool, objective)
        finally:
            books.salvage()
            problem.note_end()
    except BaseException as error:
        _attach(error, books.result(f"stopped by {type(error).__name__}"))
        raise
    return books.result()


def _check_call(
    func: Any, callback: Any, resume: Any, checkpoint: Any, settings: dict[str, Any]
) -> None:
    refuse_scipy_keywords(settings)
    refuse_misspelt(settings, minimize, Swarm)
    for name, function in ("func", func), ("callback", func if callback is None else callback):
        if not callable(function):
            raise TypeError(f"{name} must be callable, not {function!r:.80}")
    if resume is not None and checkpoint is not None:
        raise ValueError("give resume or checkpoint, not both: a checkpoint goes on by itself")


def _read_size(name: str, given: Any, budget: int, dimension: int) -> int | None:
    if given is None:
        return None
    return point_count(name, min(whole_number(name, given), budget), dimension)


def _without_defaults(given: dict[str, Any]) -> dict[str, Any]:
    """A keyword at its default cannot be told from one that was left out."""
    defaults = minimize.__kwdefaults__ or {}
    return {
        name: value
        for name, value in given.items()
        if not (type(value) is type(defaults[name]) and value == defaults[name])
    }


def _progress_bar(total: int | None) -> AbstractContextManager[Any]:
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
