"""What ``minimize`` returns."""

import math
from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.candidates import Front
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.direct.trace import Trace

_RESOLUTION = 1000  # of the history: gains within this fraction of the run so far share a row


@dataclass(frozen=True, eq=False)
class Result(Mapping[str, Any]):
    """The outcome of ``minimize``, by attribute or by key.

    Attributes:
        x: The best point, or with ``noisy=True`` the one believed best. It is ``x0`` until another
            point has done better, and without ``x0`` all NaN before the first evaluation. With
            several objectives, a row for each point of the front.
        fun: The value at ``x``, or with ``noisy=True`` an estimate of its mean there. With several
            objectives, a row of values for each row of ``x``.
        nfev: The evaluations of ``func``, failures included.
        success: Whether ``func`` returned a usable value at a feasible point.
        message: Why the run ended.
        swarm: The ``Swarm``, which can go on by ask and tell. It always minimises, so after
            ``maximize=True`` its values are the negated ones.
        violation: The sum of the amounts by which ``x`` misses the constraints.
        history: A row ``(evaluation, value)`` for each new best value. Gains within a thousandth
            of the run so far share a row. Empty with several objectives.
        trace: With ``trace=True``, a ``Trace`` of the particles. Otherwise None.
        maximize: Whether higher values were better.
        failures: The evaluations without a usable value: NaN, +inf, an exception in ``catch``, a
            dead worker or a call that ``call_timeout`` ended.

    Notes:
        Two results are equal if all but their swarms and traces are. A result pickles whole.

    Examples:
        >>> from tadpso_adapters import minimize
        >>> result = minimize(lambda x: x @ x, [(-1, 2)] * 2, budget=10, seed=0)
        >>> result.nfev, result["message"]
        (10, 'the budget is spent')
        >>> candidate = result.swarm.ask()
        >>> result.swarm.tell(candidate, candidate.x @ candidate.x)
        >>> result.swarm.nfev
        11
    """

    x: Floats
    fun: Any
    nfev: int
    success: bool
    message: str
    swarm: Swarm = field(repr=False)
    violation: float = 0.0
    history: Floats = field(default_factory=lambda: np.empty((0, 2)), repr=False)
    trace: Trace | None = field(default=None, repr=False)
    maximize: bool = field(default=False, repr=False)
    failures: int = 0
    # Plain data that a run which goes on from this one needs. See `Tally`.
    _carried: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def feasible(self) -> bool:
        """Whether ``x`` meets the constraints."""
        return self.violation == 0

    @property
    def front(self) -> Front | None:
        """``x`` and ``fun`` as a ``Front``, or None with one objective."""
        return Front(self.x, self.fun) if self.x.ndim > 1 else None

    def __eq__(self, other: object) -> bool:
        """By the outcome, whatever the swarm has done since. NaN equals NaN."""
        if not isinstance(other, Result):
            return NotImplemented
        numeric = ("x", "fun", "nfev", "success", "violation", "history", "failures")
        return self.message == other.message and all(
            np.array_equal(self[name], other[name], equal_nan=True) for name in numeric
        )

    def __iter__(self) -> Iterator[str]:
        names = [each.name for each in fields(self) if not each.name.startswith("_")]
        return iter([*names, "feasible", "front"])

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, key: str) -> Any:
        if key not in list(self):
            raise KeyError(key)
        return getattr(self, key)

    def __setstate__(self, saved: dict[str, Any]) -> None:
        """A field that was added after the result was saved gets its default."""
        vars(self).update(vars(Result(**saved)))


def _period(count: int) -> int:
    return int(_RESOLUTION * math.log(count))


class Improvements:
    """The best value over time. Its size grows with the logarithm of the evaluations."""

    def __init__(self, rows: Iterable[Floats] = ()) -> None:
        self.best = math.inf
        self._rows = array("d")
        self._latest = -1
        for count, value in rows:
            self._note(int(count), float(value))

    def add(self, before: int, parts: Iterable[Floats]) -> None:
        """``parts`` has the values of the evaluations that follow the first ``before``."""
        for part in parts:
            first = before + 1
            before = before + len(part)
            least = int(part.argmin())
            if (value := part.item(least)) >= self.best:
                continue
            if not math.isnan(value) and _period(first) == _period(before):
                self._note(first + least, value)  # the others would share its row
                continue
            for index in (part < self.best).nonzero()[0].tolist():
                if (value := part.item(index)) < self.best:
                    self._note(first + index, value)

    def _note(self, count: int, value: float) -> None:
        if (period := _period(count)) == self._latest:
            self._rows[-2], self._rows[-1] = count, value
        else:
            self._rows.extend((count, value))
        self.best, self._latest = value, period

    def table(self) -> Floats:
        return np.array(self._rows).reshape(-1, 2)
