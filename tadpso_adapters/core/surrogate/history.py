"""The evaluations that the model remembers. Their number is bounded, however long the run."""

from copy import deepcopy
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask, Scores
from tadpso_adapters.core.basics.state import State, Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Curve, Outcomes
from tadpso_adapters.core.curves.finals import as_stopped, finals
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.surrogate.bad_results import without_penalties

_REMEMBERED, _SLACK = 400, 50  # the latest points, and as many again of the best, or of an outage
_MOST_OPEN, MOST_PENDING = 128, 32  # candidates that are remembered, and that a fit heeds
_OUTAGE = 12  # failures in a row that say more about the time than about the place


class Evidence(NamedTuple):
    """What a model may learn from, one row for each point. NaN stands for what is not known."""

    x: Floats
    scores: Scores
    values: Floats  # final ones
    estimated: Mask  # this and the next two are those of `Finals`
    deviations: Floats
    obstructed: Mask
    constraints: Floats
    costs: Floats

    def take(self, rows: Ints | Mask) -> "Evidence":
        return Evidence._make(part[rows] for part in self)

    @property
    def ranked(self) -> Floats:
        return self.x[np.argsort(self.scores, kind="stable")]


class History(Stateful):
    saved = "x _units _asked _open _curves _longest_wait _failing"

    def __init__(
        self, space: Space, objectives: int, parallel: int = 1, is_warm: bool = False
    ) -> None:
        self._space = space
        # Earlier studies send the first points to one place, so a few failures there are its own.
        self._telling_starts = range(2, 6) if is_warm else ()
        self.x = np.empty((0, space.dimension))
        self.outcomes = Outcomes(np.empty((0, objectives)), ranking.unscored(0))
        self._units = np.zeros(1)  # each constraint's first violation
        self._asked = 0
        self._open: dict[bytes, int] = {}  # the count of asks at each one's own
        self._curves: dict[bytes, Curve] = {}  # so far, of the open candidates that report
        self._longest_wait = parallel  # asks between a candidate's own and its result
        self._failing = 0  # the last points, if they all failed

    @property
    def scores(self) -> Scores:
        return self.outcomes.scores

    @property
    def pending(self) -> Floats:
        return self._points(self._open_keys(overdue=False)[-MOST_PENDING:])

    def evidence(self) -> Evidence:
        """An overdue candidate counts as a failure until it is told: its worker may be dead.

        One that has reported never does. It counts as if it had been stopped where it is now.
        """
        lost = [key for key in self._open_keys(overdue=True) if key not in self._curves]
        can_forecast = self._curves and ranking.are_feasible(self.scores).any()
        running = sorted(self._curves) if can_forecast and self.outcomes.curves else []
        x = np.concatenate([self.x, self._points(lost + running)])
        outcomes = self.outcomes.joined(self._failures(len(lost)))
        for key in running:
            outcomes = outcomes.joined(as_stopped(self._curves[key]))
        scores = without_penalties(self.in_own_units(outcomes), outcomes.values)
        nothing = np.empty((len(outcomes.scores), 0))
        found = finals(outcomes._replace(scores=scores), x, self._space)
        found.obstructed[len(self.x) :] = False  # these are still running
        found.values[found.obstructed] = np.nan
        scores = np.where(found.obstructed, ranking.FAILED, scores)
        tables = (nothing if table is None else table for table in outcomes[3:])
        return Evidence(x, scores, *found, *tables)

    def in_own_units(self, outcomes: Outcomes) -> Scores:
        """Scores in which each constraint counts in multiples of its first violation."""
        if outcomes.constraints is None:
            return outcomes.scores
        excess, units = outcomes.constraints, self._units
        units = self._units = np.pad(units, (0, max(excess.shape[1] - len(units), 0)))
        excess = np.where((excess > 0) & (excess < np.inf), excess, 0)
        own = units[: excess.shape[1]]
        own += (own == 0) * excess[(excess > 0).argmax(axis=0), np.arange(len(own))]
        return ranking.with_violations(outcomes.scores, (excess / (own + (own == 0))).sum(axis=1))

    def expect(self, x: Floats) -> None:
        self._asked += len(x)
        for row in x[-_MOST_OPEN:]:
            self._open[row.tobytes()] = self._asked
        while len(self._open) > _MOST_OPEN:
            self.forget(self._points([next(iter(self._open))]))

    def follow(self, x: Floats, curve: Curve) -> None:
        """Notes an open candidate's curve so far."""
        if (key := x.tobytes()) in self._open:
            self._curves[key] = curve

    def forget(self, x: Floats) -> int:
        """Returns the longest wait among them."""
        for row in x:
            self._curves.pop(row.tobytes(), None)
        return self._asked - min(self._open.pop(row.tobytes(), self._asked) for row in x)

    def add(self, x: Floats, outcomes: Outcomes, proposed: Floats) -> None:
        self._longest_wait = max(self._longest_wait, self.forget(proposed))
        failed = outcomes.scores == ranking.FAILED
        if failed.all():
            self._failing += len(x)
            self._append(x, outcomes)
            self._drop_failing(self._failing - _SLACK)
        else:
            # Only now: while they last, a region that fails must still be left. Before any
            # success, a bug is the likelier cause.
            is_bug = self._failing == len(self.x) and self._failing not in self._telling_starts
            self._drop_failing(self._failing * (is_bug or self._failing >= _OUTAGE))
            self._failing = 0
            if (old := np.flatnonzero(self.scores == ranking.FAILED)).size:
                retried = (self.x[old, None] == x[~failed][-_SLACK:]).all(axis=2).any(axis=1)
                self._keep(np.delete(np.arange(len(self.x)), old[retried]))
            if x is not proposed:  # a proposal that was moved far could not be had
                moved = (np.abs(x - proposed) > self._space.reach(x) / 20).any(axis=1)
                self._append(proposed[moved], self._failures(int(moved.sum())))
            self._append(x, outcomes)
        if len(self.x) > _REMEMBERED + 2 * _SLACK:
            keep = np.arange(len(self.x)) >= len(self.x) - _REMEMBERED
            keep[np.argsort(self.scores, kind="stable")[:_SLACK]] = True
            self._keep(np.flatnonzero(keep))

    def state(self) -> State:
        return super().state() | {"outcomes": deepcopy(tuple(self.outcomes))}

    def load(self, state: State) -> None:
        super().load(state)
        self.outcomes = Outcomes(*state["outcomes"])

    def _open_keys(self, overdue: bool) -> list[bytes]:
        due = self._asked - 2 * self._longest_wait - 1 if len(self.x) else 0
        return [key for key, asked in self._open.items() if (asked < due) == overdue]

    def _points(self, keys: list[bytes]) -> Floats:
        return np.frombuffer(b"".join(keys)).reshape(-1, self._space.dimension)

    def _failures(self, count: int) -> Outcomes:
        values = np.full((count, self.outcomes.values.shape[1]), np.nan)
        return Outcomes(values, ranking.unscored(count))

    def _drop_failing(self, count: int) -> None:
        if count > 0:
            first = len(self.x) - self._failing
            self._keep(np.delete(np.arange(len(self.x)), slice(first, first + count)))
            self._failing -= count

    def _append(self, x: Floats, outcomes: Outcomes) -> None:
        if len(x):
            self.x, self.outcomes = np.concatenate([self.x, x]), self.outcomes.joined(outcomes)

    def _keep(self, rows: Ints) -> None:
        self.x, self.outcomes = self.x[rows], self.outcomes.take(rows)
