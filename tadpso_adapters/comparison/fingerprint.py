"""A digest of a user's function or object that an edit changes, also in a script or a notebook.

It covers the code, and whatever the code reads from its module or closure. Comments, docstrings
and the rest of the script do not count. Installed code is known by its release.
"""

import copyreg
import dis
import hashlib
import random
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from tadpso_adapters.comparison.competitors.versions import (
    is_installed,
    package_version,
    source_version,
)

_PLAIN = (type(None), bool, int, float, complex, str, bytes)
_STREAMS = (np.random.Generator, np.random.RandomState, random.Random)  # their state is no edit
# Running a function may change what it reads, such as a count of its calls. That is no edit
# either, so the digest after a comparison stands for the one before it.
_BEFORE_RUNNING: dict[str, str] = {}


@contextmanager
def fingerprints(things: Sequence[Any]) -> Iterator[list[str]]:
    """The digests of things that are run within the block."""
    digests = [_BEFORE_RUNNING.get(digest, digest) for digest in map(_digest, things)]
    try:
        yield digests
    finally:
        _BEFORE_RUNNING.update(zip(map(_digest, things), digests, strict=True))


def _digest(thing: Any) -> str:
    digest, unread = hashlib.sha256(), [thing]
    seen: dict[int, Any] = {}  # holds each part, so that no other takes its id
    while unread:
        part = unread.pop()
        if isinstance(part, _PLAIN):
            digest.update(part if isinstance(part, bytes) else ascii(part).encode())
        elif isinstance(part, tuple) or id(part) not in seen:
            seen[id(part)] = part
            parts = _parts(part)
            unread += [len(parts), *parts]
    return digest.hexdigest()[:10]


def _parts(thing: Any) -> list[Any]:
    if type(thing) in (list, tuple):
        return list(thing)
    if type(thing) is dict:
        return list(thing.items())
    if type(thing) in (set, frozenset):  # whose order differs between processes
        return sorted(ascii(each if isinstance(each, _PLAIN) else type(each)) for each in thing)
    if type(thing) is np.ndarray and thing.dtype != object:
        return [thing.shape, str(thing.dtype), thing.tobytes()]
    if isinstance(thing, ModuleType):
        return [source_version(thing.__name__) if _is_users(thing.__name__) else thing.__name__]
    if isinstance(thing, (FunctionType, type)):
        return _definition(thing)
    if isinstance(thing, CodeType):
        return _instructions(thing)
    if isinstance(thing, (MethodType, staticmethod, classmethod)):
        return [thing.__func__, getattr(thing, "__self__", None)]
    if isinstance(thing, property):
        return [thing.fget]
    return _state(thing)


def _definition(thing: FunctionType | type) -> list[Any]:
    module = str(thing.__module__)
    if isinstance(thing, type):
        if not _is_users(module):
            return [thing.__qualname__, _release(module)]
        members = vars(thing).items()
        own = [(n, m) for n, m in members if isinstance(m, FunctionType) or not _is_internal(n)]
        return [thing.__bases__, own]
    closure = [cell.cell_contents for cell in thing.__closure__ or () if cell != CellType()]
    if not _is_users(thing.__globals__.get("__name__", "")):  # it may wrap a user's function
        return [thing.__qualname__, _release(module), getattr(thing, "__wrapped__", closure)]
    names = sorted(set(_global_names(thing.__code__)) & thing.__globals__.keys())
    read = [thing.__globals__[name] for name in names]
    return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, closure, read]


def _instructions(code: CodeType) -> list[Any]:
    """By what they name, since a docstring shifts the numbers of the constants."""
    steps = dis.get_instructions(code)
    return [(step.opname, step.argval) for step in steps if step.opname != "NOP"]


def _global_names(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if isinstance(step.argval, CodeType):
            yield from _global_names(step.argval)
        elif step.opname == "LOAD_GLOBAL":
            yield step.argval


def _state(thing: Any) -> list[Any]:
    """What a pickle would hold. An open file, a lock and the like are known by their type."""
    if isinstance(thing, _STREAMS):
        return [type(thing)]
    try:
        reduce = copyreg.dispatch_table.get(type(thing))
        state = reduce(thing) if reduce else thing.__reduce_ex__(4)
    except Exception:
        return [type(thing)]
    if isinstance(state, str):  # a name in its module, as for a cached function
        return [state, getattr(thing, "__wrapped__", None)]
    return [list(part) if isinstance(part, Iterator) else part for part in state]


def _is_users(module: str) -> bool:
    package = module.partition(".")[0]
    if package in sys.stdlib_module_names or package == "tadpso_adapters":
        return False
    return package == "__main__" or not is_installed(module)


def _is_internal(name: str) -> bool:
    return name.startswith(("__", "_abc_"))


def _release(module: str) -> str:
    return package_version(module.partition(".")[0])
