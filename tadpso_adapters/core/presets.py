"""The algorithms by name, and the settings that each preset gives them."""

import math
from typing import Any, NamedTuple

import numpy as np

from tadpso_adapters.core.auto.stages import StagedDualPSO
from tadpso_adapters.core.settings import Settings
from tadpso_adapters.core.strategy import Strategy
from tadpso_adapters.core.variants.clpso import ComprehensiveLearning
from tadpso_adapters.core.variants.hpso import HierarchicalPSO
from tadpso_adapters.core.variants.olpso import GlobalOLPSO, RingOLPSO
from tadpso_adapters.core.variants.pso import GlobalPSO, RingPSO
from tadpso_adapters.core.variants.tadpso import DualPSO

# Raise a preset's revision whenever its search changes. Older tags then become warm-start
# points, and the benchmarks stop reusing older results.
REVISIONS = {"auto": 4, "paper": 1}

# The paper gives the middle three. The outer two continue its trend.
_DIMENSIONS = (1, 10, 30, 100, 10_000)
_BUDGETS = (5e3, 5e4, 2e5, 5e5, 5e7)
_SIZES = (16, 30, 40, 50, 100)
_MAIN_SIZES = (12, 37, 75, 120, 240)
_AUXILIARY_SIZES = (4, 13, 25, 40, 80)


class _Algorithm(NamedTuple):
    strategy: type[Strategy]
    reads: tuple[str, ...]  # the settings that it reads, besides _ALL_READ
    paper: dict[str, Any]  # where the paper departs from the defaults in Settings


_ALL_READ = ("size", "horizon", "vmax", "random_factor", "avoid_repeats")
_PSO_READS = ("inertia", "acceleration", "synchronous")
_EXEMPLAR_READS = (*_PSO_READS, "refresh_gap")
_TVAC_READS = ("cognitive", "social")
_STAGED_READS = (
    *("inertia", "acceleration", *_TVAC_READS, "auxiliary_size", "auxiliary_random_factor"),
    *("model_trials", "particle_trials", "central_start", "correlations"),
    *("learn_model", "optimism", "probes", "local_moves"),
    *("restarts", "adaptive_share", "main_share"),
)

ALGORITHMS = {
    "PSO-G": _Algorithm(GlobalPSO, _PSO_READS, {}),
    "PSO-L": _Algorithm(RingPSO, _PSO_READS, {}),
    "CLPSO": _Algorithm(
        ComprehensiveLearning,
        _EXEMPLAR_READS,
        {"acceleration": 1.49445, "refresh_gap": 7, "random_factor": "coordinate"},
    ),
    "HPSO-TVAC": _Algorithm(
        HierarchicalPSO,
        (*_TVAC_READS, "synchronous"),
        {"random_factor": "coordinate", "synchronous": False},
    ),
    "OLPSO-G": _Algorithm(GlobalOLPSO, _EXEMPLAR_READS, {}),
    "OLPSO-L": _Algorithm(RingOLPSO, _EXEMPLAR_READS, {}),
    "TAD-PSO": _Algorithm(
        DualPSO,
        (*_EXEMPLAR_READS, *_TVAC_READS, "auxiliary_size", "auxiliary_random_factor"),
        {"vmax": 0.5, "synchronous": False},
    ),
}


def algorithm_name(name: Any) -> str:
    """The paper's spelling of a name given in any letter case, with or without its hyphen."""
    for known in ALGORITHMS:
        if str(name).upper().replace("-", "").replace("_", "") == known.replace("-", ""):
            return known
    raise ValueError(f"algorithm must be one of {', '.join(ALGORITHMS)}, not {name!r}")


def paper_budget(dimension: int) -> int:
    return _interpolate(_BUDGETS, dimension)


def choose(
    algorithm: str, preset: str, dimension: int, budget: int | None, overrides: dict[str, Any]
) -> tuple[type[Strategy], Settings]:
    if preset not in ("auto", "paper"):
        raise ValueError(f"preset must be 'auto' or 'paper', not {preset!r}")
    strategy, reads, paper = ALGORITHMS[algorithm]
    chosen: dict[str, Any] = {
        "size": _interpolate(_SIZES, dimension),
        "horizon": budget or paper_budget(dimension),
    }
    if algorithm == "TAD-PSO":
        chosen["size"] = _interpolate(_MAIN_SIZES, dimension)
        chosen["auxiliary_size"] = _interpolate(_AUXILIARY_SIZES, dimension)
    chosen |= paper
    if (algorithm, preset) == ("TAD-PSO", "auto"):
        strategy, reads, chosen = StagedDualPSO, _STAGED_READS, _staged(dimension, budget)
    elif preset == "auto":
        chosen |= _fitted_to_budget(chosen["size"], "OLPSO" in algorithm, dimension, budget)

    for name in overrides:
        if name not in _ALL_READ + reads:
            raise TypeError(
                f"{algorithm} with preset={preset!r} has no setting {name!r}; "
                f"it has {', '.join(sorted(_ALL_READ + reads))}"
            )
    settings = Settings(**chosen | overrides)
    if "auxiliary_size" in reads and not settings.auxiliary_size:
        raise ValueError("auxiliary_size must be at least 1")
    return strategy, settings


def _staged(dimension: int, budget: int | None) -> dict[str, Any]:
    # A fit costs about a millisecond, and a large budget says that evaluations cost less.
    model_trials = min(2000, 20_000_000 // (budget or 1)) if dimension <= 200 else 0
    return {
        "size": 3,
        "auxiliary_size": 4,
        "horizon": min(120, budget or 120),
        "planned": budget or 0,
        "vmax": 0.5,
        "inertia": (0.7, 0.5),
        "random_factor": "coordinate",
        "avoid_repeats": True,
        "model_trials": model_trials,
        "particle_trials": min(150 + 8 * dimension, 400),
    }


def _fitted_to_budget(
    paper_size: int, has_designs: bool, dimension: int, budget: int | None
) -> dict[str, Any]:
    horizon = budget or max(300, 100 * dimension)
    move_cost = 1 + dimension / 4 if has_designs else 1
    size = min(paper_size, max(4, round(math.sqrt(horizon / move_cost) / 1.5)))
    return {"size": size, "horizon": horizon, "random_factor": "coordinate", "avoid_repeats": True}


def _interpolate(anchors: tuple[float, ...], dimension: int) -> int:
    return round(math.exp(np.interp(math.log(dimension), np.log(_DIMENSIONS), np.log(anchors))))
