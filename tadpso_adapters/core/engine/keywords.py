"""Keywords that are not ours: misspellings, and the names that other libraries use."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import cache
from typing import Any

from tadpso_adapters.core.basics.checks import closest
from tadpso_adapters.core.contract.settings import Settings
from tadpso_adapters.core.engine.presets import setting_names

# Those of pyswarms, Optuna and scikit-learn: our keyword, and what else to know of it.
_FOREIGN = {
    "n_particles": ("size", ""),
    "population_size": ("size", ""),
    "c1": ("cognitive", ""),
    "c2": ("social", ""),
    "w": ("inertia", ""),
    "oh_strategy": ("inertia", ", which like cognitive and social takes a (start, end) pair"),
    "bh_strategy": ("boundary", ""),
    "velocity_clamp": ("vmax", ", as a share of each range"),
    "init_pos": ("init", ""),
    "ftol": ("min_gain", ", with patience"),
    "ftol_iter": ("patience", ", which counts evaluations"),
    "dimensions": ("bounds", ", with an entry for each coordinate"),
    "iters": ("budget", ", which counts evaluations"),
    "n_processes": ("workers", ""),
    "n_startup_trials": ("size", ": the default first draws size + auxiliary_size points"),
    "n_trials": ("budget", ""),
    "n_jobs": ("workers", ""),
    "direction": ("maximize", ""),
    "directions": ("objectives", ""),
    "callbacks": ("callback", ""),
    "show_progress_bar": ("progress", ""),
    "random_state": ("seed", ""),
    "source_trials": ("source_studies", ""),
}


@cache
def keywords(*entrances: Callable[..., Any]) -> frozenset[str]:
    """The named parameters of functions or classes, and the settings of every algorithm."""
    parameters = [p for each in entrances for p in inspect.signature(each).parameters.values()]
    names = [p.name for p in parameters if p.kind != p.VAR_KEYWORD]
    kinds = [Settings]
    while kinds:
        kind = kinds.pop()
        names += [field.name for field in fields(kind)]
        kinds += kind.__subclasses__()
    return frozenset(names)


def without_removed(stored: dict[str, Any], *entrances: Callable[..., Any]) -> dict[str, Any]:
    """Stored keywords, less the settings that their algorithm has lost since they were stored."""
    known = {name for each in entrances for name in inspect.signature(each).parameters}
    known.update(setting_names(stored["algorithm"], stored["preset"]))
    return {name: value for name, value in stored.items() if name in known}


def refuse_misspelt(settings: Iterable[str], *entrances: Callable[..., Any]) -> None:
    """Where an entrance's own keyword was meant. The preset checks its settings later."""
    for name in settings:
        if name in (known := keywords(*entrances)):
            continue
        ours, remark = _FOREIGN.get(name, ("", ""))
        if ours in known:
            raise TypeError(f"there is no keyword or setting {name!r}: use {ours}{remark}")
        if (meant := closest(name, known)) and meant not in keywords():
            raise TypeError(f"there is no keyword or setting {name!r}. Did you mean {meant!r}?")
