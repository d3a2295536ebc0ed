"""Keeps importable the names that stored pickles give to classes which have since moved or gone."""

import sys
from collections.abc import Mapping
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class _Finder:
    """Makes a module that no longer exists, once a pickle asks for it."""

    def __init__(self, modules: Mapping[str, Mapping[str, Any]]) -> None:
        self._modules = modules

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader, is_package=True) if name in self._modules else None

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's plain module will do."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(self._modules[module.__name__])


def keep_importable(modules: Mapping[str, Mapping[str, Any]]) -> None:
    """``modules`` has, by old module and old name, what a pickle is to find there.

    A module that still exists must have been imported. It gains only the names that it lacks.
    """
    for path in modules.keys() & sys.modules.keys():
        for name, thing in modules[path].items():
            vars(sys.modules[path]).setdefault(name, thing)
    if gone := {path: names for path, names in modules.items() if path not in sys.modules}:
        sys.meta_path.append(_Finder(gone))
