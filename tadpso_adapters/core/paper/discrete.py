"""Moves on the coordinates that the paper's rules were not made for: categories, and few steps."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask, Rng
from tadpso_adapters.core.space.positions import Space

MOST_LEVELS = 10  # of a short range. The paper's speed limit is then at most two steps


def short_ranges(space: Space) -> Mask:
    """Bits, and other ordered coordinates with few values."""
    return (space.levels <= MOST_LEVELS) & ~space.categorical


def is_mostly_short(space: Space) -> bool:
    return 2 * int(short_ranges(space).sum()) > space.dimension


def round_at_random(space: Space, rng: Rng, x: Floats) -> Floats:
    """Goes to one of the two values around ``x``, the nearer one more often. Then it mutates.

    Rounding to the nearest value would undo every move of less than half a step. At random, such
    a move is made in proportion to its size. Once the swarm agrees on a value no rule pulls a
    particle from it, so now and then a coordinate steps to a neighbouring value.
    """
    x = space.clip(x)
    level = space.level(x)
    nearest = space.at_level(level)
    towards = np.sign(x - nearest)
    gap = np.abs(space.at_level(level + towards) - nearest)  # zero beyond the last value
    level += towards * ((rng.random(x.shape) * gap < np.abs(x - nearest)) & (gap > 0))

    step: Floats = _mutated(rng, x).astype(float) * np.sign(rng.random(x.shape) - 0.5)
    is_at_end = space.at_level(level + step) == space.at_level(level)
    return space.at_level(level + np.where(is_at_end, -step, step))


def copy_categories(space: Space, rng: Rng, x: Floats, best_x: Floats, guides: Floats) -> Floats:
    """Categories have no order to move along: they are copied, and now and then redrawn."""
    copied = np.choose(rng.integers(3, size=x.shape), [x, best_x, guides])
    return np.where(_mutated(rng, x), space.uniform(rng, len(x)), copied)


def _mutated(rng: Rng, x: Floats) -> Mask:
    """One coordinate of a point on average, the usual rate of evolutionary algorithms."""
    return rng.random(x.shape) < 1 / max(x.shape[1], 2)
