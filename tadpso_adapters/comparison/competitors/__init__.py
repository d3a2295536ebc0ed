"""Competitors by name or as objects. Each framework is imported only when it is used."""

import importlib
import inspect
from collections.abc import Mapping
from dataclasses import replace
from types import ModuleType
from typing import Any

from tadpso_adapters.comparison.competitors.entry import Competitor, Entry
from tadpso_adapters.core.variant import Variant

_MODULES = {"": "direct", "optuna": "samplers", "nevergrad": "optimizers"}


def from_entry(entry: Entry) -> Competitor:
    if not entry.is_import_path or entry.framework:
        return _module(_MODULES[entry.framework]).competitor(entry)
    loaded = entry.load()
    if _is_variant(loaded):
        variant = loaded(**entry.options) if inspect.isclass(loaded) else loaded
        return replace(from_object(variant), version=entry.source_version(ours="paper"))
    return _module("functions").competitor(entry)


def from_object(thing: Any) -> Competitor:
    """The caller adds the object's own fingerprint to the version."""
    if _is_variant(thing):
        thing = {"algorithm": thing() if inspect.isclass(thing) else thing}
    if isinstance(thing, Mapping):
        return _module("direct").ours(
            {"preset": "paper", **thing} if "algorithm" in thing else thing
        )
    made = getattr(thing, "func", thing)  # a partial
    if _descends_from(made, "optuna."):
        return _module("samplers").from_class(thing)
    if _descends_from(made, "nevergrad."):
        return _module("optimizers").from_family(thing)
    if not callable(thing):
        raise TypeError(
            "a competitor must be a name, a Variant, a dict of minimize's keywords, a class of "
            f"Optuna or Nevergrad, or a function of (func, bounds, budget, seed), not {thing!r:.80}"
        )
    return _module("functions").from_function(thing, repr(getattr(thing, "__name__", thing)))


def _is_variant(thing: Any) -> bool:
    return issubclass(thing if inspect.isclass(thing) else type(thing), Variant)


def _descends_from(thing: Any, package: str) -> bool:
    """Told by the names of its classes, since the framework may not be installed."""
    kind = thing if inspect.isclass(thing) else type(thing)
    return any(base.__module__.startswith(package) for base in kind.__mro__)


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{name}")
