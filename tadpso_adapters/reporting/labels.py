"""Names, choices and numbers as short, harmless text."""

import math
from collections.abc import Iterable
from itertools import takewhile
from typing import Any

_LONGEST = 60


def label(thing: Any, longest: int = _LONGEST) -> str:
    """Control characters are spelt out, so that no name can break a line or steer a terminal."""
    text = str(thing) or repr(thing)
    if len(text) > longest:  # names often differ only at their end
        text = f"{text[: longest // 2 - 1]}...{text[2 - longest // 2 :]}"
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def distinct_labels(names: Iterable[Any], longest: int = _LONGEST) -> dict[Any, str]:
    """Where cutting would make names alike, it keeps the part in which they differ."""
    groups: dict[str, list[Any]] = {}
    for name in names:
        groups.setdefault(label(name, longest), []).append(name)
    labels: dict[Any, str] = {}
    for text, group in groups.items():
        columns = zip(*map(str, group), strict=False)
        shared = sum(1 for _ in takewhile(lambda letters: len(set(letters)) == 1, columns))
        start = max(shared - 4, 0)
        own = [label(f"...{str(name)[start:][: longest - 6]}...", longest) for name in group]
        if len(set(own)) < len(group):
            own = [f"{text} ({place})" for place in range(1, len(group) + 1)]
        labels |= dict(zip(group, own if len(group) > 1 else [text], strict=True))
    return labels


def setting(value: Any, longest: int = _LONGEST, width: float = 0.0) -> str:
    """A number is exact to a ten-thousandth of itself, and of the ``width`` of its range."""
    if not isinstance(value, float):
        return label(value, longest)
    return number(value, width / 1e4) if width else f"{value:.12g}"


def number(value: float, resolution: float = 0.0) -> str:
    """Four digits, or more if they are needed to show a difference of ``resolution``."""
    digits = 4
    if 0 < resolution < abs(value) < math.inf:
        digits = max(digits, math.ceil(math.log10(abs(value)) - math.log10(resolution)) + 1)
    return f"{value + 0.0:.{min(digits, 15)}g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: list[str], most: int = 8, last_word: str = "and") -> str:
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return f" {last_word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
