"""A user's plain function ``f(func, bounds, budget, seed)`` as a competitor."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.competitors.entry import Competitor, Contest, Entry
from benchmarks.competitors.versions import source_version


def competitor(entry: Entry) -> Competitor:
    function = entry.load()
    try:
        inspect.signature(function).bind("func", "bounds", "budget", "seed", **entry.options)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{entry.name} cannot be called as f(func, bounds, budget, seed): {error}. "
            "For a sampler or an optimizer, put optuna: or nevergrad: before its name"
        ) from error
    return Competitor(
        partial(_run, partial(function, **entry.options)), source_version(entry.module)
    )


def _run(function: Callable[..., Any], contest: Contest) -> None:
    low, high = contest.bounds.T

    def func(x: Any) -> Any:
        points = np.array(x, float)
        if points.ndim not in (1, 2) or points.shape[-1] != len(low):
            raise ValueError(
                f"func takes shape ({len(low)},) or (n, {len(low)}), not {points.shape}"
            )
        if not ((low <= points) & (points <= high)).all():
            raise ValueError("func was given a point outside the bounds")
        values = contest.evaluate(np.atleast_2d(points))
        return values if points.ndim == 2 else float(values[0])

    function(func, contest.bounds.copy(), contest.case.budget, contest.case.algorithm_seed)
    if not contest.meter.evaluations:
        raise ValueError("it returned without calling func")
