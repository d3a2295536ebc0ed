"""Moves around the best point. Random flights alone rarely find a slope in many dimensions."""

from collections.abc import Callable

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask, Rng
from tadpso_adapters.core.space.novelty import mutate
from tadpso_adapters.core.space.positions import Space

_MOST_PROBES = 40  # with more coordinates than this, each probe changes several
_CATEGORY_GAP = 6
_PROBE, _NEIGHBOUR = 0.2, 0.15  # distances, as shares of the range
_CHANGED = 3  # coordinates of a neighbour, on average
_STRIDES = np.array([0, 0.125, 0.25, 0.5, 1, 2, 4])[:, None]
_NUDGE = 1e-3


class Probes:
    """Moves that change one coordinate, so that its effect is measured alone.

    Each ordered coordinate comes first, once. Then every few moves try another category: the
    model would otherwise polish for ever in one that won by luck.
    """

    def __init__(self, space: Space) -> None:
        self._space = space
        self._ordered = np.flatnonzero(~space.categorical)

    def at(self, rng: Rng, best: Floats, unused: Mask, move: int) -> Floats | None:
        """The probe that is due as move number ``move``, if any."""
        first = min(len(self._ordered), _MOST_PROBES)
        if 0 <= move < first:
            return self._stepped_aside(rng, best, self._ordered[move::_MOST_PROBES])
        number, wait = divmod(move - first + 1, _CATEGORY_GAP)
        categorical = np.flatnonzero(self._space.categorical & ~unused)
        if number < 1 or wait or not len(categorical):
            return None
        lap, which = divmod(number - 1, len(categorical))
        x, column = best[None].copy(), categorical[which]
        choices = self._space.levels[column]
        x[0, column] = (best[column] + 1 + lap % (choices - 1)) % choices
        return x

    def _stepped_aside(self, rng: Rng, x: Floats, columns: Ints) -> Floats:
        space, step = self._space, np.zeros((1, len(x)))
        step[0, columns] = _PROBE * rng.choice([-1, 1], len(columns))
        moved = space.snap(space.reflect(x + step * space.reach(x)))
        return mutate(space, rng, moved, (step != 0) & (moved == x))


def neighbours(space: Space, rng: Rng, x: Floats, swarm: Floats, count: int) -> Floats:
    """Points that differ from ``x`` in a few coordinates, by less as ``swarm`` closes in on it."""
    shape, reach = (count, space.dimension), space.reach(x)
    offsets = np.where(space.categorical, 0, swarm - x) / reach
    spread = min(_NEIGHBOUR, np.linalg.norm(offsets) / len(swarm) ** 0.5)
    changed = rng.random(shape) < min(_CHANGED / space.dimension, 0.5)
    moved = space.snap(space.clip(x + spread * reach * rng.standard_normal(shape)))
    moved = mutate(space, rng, moved, space.stepped & (space.categorical | (moved == x)))
    return np.where(changed, moved, x)


def downhill(space: Space, rate: Callable[[Floats], Floats], x: Floats, origin: Floats) -> Floats:
    """Points from ``x`` down the slope of ``rate``, in strides set by its way from ``origin``."""
    axes = np.where(space.categorical, 0, space.reach(origin))
    stride = np.linalg.norm(np.where(space.categorical, 0, x - origin) / space.reach(origin))
    ratings = rate(np.concatenate([x, x + np.diag(_NUDGE * stride * axes)]))
    if not np.isfinite(ratings).all():
        return x
    slope = ratings[1:] - ratings[0]
    direction = slope / (np.linalg.norm(slope) or 1)
    return space.snap(space.clip(x - _STRIDES * stride * direction * axes))
