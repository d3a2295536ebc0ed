"""What ``minimize`` returns."""

import math
from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from itertools import chain
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.candidates import Front
from tadpso_adapters.core.swarm import Swarm

_RESOLUTION = 1000  # of the history: gains within this fraction of the run so far share a row


@dataclass(frozen=True)
class Result(Mapping[str, Any]):
    """The outcome of a run, by attribute or by key.

    ``x`` is all NaN if the run ended before its first point. With several objectives, ``x`` and
    ``fun`` have a row for each point of the front.
    """

    x: Floats
    fun: Any
    nfev: int  # the points at which func was evaluated
    success: bool  # whether func returned a usable value at a feasible point
    message: str  # why the run ended
    swarm: Swarm = field(repr=False)  # can go on by ask and tell
    violation: float = 0.0  # the sum of the amounts by which x misses the constraints
    # A row (evaluation, value) for each new best value.
    history: Floats = field(default_factory=lambda: np.empty((0, 2)), repr=False)

    @property
    def feasible(self) -> bool:
        return self.violation == 0

    @property
    def front(self) -> Front | None:
        """None with one objective."""
        return Front(self.x, self.fun) if self.x.ndim > 1 else None

    def __iter__(self) -> Iterator[str]:
        return iter([*(each.name for each in fields(self)), "feasible", "front"])

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, key: str) -> Any:
        if key not in list(self):
            raise KeyError(key)
        return getattr(self, key)

    def __setstate__(self, saved: dict[str, Any]) -> None:
        vars(self).update({"history": np.empty((0, 2))} | saved)  # older pickles have none


class History:
    """The best value over time. Its size grows with the logarithm of the evaluations."""

    def __init__(self) -> None:
        self.best = math.inf
        self._rows, self._period = array("d"), -1

    def add(self, before: int, parts: Iterable[Floats]) -> None:
        """``parts`` has the values of the evaluations that follow the first ``before``."""
        best, rows = self.best, self._rows
        for count, value in enumerate(chain(*[part.tolist() for part in parts]), before + 1):
            if value < best:
                best, period = value, int(_RESOLUTION * math.log(count))
                if period == self._period:
                    rows[-2], rows[-1] = count, value
                else:
                    rows.extend((count, value))
                    self._period = period
        self.best = best

    def table(self) -> Floats:
        return np.array(self._rows).reshape(-1, 2)
