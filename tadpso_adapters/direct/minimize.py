"""``minimize``: the ask, evaluate, tell loop in one call."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.core.candidates import Batch
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.direct.evaluator import Evaluator, open_evaluator


@dataclass(frozen=True)
class Result:
    """The best point evaluated. ``x`` is all NaN if the run ended before its first value."""

    x: Floats
    fun: float
    nfev: int
    success: bool  # whether func returned any usable value
    message: str  # why the run ended
    swarm: Swarm = field(repr=False)  # can go on by ask and tell


def minimize(
    func: Callable[[Floats], Any],
    bounds: Any,
    *,
    budget: float = 1000,
    algorithm: str = "TAD-PSO",
    preset: str = "auto",
    seed: int | np.random.Generator | None = None,
    x0: ArrayLike | None = None,
    callback: Callable[[Result], bool | None] | None = None,
    vectorized: bool = False,
    batch_size: int | None = None,
    workers: int | Executor = 1,
    **settings: Any,
) -> Result:
    """Minimise ``func`` within ``bounds`` in exactly ``budget`` evaluations, unless stopped.

    >>> result = minimize(lambda x: sum((x - 1) ** 2), [(-5, 5)] * 3, budget=200, seed=0)
    >>> result.fun < 1e-2, result.nfev
    (True, 200)

    Args:
        x0: A point, or rows of points, to evaluate first.
        callback: Gets the result so far after each batch. It stops the run by returning true
            or raising ``StopIteration``.
        vectorized: ``func`` maps ``(n, D)`` to ``(n,)``.
        batch_size: Evaluate this many points together. By default a batch holds what the
            algorithm can take at no loss, or one point for each worker.
        workers: A number of processes (-1 for every core), or any executor.
        settings: Overrides of the preset's settings.

    If ``func`` raises or Ctrl-C is pressed, the exception goes on to the caller, with the
    :class:`Result` so far as its ``result`` attribute.
    """
    for name, function in ("func", func), ("callback", func if callback is None else callback):
        if not callable(function):
            raise TypeError(f"{name} must be callable, not {function!r:.80}")
    total = whole_number("budget", budget)
    size = None if batch_size is None else whole_number("batch_size", batch_size)
    swarm = Swarm(bounds, algorithm=algorithm, budget=total, preset=preset, seed=seed, **settings)
    starts = None if x0 is None else _starting_points(swarm, x0)[:total]

    with open_evaluator(func, vectorized, workers) as evaluator:
        size = size or evaluator.width
        try:
            while (left := total - swarm.nfev) > 0:
                if starts is not None and not swarm.nfev:
                    _evaluate_and_tell(swarm, evaluator, starts, None)
                else:
                    batch = swarm.ask(min(size, left)) if size else swarm.ask_ready(left)
                    _evaluate_and_tell(swarm, evaluator, batch.x, batch)
                if callback is not None and _asks_to_stop(callback, _result(swarm, "running")):
                    return _result(swarm, "stopped by the callback")
        except BaseException as error:
            _attach(error, _result(swarm, f"stopped by {type(error).__name__}"))
            raise
    return _result(swarm, "the budget is spent")


def _evaluate_and_tell(
    swarm: Swarm, evaluator: Evaluator, points: Floats, batch: Batch | None
) -> None:
    """The values that are known are told, even if an exception cuts the batch short."""
    parts: list[Floats] = []
    try:
        evaluator.evaluate(points.copy(), parts.append)
    finally:
        if parts:
            values = parts[0] if len(parts) == 1 else np.concatenate(parts)
            if batch is not None and len(values) == len(points):
                swarm.tell(batch, values)
            else:
                swarm.tell_unasked(points[: len(values)], values)


def _starting_points(swarm: Swarm, x0: ArrayLike) -> Floats:
    try:
        points = swarm.snap(x0)
    except (TypeError, ValueError) as error:
        raise type(error)(f"x0: {error}") from None
    if not np.allclose(points, x0, rtol=1e-9, atol=1e-12):
        raise ValueError("x0 must hold no NaN, and lie on the steps of any stepped coordinate")
    return points


def _asks_to_stop(callback: Callable[[Result], bool | None], result: Result) -> bool:
    try:
        return bool(callback(result))
    except StopIteration:
        return True


def _result(swarm: Swarm, message: str) -> Result:
    x, success = swarm.best_x, swarm.best_is_feasible
    if x is None:
        x = np.full(swarm.dimension, math.nan)
    elif not success:
        message += "; every value was NaN or +inf"
    return Result(x, swarm.best_value, swarm.nfev, success, message, swarm)


def _attach(error: BaseException, result: Result) -> None:
    with suppress(AttributeError):  # some exceptions take no new attributes
        error.result = result  # type: ignore[attr-defined]
        if hasattr(error, "add_note") and result.nfev:
            error.add_note(
                f"The best of {result.nfev} evaluations is in this exception's `result`: "
                f"fun={result.fun}, x={result.x}"
            )
