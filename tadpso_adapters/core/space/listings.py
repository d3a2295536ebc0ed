"""Choices that a user has listed more than once."""

from collections.abc import Hashable, Sequence
from numbers import Number
from typing import Any


def first_listings(choices: Sequence[Any]) -> list[int]:
    """For each choice, the index at which it is first listed. 1, 1.0 and True are three choices."""
    firsts: dict[Hashable, int] = {}
    return [firsts.setdefault(_key(choice), index) for index, choice in enumerate(choices)]


def _key(choice: Any) -> Hashable:
    if isinstance(choice, (list, tuple)):  # a database gives a tuple back as a list
        return tuple(map(_key, choice))
    if isinstance(choice, dict):
        return frozenset((name, _key(value)) for name, value in choice.items())
    if isinstance(choice, (str, bytes, Number)):
        return type(choice), repr(choice)
    return id(choice)
