"""HPSO-TVAC: no inertia, and a kick for each velocity coordinate that comes to rest."""

from dataclasses import dataclass

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract.settings import RandomFactor, Schedule, scheduled
from tadpso_adapters.core.paper.flight import FlyingSwarm
from tadpso_adapters.core.paper.rules import pull
from tadpso_adapters.core.paper.settings import PullSettings
from tadpso_adapters.core.variant import Flight, Variant

_AT_REST = 1e-14  # the paper gives no precision; this one matches its accuracy


@dataclass(frozen=True)
class HPSOSettings(PullSettings):
    cognitive: Schedule = (2.5, 0.5)
    social: Schedule = (0.5, 2.5)
    random_factor: RandomFactor = "coordinate"
    synchronous: bool = False


@dataclass
class HierarchicalRule(Variant):
    settings: HPSOSettings

    def velocity(self, flight: Flight) -> Floats:
        settings, t, rng, x = self.settings, flight.progress, flight.rng, flight.x
        factor = settings.random_factor
        v = pull(rng, scheduled(settings.cognitive, t), flight.best_x - x, factor)  # [12]
        v += pull(rng, scheduled(settings.social, t), flight.guide - x, factor)
        resting = np.abs(v) < _AT_REST
        if np.count_nonzero(resting):
            kick = settings.vmax * (1 - t)  # [13]
            np.putmask(v, resting, rng.uniform(-kick, kick, v.shape) * flight.width)  # [14]
        return v


class HierarchicalPSO(FlyingSwarm):
    settings: HPSOSettings
    rule = HierarchicalRule
