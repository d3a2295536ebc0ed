"""A competitor, and its name as ``framework:name[option=value;...]``."""

import ast
import importlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from tadpso_adapters.comparison.competitors import versions
from tadpso_adapters.core.engine.presets import algorithm_name

AUTO = "auto"
SCIPY_DE, NELDER_MEAD = "SciPy-DE", "Nelder-Mead"


@dataclass(frozen=True)
class Competitor:
    run: Callable[[Any], None] | None  # of a Contest; None if it needs several objectives
    version: str  # results of different versions are never mixed
    framework: str = ""  # the package through which it runs
    takes_start: bool = False
    takes_constraints: bool = False  # as SciPy's objects


class Entry(NamedTuple):
    framework: str  # empty for an optimizer that is called directly
    name: str
    options: dict[str, Any]

    @classmethod
    def parse(cls, text: str) -> "Entry":
        match = re.fullmatch(r"(?:(optuna|nevergrad):)?([^\[\]]+)(?:\[(.*)\])?", text)
        pairs = [part.split("=", 1) for part in match[3].split(";")] if match and match[3] else []
        if not match or any(len(pair) != 2 for pair in pairs):
            raise ValueError(f"cannot read {text!r} as framework:name[option=value;...]")
        return cls(match[1] or "", match[2], {key: _literal(value) for key, value in pairs})

    @property
    def is_import_path(self) -> bool:
        return "." in self.name or ":" in self.name

    @property
    def is_ours(self) -> bool:
        try:
            return self.name == AUTO or bool(algorithm_name(self.name))
        except ValueError:
            return False

    @property
    def module(self) -> str:
        return self.name.replace(":", ".").rpartition(".")[0]

    def load(self) -> Any:
        try:
            return getattr(importlib.import_module(self.module), self.name[len(self.module) + 1 :])
        except (ImportError, AttributeError, SyntaxError) as error:
            raise ValueError(f"cannot import {self.name!r}: {error}") from error

    def source_version(self, ours: str | None = None) -> str:
        """That of the loaded module, and of the preset of ours on which it builds."""
        own = versions.source_version(self.module)
        return f"{versions.preset_version(ours)}; {own}" if ours else own

    @property
    def swarm_options(self) -> dict[str, Any]:
        """Ours are named ``auto``, or by the paper's name for the paper's preset."""
        if self.name == AUTO:
            return self.options
        return {"algorithm": self.name, "preset": "paper", **self.options}


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text
