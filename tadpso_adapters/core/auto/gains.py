"""How much a move would add to the front's hypervolume, by the model's forecast.

Rays from a corner behind the front each end where they leave the dominated region. A ray's
length to the power of the objectives is its share of the volume (Deng and Zhang, 2019).
"""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract.front import Archive
from tadpso_adapters.core.surrogate.fit import Fit

_RAYS = 128
# The corner lies at the median of the values seen, but within these spans of the front.
_NEAREST, _FARTHEST = 1.2, 10


class Gains:
    def __init__(
        self, front: Archive, fit: Fit, pending: Floats, rng: Rng, optimism: float
    ) -> None:
        self._front, self._fit, self._optimism = front, fit, optimism
        self._is_blind = not fit.processes or front.handicap > 0
        if self._is_blind:
            return
        members = front.scaled(front.values)
        self._corner = np.clip(np.median(front.scaled(fit.values), axis=0), _NEAREST, _FARTHEST)
        rays = np.abs(rng.standard_normal((members.shape[1], _RAYS))) + 1e-9
        self._slowness = np.linalg.norm(rays, axis=0) / rays
        if len(pending):
            members = np.concatenate([members, front.scaled(fit.forecast(pending, optimism)[0])])
        self._reached = self._lengths(members).max(axis=0)

    def rate(self, x: Floats) -> Floats:
        """Minus the gain, or else by how far the move falls short of any."""
        if self._is_blind:
            return self._fit.rate(x, self._optimism)
        hopes, penalty = self._fit.forecast(x, self._optimism)
        lengths = self._lengths(self._front.scaled(hopes) + penalty[:, None])
        lead = np.maximum(lengths - self._reached, 0)
        cross_section = np.maximum(self._reached + lead / 2, 1e-3) ** (hopes.shape[1] - 1)
        gain = (lead * cross_section).mean(axis=1)
        return np.where(gain > 0, -gain, (self._reached - lengths).min(axis=1))

    def _lengths(self, unit: Floats) -> Floats:
        room = 1 - unit / self._corner
        lengths = np.outer(room[:, 0], self._slowness[0])
        for column, slowness in zip(room.T[1:], self._slowness[1:], strict=True):
            np.minimum(lengths, np.outer(column, slowness), out=lengths)
        return lengths
