"""Which strategy each algorithm and preset runs, and with what settings."""

from dataclasses import fields
from functools import cache
from typing import Any, get_type_hints

from tadpso_adapters.core.auto.strategy import DefaultSearch, FrontSearch, NoisySearch
from tadpso_adapters.core.basics.checks import closest, warn_caller
from tadpso_adapters.core.contract.settings import Settings
from tadpso_adapters.core.contract.strategy import Strategy
from tadpso_adapters.core.paper.clpso import ComprehensiveLearning
from tadpso_adapters.core.paper.hpso import HierarchicalPSO
from tadpso_adapters.core.paper.olpso import GlobalOLPSO, RingOLPSO
from tadpso_adapters.core.paper.pso import GlobalPSO, RingPSO
from tadpso_adapters.core.paper.settings import paper_budget as paper_budget
from tadpso_adapters.core.paper.tadpso import DualPSO

# Raise a preset's revision whenever its search or its saved state changes. Older tags and saved
# swarms then give only their points, and the benchmarks stop reusing older results.
REVISIONS = {"auto": 6, "paper": 1}

ALGORITHMS: dict[str, type[Strategy]] = {
    "PSO-G": GlobalPSO,
    "PSO-L": RingPSO,
    "CLPSO": ComprehensiveLearning,
    "HPSO-TVAC": HierarchicalPSO,
    "OLPSO-G": GlobalOLPSO,
    "OLPSO-L": RingOLPSO,
    "TAD-PSO": DualPSO,
}


def algorithm_name(name: Any) -> str:
    """The paper's spelling of a name given in any letter case, with or without its hyphen."""
    for known in ALGORITHMS:
        if str(name).upper().replace("-", "").replace("_", "") == known.replace("-", ""):
            return known
    raise ValueError(f"algorithm must be one of {', '.join(ALGORITHMS)}, not {name!r}")


def choose(
    algorithm: str,
    preset: str,
    dimension: int,
    budget: int | None,
    overrides: dict[str, Any],
    objectives: int = 1,
    noisy: bool = False,
) -> tuple[type[Strategy], Settings]:
    strategy, names = _strategy(algorithm, preset), setting_names(algorithm, preset)
    if strategy is DefaultSearch and (objectives > 1 or noisy):
        strategy = FrontSearch if objectives > 1 else NoisySearch
    kind = _settings_kind(strategy)
    chosen = kind.defaults(preset, dimension, budget) | ({"avoid_repeats": False} if noisy else {})
    for name, value in overrides.items():
        if name in kind.retired:
            warn_caller(f"the setting {name!r} no longer has any effect", DeprecationWarning)
        elif name in names:
            chosen[name] = value
        else:
            hint = f" Did you mean {meant!r}?" if (meant := closest(name, names)) else ""
            raise TypeError(
                f"{algorithm} with preset={preset!r} has no setting {name!r}; "
                f"it has {', '.join(names)}.{hint}"
            )
    return strategy, kind(**chosen)


def has_model(algorithm: str, preset: str) -> bool:
    return _strategy(algorithm, preset).has_model


def setting_names(algorithm: str, preset: str) -> list[str]:
    return sorted(field.name for field in fields(_settings_kind(_strategy(algorithm, preset))))


def _strategy(algorithm: str, preset: str) -> type[Strategy]:
    if preset not in ("auto", "paper"):
        raise ValueError(f"preset must be 'auto' or 'paper', not {preset!r}")
    return DefaultSearch if (algorithm, preset) == ("TAD-PSO", "auto") else ALGORITHMS[algorithm]


@cache
def _settings_kind(strategy: type[Strategy]) -> type[Settings]:
    return get_type_hints(strategy)["settings"]
