"""Competitors by name. Each framework is imported only when it is used."""

import importlib
from functools import cache

from benchmarks.competitors.entry import Competitor, Entry

_MODULES = {"": "direct", "optuna": "samplers", "nevergrad": "optimizers"}


@cache
def find_competitor(name: str) -> Competitor:
    entry = Entry.parse(name)
    is_function = entry.is_import_path and not entry.framework
    kind = "functions" if is_function else _MODULES[entry.framework]
    return importlib.import_module(f"benchmarks.competitors.{kind}").competitor(entry)
