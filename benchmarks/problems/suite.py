"""What the arena must know of a suite. Each is one entry of ``SUITE_TABLE``."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from benchmarks.cases import Case
from benchmarks.problems.problem import Problem


class Measure(Enum):
    """How a run is scored. It also decides the section of the report."""

    ERROR = auto()  # on the 19 functions, where competitors are ranked
    REGRET = auto()  # of the best trial, between the best value known and the random median
    REGRET_IN_STEPS = auto()  # the same, with a budget of steps
    FEASIBLE_ERROR = auto()
    HYPERVOLUME = auto()
    RECOMMENDATION = auto()  # the true loss of a Nevergrad optimizer's last word


@dataclass(frozen=True)
class Suite:
    functions: tuple[str, ...]
    measure: Measure
    # Of a case, and which draw of its rows. Fronts and Nevergrad's experiments have other shapes.
    make: Callable[[Case, int], Problem] | None = None
    files: Callable[[str], list[Path]] = lambda function: []  # in a folder that the user gives
    conditions: tuple[str, ...] = ()  # besides those that any suite can run under
    is_box: bool = False  # open to competitors outside Optuna
    is_declared: bool = False  # its space is known in advance, which SMAC3 needs
    is_sized: bool = False  # otherwise each task fixes its dimension
    floor: float = -math.inf  # lower errors count as this; a run may end at one above zero
    has_instances: bool = False  # each run is on another instance, with references of its own
    is_seeded: bool = False  # --seed splits its data, so the references hold only for 0
    twins: tuple[tuple[str, str], ...] = ()  # functions that are one problem, and count once
    unseen: str | None = None  # the suite under which runs are scored again, on rows kept back
