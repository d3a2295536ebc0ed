"""Which strategy each algorithm and preset runs, and with what settings."""

from collections.abc import Collection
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
REVISIONS = {"auto": 8, "paper": 1}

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
    given: Collection[str] = (),
) -> tuple[type[Strategy], Settings]:
    """``given`` names the keywords of a user's call. A reshape or a load has none to warn of."""
    strategy = _strategy(algorithm, preset, objectives, noisy)
    names = setting_names(algorithm, preset)
    kind = _settings_kind(strategy)
    chosen = kind.defaults(preset, dimension, budget) | ({"avoid_repeats": False} if noisy else {})
    for name, value in overrides.items():
        if name in names:
            chosen[name] = value
        else:
            hint = f" Did you mean {meant!r}?" if (meant := closest(name, names)) else ""
            raise TypeError(
                f"{algorithm} with preset={preset!r} has no setting {name!r}; "
                f"it has {', '.join(names)}.{hint}"
            )
    settings = kind(**chosen)
    if issubclass(strategy, GlobalPSO) and {"acceleration", "cognitive", "social"} <= set(given):
        warn_caller(
            f"{algorithm} with cognitive and social does not read acceleration", UserWarning
        )
    if idle := [name for name in strategy.unread if name in given]:
        case = f"objectives={objectives}" if objectives > 1 else "noisy=True" if noisy else ""
        case = case if case and strategy.has_model else f"preset={preset!r}"
        warn_caller(f"{algorithm} with {case} does not read {', '.join(idle)}", UserWarning)
    return strategy, settings


def without_unread(options: dict[str, Any]) -> dict[str, Any]:
    """A swarm's keywords, less those that it warned of. For an entrance that builds it again."""
    case = options.get("objectives", 1), options.get("noisy", False)
    unread = _strategy(algorithm_name(options["algorithm"]), options["preset"], *case).unread
    return {name: value for name, value in options.items() if name not in unread}


def has_model(algorithm: str, preset: str) -> bool:
    return _strategy(algorithm_name(algorithm), preset).has_model


def setting_names(algorithm: str, preset: str) -> list[str]:
    return sorted(field.name for field in fields(_settings_kind(_strategy(algorithm, preset))))


def _strategy(
    algorithm: str, preset: str, objectives: int = 1, noisy: bool = False
) -> type[Strategy]:
    if preset not in ("auto", "paper"):
        raise ValueError(f"preset must be 'auto' or 'paper', not {preset!r}")
    if (algorithm, preset) != ("TAD-PSO", "auto"):
        return ALGORITHMS[algorithm]
    return FrontSearch if objectives > 1 else NoisySearch if noisy else DefaultSearch


@cache
def _settings_kind(strategy: type[Strategy]) -> type[Settings]:
    return get_type_hints(strategy)["settings"]
