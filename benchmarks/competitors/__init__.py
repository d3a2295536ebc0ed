"""Competitors by name. Each framework is imported only when it is used."""

import importlib
from functools import cache

from benchmarks.competitors.entry import Competitor, Entry

_MODULES = {"": "direct", "optuna": "samplers", "nevergrad": "optimizers"}


@cache
def find_competitor(name: str) -> Competitor:
    entry = Entry.parse(name)
    module = importlib.import_module(f"benchmarks.competitors.{_MODULES[entry.framework]}")
    return module.competitor(entry)
