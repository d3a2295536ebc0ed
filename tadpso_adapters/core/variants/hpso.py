"""HPSO-TVAC: no inertia, and a kick for each velocity coordinate that comes to rest."""

import numpy as np

from tadpso_adapters.core.arrays import Floats, Ints, Rng
from tadpso_adapters.core.rules import pull, scheduled
from tadpso_adapters.core.variants.pso import GlobalPSO

_AT_REST = 1e-14  # the paper gives no precision; this one matches its accuracy


class HierarchicalPSO(GlobalPSO):
    def velocity(self, rng: Rng, rows: Ints, x: Floats, v: Floats, guides: Floats) -> Floats:
        settings, t = self.settings, self.run.progress
        own = self.particles.best_x.take(rows, axis=0)
        v = pull(rng, scheduled(settings.cognitive, t), own - x, settings.random_factor)  # [12]
        v += pull(rng, scheduled(settings.social, t), guides - x, settings.random_factor)
        resting = np.abs(v) < _AT_REST
        if np.count_nonzero(resting):
            kick = settings.vmax * (1 - t)  # [13]
            v = np.where(
                resting, rng.uniform(-kick, kick, v.shape) * self.space.reach(x), v
            )  # [14]
        return v
