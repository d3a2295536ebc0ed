"""Gives classes and functions a public path, which pickles name, wherever they are defined."""

from typing import Any


class _PublicPath(str):
    """Reads as the public module's name, but as a key of ``sys.modules`` finds the defining one.

    A class has only ``__module__`` to tell both ``pickle`` what to write and ``inspect`` where
    its source is. ``pickle`` writes the text, while ``inspect`` looks the module up.
    """

    defined_in: str

    def __hash__(self) -> int:
        return hash(self.defined_in)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, str) and str(other) in (str(self), self.defined_in)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


def publish(thing: Any, module: str) -> None:
    if not isinstance(thing, type):  # a function's code knows its file
        thing.__module__ = module
        return
    path = _PublicPath(module)
    line = vars(thing).get("__firstlineno__")
    path.defined_in = getattr(thing.__module__, "defined_in", thing.__module__)
    thing.__module__ = path
    if line is not None:  # from Python 3.13, which forgets it when the module is set
        thing.__firstlineno__ = line  # type: ignore[attr-defined]
