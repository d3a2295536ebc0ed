"""The default's settings."""

from dataclasses import dataclass
from typing import Any

from tadpso_adapters.core.paper.tadpso import DualSettings


@dataclass(frozen=True)
class AutoSettings(DualSettings):
    inertia: tuple[float, float] = (0.7, 0.5)
    random_factor: str = "coordinate"
    synchronous: bool = True
    avoid_repeats: bool = True
    model_trials: int = 0  # evaluations for which the model is used
    particle_trials: int = 0  # the longest that the first stage lasts
    learn_model: bool = True
    optimism: float = 1.0
    central_start: bool = True
    probes: bool = True
    local_moves: bool = True
    correlations: bool = True
    restarts: bool = True
    adaptive_share: bool = True
    main_share: float = 1.0

    @classmethod
    def defaults(cls, preset: str, dimension: int, budget: int | None) -> dict[str, Any]:
        # A fit costs about a millisecond, and a large budget says that evaluations cost less.
        model_trials = min(2000, 20_000_000 // (budget or 1)) if dimension <= 200 else 0
        return {
            "size": 3,
            "horizon": min(120, budget or 120),
            "model_trials": model_trials,
            "particle_trials": min(150 + 8 * dimension, 400),
        }
