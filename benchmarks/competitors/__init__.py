"""The package's competitors, with what only the arena's plans ask of them, and three more."""

import importlib
from functools import cache

from benchmarks.competitors.entry import Competitor
from tadpso_adapters.comparison.competitors.entry import Entry

_MODULES = {"": "direct", "optuna": "samplers", "nevergrad": "optimizers"}


@cache
def find_competitor(name: str) -> Competitor:
    entry = Entry.parse(name)
    module = importlib.import_module(f"{__name__}.{_MODULES[entry.framework]}")
    return module.competitor(entry)
