"""HPSO-TVAC: no inertia, and a kick for each velocity coordinate that comes to rest."""

from dataclasses import dataclass

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng
from tadpso_adapters.core.paper.flight import Flight
from tadpso_adapters.core.paper.rules import pull, scheduled
from tadpso_adapters.core.paper.settings import FlightSettings

_AT_REST = 1e-14  # the paper gives no precision; this one matches its accuracy


@dataclass(frozen=True)
class HPSOSettings(FlightSettings):
    cognitive: tuple[float, float] = (2.5, 0.5)
    social: tuple[float, float] = (0.5, 2.5)
    random_factor: str = "coordinate"
    synchronous: bool = False


class HierarchicalPSO(Flight):
    settings: HPSOSettings

    def guides(self, rows: Ints) -> Floats:
        return self.particles.best_x[self.particles.leader]

    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings, t = self.settings, self.run.progress
        own = self.particles.best_x.take(rows, 0)
        v = pull(rng, scheduled(settings.cognitive, t), own - x, settings.random_factor)  # [12]
        v += pull(rng, scheduled(settings.social, t), guides - x, settings.random_factor)
        resting = np.abs(v) < _AT_REST
        if np.count_nonzero(resting):
            kick = settings.vmax * (1 - t)  # [13]
            np.putmask(v, resting, rng.uniform(-kick, kick, v.shape) * self.space.reach(x))  # [14]
        return v
