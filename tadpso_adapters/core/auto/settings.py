"""The default's settings."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from tadpso_adapters.core.contract.settings import RandomFactor, Schedule, Settings
from tadpso_adapters.core.surrogate.constants import read_constants


@dataclass(frozen=True)
class AutoSettings(Settings):
    # The particles' flight, as in the paper.
    auxiliary_size: int = 2
    inertia: Schedule = (0.7, 0.5)
    acceleration: float = 2.0
    cognitive: Schedule = (2.5, 0.5)
    social: Schedule = (0.5, 2.5)
    vmax: float = 0.5
    random_factor: RandomFactor = "coordinate"
    auxiliary_random_factor: RandomFactor = "coordinate"

    model_trials: int | None = None  # evaluations for which the model is used
    particle_trials: int = 0  # the longest that the first stage lasts
    scout_trials: int = 400
    optimism: float = 1.0
    main_share: float = 1.0  # the most evaluations of the main population for each of the other's

    # Each addition can be switched off, to measure its worth.
    avoid_repeats: bool = True
    learn_model: bool = True
    central_start: bool = True
    local_moves: bool = True
    correlations: bool = True
    restarts: bool = True
    adaptive_share: bool = True

    # For benchmarks: other values for some of the internal `Constants`.
    constants: Annotated[dict[str, float], read_constants] = field(default_factory=dict)

    @classmethod
    def defaults(cls, preset: str, dimension: int, budget: int | None) -> dict[str, Any]:
        return {
            "size": 3,
            "horizon": min(120, budget or 120),
            "particle_trials": min(150 + 8 * dimension, 400),
        }

    @property
    def particle_count(self) -> int:
        return self.size + self.auxiliary_size
