"""Which strategy each algorithm and preset runs, and with what settings."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import fields
from functools import cache, partial
from typing import Any, get_type_hints

from tadpso_adapters.core.auto.other_schedules import FrontSchedule, NoisySchedule
from tadpso_adapters.core.auto.schedule import DefaultSchedule
from tadpso_adapters.core.basics.arrays import Rng
from tadpso_adapters.core.basics.checks import closest, warn_caller
from tadpso_adapters.core.contract.settings import Settings
from tadpso_adapters.core.contract.strategy import Run, Strategy
from tadpso_adapters.core.paper.clpso import ComprehensiveLearning
from tadpso_adapters.core.paper.discrete import is_mostly_short
from tadpso_adapters.core.paper.hpso import HierarchicalPSO
from tadpso_adapters.core.paper.olpso import GlobalOLPSO, RingOLPSO
from tadpso_adapters.core.paper.pso import GlobalPSO, RingPSO
from tadpso_adapters.core.paper.settings import FlightSettings
from tadpso_adapters.core.paper.settings import paper_budget as paper_budget
from tadpso_adapters.core.paper.tadpso import DualPSO
from tadpso_adapters.core.paper.users_variant import VariantSwarm
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.variant import Variant

# Raise a preset's revision whenever its search or its saved state changes. Older tags and saved
# swarms then give only their points.
REVISIONS = {"auto": 9, "paper": 1}

ALGORITHMS: dict[str, type[Strategy]] = {
    "PSO-G": GlobalPSO,
    "PSO-L": RingPSO,
    "CLPSO": ComprehensiveLearning,
    "HPSO-TVAC": HierarchicalPSO,
    "OLPSO-G": GlobalOLPSO,
    "OLPSO-L": RingOLPSO,
    "TAD-PSO": DualPSO,
}


# Algorithms with a revision of their own, so that a change to another costs them no particles.
OWN_REVISIONS = {(name, "auto"): 8 for name in ALGORITHMS if name != "TAD-PSO"}


def revision(algorithm: str | Variant, preset: str) -> int:
    if isinstance(algorithm, Variant):  # it flies as the paper's swarms do
        return REVISIONS["paper"]
    return OWN_REVISIONS.get((algorithm, preset), REVISIONS[preset])


def algorithm_name(name: Any) -> str:
    """The paper's spelling of a name given in any letter case, with or without its hyphen."""
    for known in ALGORITHMS:
        if isinstance(name, str) and _letters(name) == _letters(known):
            return known
    raise ValueError(
        f"algorithm must be one of {', '.join(ALGORITHMS)}, or a Variant, not {name!r:.80}"
    )


def _letters(name: str) -> str:
    return name.upper().replace("-", "").replace("_", "")


def read_algorithm(algorithm: Any) -> str | Variant:
    if isinstance(algorithm, type) and issubclass(algorithm, Variant):
        raise TypeError(f"algorithm must be an instance, not a class: give {algorithm.__name__}()")
    return algorithm if isinstance(algorithm, Variant) else algorithm_name(algorithm)


def label(algorithm: str | Variant) -> str:
    """A name that is the same in every process. Nothing is ever looked up by it."""
    return algorithm if isinstance(algorithm, str) else type(algorithm).__name__


def choose(
    algorithm: str | Variant,
    preset: str,
    space: Space,
    budget: int | None,
    overrides: dict[str, Any],
    objectives: int = 1,
    noisy: bool = False,
    given: Collection[str] = (),
) -> tuple[Callable[[Run, Rng], Strategy], Settings]:
    """``given`` names the keywords of a user's call. A reshape or a load has none to warn of."""
    strategy = _strategy(algorithm, preset, objectives, noisy)
    if isinstance(algorithm, Variant):
        overrides = _defaults_of(algorithm) | overrides
    _refuse_unknown(overrides, algorithm, preset)
    kind = _settings_kind(strategy)
    chosen = kind.defaults(preset, space.dimension, budget)
    if noisy:
        chosen["avoid_repeats"] = False
    if issubclass(kind, FlightSettings) and is_mostly_short(space):  # the paper has no such case
        affordable = kind.affordable_size(space.dimension, chosen["horizon"])
        chosen["size"] = min(chosen["size"], affordable)
    settings = kind(**chosen | kind.implied(overrides) | overrides)
    name = label(algorithm)
    if issubclass(strategy, GlobalPSO) and {"acceleration", "cognitive", "social"} <= set(given):
        warn_caller(f"{name} with cognitive and social does not read acceleration", UserWarning)
    if idle := [keyword for keyword in _unread(strategy, objectives) if keyword in given]:
        case = f"objectives={objectives}" if objectives > 1 else "noisy=True" if noisy else ""
        case = case if case and (strategy.has_model or objectives > 1) else f"preset={preset!r}"
        warn_caller(f"{name} with {case} does not read {', '.join(idle)}", UserWarning)
    if isinstance(algorithm, Variant):
        return partial(VariantSwarm, algorithm), settings
    return strategy, settings


def _defaults_of(variant: Variant) -> dict[str, Any]:
    if not isinstance(variant.defaults, Mapping):
        raise TypeError(
            f"{label(variant)}.defaults must be a dict of settings, not {variant.defaults!r:.80}"
        )
    return dict(variant.defaults)


def _refuse_unknown(given: Collection[str], algorithm: str | Variant, preset: str) -> None:
    names = setting_names(algorithm, preset)
    for name in given:
        if name in names:
            continue
        hint = f" Did you mean {meant!r}?" if (meant := closest(name, names)) else ""
        if isinstance(algorithm, Variant):
            hint = hint or f" A parameter of the rule goes to {label(algorithm)}(...)."
        elif preset == "auto" and name in setting_names(algorithm, "paper"):
            hint = f" With preset='paper' it has {name}."
        raise TypeError(
            f"{label(algorithm)} with preset={preset!r} has no setting {name!r}; "
            f"it has {', '.join(names)}.{hint}"
        )


def _unread(strategy: type[Strategy], objectives: int) -> tuple[str, ...]:
    """With several objectives a particle follows a point of the front, and no neighbour."""
    follows_front = objectives > 1 and "topology" not in strategy.unread
    return (*strategy.unread, "topology") if follows_front else strategy.unread


def sizes_for(count: int, algorithm: str | Variant, given: dict[str, Any]) -> dict[str, int]:
    """The population sizes with which a swarm of lasting particles has ``count`` of them."""
    kind = _settings_kind(_strategy(algorithm, "paper"))
    assert issubclass(kind, FlightSettings)
    return kind.sizes_for(count, kind.implied(given) | given)


def without_unread(options: dict[str, Any]) -> dict[str, Any]:
    """A swarm's keywords, less those that it warned of. For an entrance that builds it again."""
    objectives, noisy = options.get("objectives", 1), options.get("noisy", False)
    strategy = _strategy(read_algorithm(options["algorithm"]), options["preset"], objectives, noisy)
    unread = _unread(strategy, objectives)
    return {name: value for name, value in options.items() if name not in unread}


def has_model(algorithm: str | Variant, preset: str) -> bool:
    return _strategy(read_algorithm(algorithm), preset).has_model


def setting_names(algorithm: str | Variant, preset: str) -> list[str]:
    return sorted(field.name for field in fields(_settings_kind(_strategy(algorithm, preset))))


def _strategy(
    algorithm: str | Variant, preset: str, objectives: int = 1, noisy: bool = False
) -> type[Strategy]:
    if preset not in ("auto", "paper"):
        raise ValueError(f"preset must be 'auto' or 'paper', not {preset!r}")
    if isinstance(algorithm, Variant):
        return VariantSwarm
    if (algorithm, preset) != ("TAD-PSO", "auto"):
        return ALGORITHMS[algorithm]
    return FrontSchedule if objectives > 1 else NoisySchedule if noisy else DefaultSchedule


@cache
def _settings_kind(strategy: type[Strategy]) -> type[Settings]:
    return get_type_hints(strategy)["settings"]
