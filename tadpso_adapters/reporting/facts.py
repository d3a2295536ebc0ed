"""What a summary holds: plain values, with nothing of the study or its storage."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from tadpso_adapters.core.analysis.findings import Obstacle


class Counts(NamedTuple):
    complete: int  # with finite values
    pruned: int
    failed: int  # or complete with an infinite value
    infeasible: int  # of the complete ones; also those whose constraints were never measured
    estimated: int  # of the pruned ones
    unfinished: int


class Curve(NamedTuple):
    """The mean value over the space, at each setting of one parameter."""

    settings: list[Any]
    values: list[float]
    scale: str  # "linear", "log" or "choices"


class FailureRegion(NamedTuple):
    """A trial counts in the first region whose conditions it meets."""

    conditions: list[tuple[Any, str, Any]]  # such as ("width", ">=", 512)
    failed: int
    trials: int


@dataclass(frozen=True)
class Objective:
    """The findings for one objective. :class:`Summary` explains those that it has too."""

    name: str
    maximized: bool
    obstacle: Obstacle | None
    best: int | None
    best_value: float | None
    best_params: dict[Any, Any]
    importances: dict[Any, float]
    changes: dict[Any, float]  # of the value, as a root mean square, when one is drawn anew
    curves: dict[Any, Curve]
    edges: dict[Any, str]
    limits: dict[Any, float]  # the bounds that ``edges`` names
    tied: list[int]
    expected: float | None
    interval: tuple[float, float] | None
    noise: float | None  # a standard deviation
    seconds: dict[int, float]  # of the tied trials that were timed
    history: dict[int, float]  # each feasible complete trial's value

    @property
    def quickest(self) -> int | None:
        return min(self.seconds, key=self.seconds.__getitem__, default=None)


@dataclass(frozen=True, repr=False)
class Facts:
    name: str
    counts: Counts
    objectives: list[Objective]
    front: list[int]
    failures: list[FailureRegion]
