"""What a summary holds: plain values, with nothing of the study or its storage."""

from dataclasses import MISSING, dataclass, field, fields
from typing import Any, NamedTuple

from tadpso_adapters.core.analysis.findings import Obstacle


class Counts(NamedTuple):
    complete: int  # with finite values
    pruned: int
    failed: int  # or complete with an infinite value
    infeasible: int  # of the complete ones; also those whose constraints were never measured
    estimated: int  # of the pruned ones: those that count, with an estimate or a final value
    unfinished: int


class Curve(NamedTuple):
    """The mean value over the space, at each setting of one parameter."""

    settings: list[Any]
    values: list[float]
    scale: str  # "linear", "log" or "choices"
    ends: tuple[list[float], list[float]] | None = None  # of each value's interval


class Point(NamedTuple):
    """A trial, as the table of ties and the picture show it."""

    params: dict[Any, Any]
    value: float | None  # if it was pruned, its reports so far, where they are of the same metric
    is_pruned: bool


class Branch(NamedTuple):
    """The trials that made one choice."""

    choice: Any
    trials: int
    complete: int  # and feasible
    best: int | None
    best_value: float | None


class BlindSpot(NamedTuple):
    """A part of the space in which every trial was pruned."""

    condition: tuple[Any, str, Any]  # such as ("rate", "<", 0.05)
    trials: int


class FailureRegion(NamedTuple):
    """A trial counts in the first region whose conditions it meets."""

    conditions: list[tuple[Any, str, Any]]  # such as ("width", ">=", 512)
    failed: int
    trials: int


class Baseline(NamedTuple):
    """The trial against which the gain of tuning is measured."""

    number: int
    value: float | None  # None if it was not completed
    gain: float | None  # above zero if the best trial is better
    is_beyond_noise: bool | None  # None if the noise is not known
    is_feasible: bool = True  # as far as is known


class _Loadable:
    def __setstate__(self, saved: dict[str, Any]) -> None:
        """Pickles of earlier releases lack the later fields."""
        own: Any = self
        later = {f.name: f.default_factory() for f in fields(own) if f.default_factory != MISSING}
        vars(self).update(later | saved)


@dataclass(frozen=True)
class Objective(_Loadable):
    """The findings for one objective. ``Summary`` explains those that it has too."""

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
    ranges: dict[Any, Any] = field(default_factory=dict)
    lines: dict[Any, Curve] = field(default_factory=dict)  # through the best trial, for each edge
    unvaried: list[Any] = field(default_factory=list)
    without_value: list[int] = field(default_factory=list)  # the finished trials not in `history`
    baseline: Baseline | None = None
    skill: float | None = None  # the share of the variance that the model predicts
    fits_closely: bool = False
    has_folds: bool = False  # whether `interval` allows for other validation rows
    points: dict[int, Point] = field(default_factory=dict)  # the complete and the pruned trials
    branches: dict[Any, list[Branch]] = field(default_factory=dict)  # from the best

    @property
    def gain(self) -> float | None:
        return self.baseline.gain if self.baseline else None

    @property
    def quickest(self) -> int | None:
        return min(self.seconds, key=self.seconds.__getitem__, default=None)


@dataclass(frozen=True, repr=False)
class Facts(_Loadable):
    name: str
    counts: Counts
    objectives: list[Objective]
    front: list[int]
    failures: list[FailureRegion]
    diverged: int = 0  # of the pruned trials: their last report was not finite
    has_metric_names: bool = False
    widths: dict[Any, float] = field(default_factory=dict)  # of the ranges
    blind_spots: list[BlindSpot] = field(default_factory=list)
    scales: dict[Any, str] = field(default_factory=dict)  # of the varied parameters, as in Curve
    recognised: list[str] = field(default_factory=list)  # the models that had a head start
