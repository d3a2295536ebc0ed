"""The contract between the engine and an algorithm."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, TypeVar

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Rng, Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract.front import Archive
from tadpso_adapters.core.contract.outcomes import Curve, EarlierStudy, Outcomes
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.settings import Settings
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.novelty import Novelty
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.space.reach import ANYWHERE, Reach

_WORTH_OF_STOPPED = 0.25  # in whole evaluations: a short curve tells less, and costs less
OwnSettings = TypeVar("OwnSettings", bound=Settings)


@dataclass
class Run(Generic[OwnSettings]):
    """What the engine keeps up to date and an algorithm reads."""

    space: Space
    settings: OwnSettings
    budget: int  # 0 if it is unknown
    conditions: Conditions
    novelty: Novelty
    front: Archive | None  # with several objectives
    noisy: bool
    parallel: int  # the candidates that will be out at once
    start: Floats  # the user's first guess, and how far off it may be; NaN where not given
    spread: Floats
    init: Floats  # the first positions, where the user gave them
    earlier: tuple[EarlierStudy, ...] = ()
    affordable_fits: float | None = None  # of a model, where a time limit will end the run
    spent: int = 0  # candidates told; warm-start points were paid for by someone else
    failed: int = 0  # those of them that gave nothing
    stopped: int = 0  # and those that were cut short

    @property
    def objectives(self) -> int:
        return 1 if self.front is None else self.front.values.shape[1]

    @property
    def origin(self) -> Floats:
        """The start where it is given, and elsewhere the centre."""
        return np.where(np.isnan(self.start), self.space.centre, self.start)

    @property
    def learned(self) -> int:
        """The default's place in its schedule, which failures do not advance."""
        return self.spent - self.failed - int((1 - _WORTH_OF_STOPPED) * self.stopped)

    @property
    def left(self) -> int:
        """Evaluations until the budget ends; zero if there is none, or it is overrun."""
        return max(self.budget - self.spent, 0)

    @property
    def progress(self) -> float:
        """The paper's ``t``."""
        return self.spent / self.settings.horizon if self.spent < self.settings.horizon else 1.0


class Request(NamedTuple):
    rng: Rng
    limit: int  # propose at least one point, and at most this many
    eager: bool  # a batch was asked for, even at some loss against going one at a time
    replayable: bool  # change nothing that `claim` would not
    reach: Reach = ANYWHERE  # the engine enforces it; a strategy does better to heed it


class Strategy(Stateful, ABC):
    """Only ``propose`` may draw random numbers or do heavy work.

    Another process rebuilds the state from the calls that follow it alone, so a proposal
    carries whatever ``propose`` decided.
    """

    settings: Settings  # a subclass names its own kind here, and the engine builds that
    has_model = False  # whether `recommend` can tell luck from merit
    # Keywords that it accepts and never reads. Giving one gets a warning.
    unread: ClassVar[tuple[str, ...]] = ()

    def __init__(self, run: Run, rng: Rng) -> None:
        self.run = run
        self.space = run.space
        self.settings = run.settings

    @abstractmethod
    def propose(self, request: Request) -> Proposal:
        """Snapped positions within the bounds. Never waits for a result."""

    @abstractmethod
    def claim(self, proposal: Proposal) -> None:
        """Note that a proposal is out for evaluation. It may come late, or twice."""

    @abstractmethod
    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        """Learn the results of a claimed proposal, evaluated at ``x``."""

    @abstractmethod
    def welcome(self, x: Floats, scores: Scores) -> None:
        """Learn from points that were never proposed."""

    @abstractmethod
    def confine(self, fixed: Floats) -> None:
        """Note that asks now keep fixing other coordinates than before. Free ones are NaN."""

    @abstractmethod
    def remembered(self) -> tuple[Floats, Outcomes]:
        """The points that another search would want, should this one be replaced."""

    def resume(self, x: Floats, outcomes: Outcomes) -> None:
        """Go on, at the run's place in the schedule, from what another search remembered."""
        self.welcome(x, self.observe(x, outcomes, x))

    def observe(self, x: Floats, outcomes: Outcomes, proposed: Floats) -> Scores:
        """Comes before each ``absorb`` and ``welcome``, and returns the scores that those get."""
        return outcomes.scores

    def recommend(self, start: Floats | None) -> Floats | None:
        """The position believed best under noise, or None to go by the best value seen."""
        return None

    def follow(self, proposal: Proposal, curve: Curve) -> None:
        """Note the learning curve so far of a claimed proposal, which has one point."""

    def release(self, proposal: Proposal) -> None:
        """Note that a claimed proposal will not be told."""
