"""What a user may ask of a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tadpso_adapters.comparison.store import Row


@dataclass(frozen=True)
class Request:
    control: str | None = None  # whom the tests and win counts are against
    labels: Mapping[str, str] = field(default_factory=dict)  # by the competitor's name
    figures: Sequence[str] = ()  # formats besides PNG
    latex: bool = False
    limits: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # a column's values to keep
    runs: int | None = None  # keeps the first so many of each suite
    borrowed: Sequence[Row] = ()  # they replace the file's own rows of their competitors
