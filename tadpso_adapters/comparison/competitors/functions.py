"""A user's plain function ``search(func, bounds, budget, seed)`` as a competitor."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tadpso_adapters.comparison.competitors.entry import Competitor, Entry
from tadpso_adapters.comparison.contest import Contest
from tadpso_adapters.comparison.meter import Finished, Stopped


def competitor(entry: Entry) -> Competitor:
    search = partial(entry.load(), **entry.options)
    return replace(from_function(search, entry.name), version=entry.source_version())


def from_function(search: Callable[..., Any], name: str) -> Competitor:
    try:
        inspect.signature(search).bind("func", "bounds", "budget", "seed")
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} cannot be called as f(func, bounds, budget, seed): {error}. "
            "For a sampler or an optimizer, give its class, or optuna: or nevergrad: and its name"
        ) from error
    return Competitor(partial(_run, search), "function")


def _run(search: Callable[..., Any], contest: Contest) -> None:
    low, high = contest.bounds.T
    meter = contest.meter

    def func(x: Any) -> Any:
        points = np.array(x, float)
        if points.ndim not in (1, 2) or points.shape[-1] != len(low):
            raise ValueError(
                f"func takes shape ({len(low)},) or (n, {len(low)}), not {points.shape}"
            )
        if not ((low <= points) & (points <= high)).all():
            raise ValueError("func was given a point outside the bounds")
        values = _evaluate(contest, np.atleast_2d(points))
        return values if points.ndim == 2 else float(values[0])

    search(func, contest.bounds.copy(), contest.case.budget, contest.case.algorithm_seed)
    if not meter.evaluations:
        raise ValueError("it returned without calling func")


def _evaluate(contest: Contest, points: Any) -> Any:
    """The search goes on after its last evaluation, so that asking for one more is seen."""
    meter = contest.meter
    if len(points) > meter.budget - meter.evaluations:
        meter.is_overspent = True
    if not meter.finished:
        with suppress(Finished):
            return contest.evaluate(points)
        if not meter.is_overspent and meter.best > meter.target:
            return meter.latest
    raise Stopped
