"""``minimize``: the ask, evaluate, tell loop in one call."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.checks import (
    MAX_EVALUATIONS,
    point_count,
    warn_caller,
    whole_number,
)
from tadpso_adapters.core.engine.keywords import refuse_misspelt
from tadpso_adapters.core.engine.presets import has_model
from tadpso_adapters.core.snapshots import Particles
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.core.variant import Variant
from tadpso_adapters.direct import loops
from tadpso_adapters.direct.books import Books, Watchers
from tadpso_adapters.direct.constraints import Constraints
from tadpso_adapters.direct.domain import read_domain
from tadpso_adapters.direct.keywords import read_seed, refuse_scipy_keywords
from tadpso_adapters.direct.objective import Objective, read_args
from tadpso_adapters.direct.options import in_swarms_sign, read_cost, read_flag, read_sign
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.stops import SPENT, Stops
from tadpso_adapters.direct.trace import Tracer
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
    maximize: bool | None = None,
    budget: float = 1000,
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
    """Minimise ``func(x, *args)`` within ``bounds`` in exactly ``budget`` calls, unless stopped.

    The search is global and uses no derivatives.

    Args:
        func: Takes a point, a float array of shape ``(D,)`` that it may change, and returns a
            real number of any type, or an array or tensor of one element. NaN, +inf and a masked
            value are failures, which rank behind every other value.
        bounds: A ``(low, high)`` pair, ``Range``, ``Categorical`` or
            ``Unbounded`` for each of up to 10,000 coordinates, or a
            ``scipy.optimize.Bounds``. ``None`` or infinity leaves a side open. ``bounds=None``
            opens all sides, and needs ``x0``.
        args: A tuple of further arguments of ``func``. Anything else is passed as one argument.
            If ``func`` cannot take it so, a list is unpacked and ``None`` is left out.
        constraints: One or a list of SciPy's ``NonlinearConstraint``, ``LinearConstraint``,
            ``Bounds`` and dicts. They must be cheap: they are called freely, and ``func`` only
            where they hold. An equality holds within 1e-6, and an ``"ineq"`` where it is True.
        integrality: True for each coordinate that is an integer, or one flag for all.
        objectives: With more than one, ``func`` returns a value for each, and the result holds
            the front.
        noisy: The same point may give different values. ``x`` is then the point believed best.
        maximize: Seek the highest value. Every value that is given or returned is then in the
            sign of ``func``, and -inf is a failure.
        budget: The number of evaluations of ``func``.
        target: Stop at a value that is at least as good as this. For one objective only.
        timeout: Stop after this many seconds. Without workers, the call under way finishes.
        patience: Stop after this many evaluations without a gain above ``min_gain``.
        min_gain: By how much the best value must improve on that of the last such gain.
        algorithm: TAD-PSO, PSO-G, PSO-L, CLPSO, HPSO-TVAC, OLPSO-G or OLPSO-L, or a ``Variant``.
        preset: ``"auto"`` suits the search to the budget; ``"paper"`` has the published rules.
        seed: An integer, a ``Generator`` or a ``RandomState``, which makes the run repeatable.
        rng: Another name for ``seed``.
        x0: A point to evaluate first and to refine, or rows of points to evaluate first.
        init: The particles' first positions, as rows or as an earlier swarm's ``particles``.
        earlier: A ``Result``, ``(x, values)`` or ``(x, values, costs)`` for each earlier study
            of a related function. They guide the default, and never count as results.
        resume: A ``Result`` of the same function and bounds, to go on from for ``budget``
            further evaluations. The search, its settings and ``maximize`` are that run's, which
            is left as it is. ``nfev``, ``history`` and ``trace`` then cover both.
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
        A ``Result``, with the best point ``x``, its value ``fun``, the count ``nfev``,
        ``success``, and a ``message`` that says why the run ended.

    Raises:
        TypeError, ValueError: An argument, or what ``func`` returned, cannot be used. The
            message names it.

    Notes:
        The default is Bayesian optimization while evaluations are few, and CMA-ES beside orthogonal
        learning when they are many. Its model costs milliseconds for each of the first
        evaluations. For a very cheap function, use ``preset="paper"`` with ``vectorized=True``.

        A run spends its budget, unless ``target``, ``timeout``, ``patience`` or ``callback``
        stops it.

        If ``func`` raises or Ctrl-C is pressed, the same exception goes on to the caller, with
        the ``Result`` so far as its ``result`` attribute.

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

        A study of a similar function shows where to begin:

        >>> x = [[a, b] for a in range(-4, 5) for b in range(-4, 5)]
        >>> earlier = [(x, [(a - 3) ** 2 + (b + 2) ** 2 for a, b in x])]
        >>> func = lambda x: (x[0] - 3.1) ** 2 + (x[1] + 2.1) ** 2
        >>> minimize(func, [(-5, 5)] * 2, earlier=earlier, budget=3, seed=0).fun < 1
        True
    """
    refuse_scipy_keywords(settings)
    refuse_misspelt(settings, minimize, Swarm)
    for name, function in ("func", func), ("callback", func if callback is None else callback):
        if not callable(function):
            raise TypeError(f"{name} must be callable, not {function!r:.80}")
    total = whole_number("budget", budget, most=MAX_EVALUATIONS)
    sign = read_sign(maximize, resume)
    has_trace = read_flag("trace", trace)
    size = None if batch_size is None else whole_number("batch_size", batch_size)
    width = None if parallel is None else whole_number("parallel", parallel)
    search: dict[str, Any] = {
        "algorithm": algorithm,
        "preset": preset,
        "objectives": objectives,
        "noisy": noisy,
        "seed": read_seed(seed, rng),
        "earlier": in_swarms_sign(earlier, sign),
        "init": init,
    }
    if resume is None:
        coordinates, starts = read_domain(bounds, integrality, x0)
        swarm = None
    else:
        coordinates, starts = read_domain(bounds, integrality, resume.x if bounds is None else None)
        starts = starts[:0]
        given = _without_defaults(search | {"x0": x0})
        swarm = resume.swarm._continued(total, coordinates, given | settings)
        algorithm, preset, objectives = swarm.algorithm, swarm.preset, swarm.objectives
    objectives = whole_number("objectives", objectives)
    stops = Stops(target, timeout, patience, min_gain, objectives, sign)
    is_timed = read_cost(cost, algorithm, preset)
    for name, count in ("batch_size", size), ("parallel", width):
        point_count(name, min(count or 1, total), len(coordinates))
    limits = Constraints(constraints, len(coordinates))
    objective = Objective(func, vectorized, objectives, sign)
    args = read_args(func, args)

    with open_pool(objective, args, workers, width) as pool:
        width = pool.width if pool else 1
        swarm = swarm or Swarm(
            coordinates,
            budget=total,
            parallel=min(size or width, total),
            x0=starts[0] if len(starts) == 1 and has_model(algorithm, preset) else None,
            **search,
            **settings,
        )
        starts = starts[:total]
        traced = None if resume is None else resume.trace
        tracer = Tracer(swarm, sign, traced) if has_trace or traced else None
        with _progress_bar(total) if progress else nullcontext() as bar:
            watchers = Watchers(callback, bar, tracer)
            books = Books(swarm, total, limits, stops, watchers, is_timed, sign, resume)
            try:
                try:
                    if pool is None:
                        loops.serially(books, objective, args, starts, size)
                    elif size or vectorized:
                        loops.in_batches(books, pool, objective, starts, size or width)
                    else:
                        loops.as_they_finish(books, pool, objective, starts)
                finally:
                    books.salvage()
            except BaseException as error:
                _attach(error, books.result(f"stopped by {type(error).__name__}"))
                raise
    result = books.result(books.reason or SPENT)
    if result.nfev:
        objective.warn_if_unproven()
    return result


def _without_defaults(given: dict[str, Any]) -> dict[str, Any]:
    """A keyword at its default cannot be told from one that was left out."""
    defaults = minimize.__kwdefaults__ or {}
    return {
        name: value
        for name, value in given.items()
        if not (type(value) is type(defaults[name]) and value == defaults[name])
    }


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
