"""The expected improvement of a front's hypervolume, by Monte Carlo.

Rays from a corner behind the front each end where they leave the dominated region. A ray's
length to the power of the objectives is its share of the volume (Deng and Zhang, 2019). Each ray
is paired with one draw from the posterior.
"""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract.front import Archive
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.model import Window
from tadpso_adapters.core.surrogate.warping import unwarped

_RAYS = 192
_NEAREST, _FARTHEST = (
    1.2,
    10,
)  # the corner lies at the median value, within these spans of the front


class HypervolumeImprovement:
    def __init__(
        self,
        front: Archive,
        processes: list[GaussianProcess],
        window: Window,
        pending: Floats,
        chance: Floats,
        rng: Rng,
        exploration: float,
    ) -> None:
        values = window.evidence.values[window.valued]
        self._front, self._processes, self._values, self._window = front, processes, values, window
        self._corner = np.clip(np.median(front.scaled(values), axis=0), _NEAREST, _FARTHEST)
        rays, self._draws = rng.standard_normal((2, len(processes), _RAYS))
        self._draws *= exploration
        self._slowness = np.linalg.norm(rays, axis=0) / (np.abs(rays) + 1e-9)
        reached = self._lengths(front.scaled(front.values)).max(axis=0)
        expected, _ = self._forecast(window.features(pending), pending)
        leads = chance[:, None] * (self._lengths(expected) - reached)
        self._reached = reached + leads.max(axis=0, initial=0)

    def __call__(self, z: Floats, x: Floats) -> Floats:
        """Its logarithm. Points with no gain in any draw rank by how far they fall short."""
        lead = self._lengths(*self._forecast(z, x)) - self._reached
        gained = np.maximum(lead, 0)
        cross_section = np.maximum(self._reached + gained / 2, 1e-3) ** (len(self._processes) - 1)
        gain = (gained * cross_section).mean(axis=1)
        return np.log(gain + 1e-12) + np.minimum(lead.max(axis=1), 0)

    def _forecast(self, z: Floats, x: Floats) -> tuple[Floats, Floats]:
        """Means and deviations, in spans of the front."""
        found = np.empty((2, len(z), len(self._processes)))
        for column, process in enumerate(self._processes):
            mean, variance = process.predict(self._window.inputs(column, x, z))
            both = np.array([mean, mean - np.sqrt(variance)])
            found[..., column] = unwarped(both, process.y, self._values[:, column])
        mean, hope = self._front.scaled(found)
        return mean, mean - hope

    def _lengths(self, mean: Floats, deviation: Floats | float = 0.0) -> Floats:
        """For each point (row), how far each ray (column) runs in the region that it dominates."""
        room = (1 - mean / self._corner).T[..., None]
        spread = np.atleast_2d(deviation / self._corner).T[..., None]
        slowness = self._slowness[:, None]
        return np.asarray(
            (room * slowness + spread * (self._draws[:, None] * slowness)).min(axis=0)
        )
