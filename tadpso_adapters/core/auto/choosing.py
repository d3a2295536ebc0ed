"""Picks the best of many possible moves, among those that can be made."""

from collections.abc import Callable

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract.strategy import Request, Run

_MOST_CHECKS = 16  # of a cheap constraint, for one choice
_STAYING, _MOVED = 0.4, 1.5  # the share of points left on their bounds, and coordinates moved
_DEEPEST, _DECADES = 0.05, 2  # how far inside, as a share of the range


def best_move(run: Run, request: Request, x: Floats, rate: Callable[[Floats], Floats]) -> Floats:
    """The untried and allowed row with the lowest rating, as an array of one row."""
    reach = request.reach
    x = reach.pin(x)
    x = x[np.argsort(rate(x), kind="stable")]
    if reach.constraint is None and run.novelty.are_new(x[:1])[0]:
        return x[:1]
    if (untried := run.novelty.are_new(x)).any():
        x = x[untried]
    if reach.allows(x[0]):
        return x[:1]
    ranks = np.unique(np.geomspace(2, max(len(x), 2), _MOST_CHECKS).astype(int)) - 1
    options = [reach.project(run.space, request.rng, x[0]), *x[ranks[ranks < len(x)]]]
    allowed = (option for option in options if reach.allows(option))
    pair = np.array([option for _, option in zip(range(2), allowed, strict=False)] or x[:1])
    return pair[[rate(pair).argmin()]]


def off_the_bounds(run: Run, request: Request, x: Floats, best: Floats, tried: Floats) -> Floats:
    """Often moves a point from a bound that has been tried to just inside it.

    A model cannot see a dip that is too narrow, and would choose the bound for ever.
    """
    space, rng = run.space, request.rng
    low, high = space.snap(space.low), space.snap(space.high)
    inwards = ((x <= low) * 1.0 - (x >= high)) * ~space.categorical
    if not inwards.any():
        return x
    own = np.abs(best - x) / space.width
    is_beside = (own > 0) & (own < _DEEPEST)  # the best point lies just inside this bound
    is_beaten = is_beside & (own > _DEEPEST * 10**-_DECADES)
    is_drawn = (rng.random(x.shape) < _MOVED / np.abs(inwards).sum()) & (rng.random() >= _STAYING)
    inwards *= (tried == x).any(axis=0) & (is_beaten | is_drawn)
    if not inwards.any():
        return x
    near_own = own * np.exp(0.8 * rng.standard_normal(x.shape))
    anywhere = _DEEPEST * 10 ** (-_DECADES * rng.random(x.shape))
    depth = np.where(is_beside, near_own, anywhere)
    moved = request.reach.pin(space.snap(space.clip(x + inwards * depth * space.width)))
    return moved if run.novelty.are_new(moved)[0] and request.reach.allows(moved[0]) else x
