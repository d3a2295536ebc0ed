"""How many of the evaluations go to the scouts, and for how long no gain has mattered."""

import math

import numpy as np

from tadpso_adapters.core.basics.arrays import Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.strategy import Run

_FIRST_VALUES = 20  # their median's distance to the best is the spread of the values
_MATTERS, _FULL_STALL = 0.01, 20  # a share of that spread, and results without such a gain
_SHARE = 0.7
# There is no whole space to scout without bounds, and no useful model of one in many dimensions.
_UNBOUNDED_SHARE, _SCOUTABLE = 0.05, 20
_HALF_LIFE, _UNPROVEN_HALF_LIFE = 100, 10  # in fruitless scouts; unproven until one finds a best


class Pace(Stateful):
    saved = "_credit _first _mark _since _fruitless _is_proven"

    def __init__(self, run: Run) -> None:
        self._run = run
        self._credit = 0.0  # evaluations that the scouts are owed
        self._first: list[float] = []
        self._mark, self._since = math.inf, 0  # the last best that mattered, and results since
        self._fruitless, self._is_proven = 0, False

    @property
    def stall(self) -> float:
        return min(self._since / _FULL_STALL, 1)

    @property
    def is_scouts_turn(self) -> bool:
        return self._credit + self._share >= 1

    @property
    def _share(self) -> float:
        space, branchings = self._run.space, len(self._run.conditions.switches)
        share = _SHARE * max(1 - space.unbounded.mean(), _UNBOUNDED_SHARE)
        share *= min(1, _SCOUTABLE * (1 + branchings) / space.dimension) ** 2
        half_life = _HALF_LIFE if self._is_proven else _UNPROVEN_HALF_LIFE
        return float(share / (1 + self._fruitless / half_life))

    def claim(self, is_scout: bool, count: int) -> None:
        self._credit = min(max(self._credit + count * self._share - is_scout, -1), 2)

    def note(self, scores: Scores, best: float, improved: bool, is_scout: bool) -> None:
        values = scores.imag[(scores.real == 0) & np.isfinite(scores.imag)]
        self._first += values[: _FIRST_VALUES - len(self._first)].tolist()
        count = int(np.count_nonzero(scores != ranking.FAILED))
        self._since += count
        if is_scout:
            self._fruitless = 0 if improved else self._fruitless + count
            self._is_proven |= improved
        spread = sorted(self._first)[len(self._first) // 2] - best if self._first else 0
        if improved and not 0 <= self._mark - best < _MATTERS * spread:
            self._mark, self._since = best, 0

    def start_afresh(self) -> None:
        self._mark, self._since, self._fruitless = math.inf, 0, 0
