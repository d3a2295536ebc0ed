"""The evaluations that the model remembers. Their number is bounded, however long the run."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Curve, Outcomes
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.surrogate import curves

_REMEMBERED, _BEST_KEPT, _SLACK = 400, 40, 50
_MOST_PENDING = 32
_PENDING_LIFE = 100  # results after which an open candidate is taken to be lost
_OUTAGE = 12  # failures in a row that say more about the time than about the place
_LEAST_ESTIMATE = 0.2  # a quantile of the final values
_MOVED = 0.05  # of the range: a proposal that was moved farther could not be had


class History(Stateful):
    saved = "x values scores curves _told _pending _failing"

    def __init__(self, space: Space, objectives: int) -> None:
        self._space = space
        self.x, self.values = np.empty((0, space.dimension)), np.empty((0, objectives))
        self.scores = ranking.unscored(0)
        self.curves: list[Curve | None] = []
        self._told = 0
        self._pending: dict[bytes, int] = {}
        self._failing = 0  # the last points, if they all failed

    @property
    def outcomes(self) -> Outcomes:
        return Outcomes(self.values, self.scores, self.curves)

    @property
    def pending(self) -> Floats:
        alive = [key for key, told in self._pending.items() if self._told - told < _PENDING_LIFE]
        return np.frombuffer(b"".join(alive)).reshape(-1, self._space.dimension)

    def expect(self, x: Floats) -> None:
        for row in x[-_MOST_PENDING:]:
            self._pending[row.tobytes()] = self._told
        while len(self._pending) > _MOST_PENDING:
            del self._pending[next(iter(self._pending))]

    def forget(self, x: Floats) -> None:
        for row in x:
            self._pending.pop(row.tobytes(), None)

    def add(self, x: Floats, outcomes: Outcomes, proposed: Floats) -> None:
        self._told += len(x)
        self.forget(proposed)
        failed = outcomes.scores == ranking.FAILED
        if failed.all():
            if self._failing == len(self.x):  # before any success, a bug is the likelier cause
                return
            self._failing += len(x)
            self._append(x, outcomes)
            self._drop_failing(self._failing - _SLACK)
        else:
            # Only now: while they last, a region that fails must still be left.
            self._drop_failing(self._failing * (self._failing >= _OUTAGE))
            self._failing = 0
            if (old := np.flatnonzero(self.scores == ranking.FAILED)).size:
                retried = (self.x[old, None] == x[~failed][-_SLACK:]).all(axis=2).any(axis=1)
                self._keep(np.delete(np.arange(len(self.x)), old[retried]))
            if x is not proposed:
                moved = (np.abs(x - proposed) > _MOVED * self._space.reach(x)).any(axis=1)
                lost = np.full_like(outcomes.values[moved], np.nan)
                self._append(proposed[moved], Outcomes(lost, ranking.unscored(len(lost))))
            self._append(x, outcomes)
        if len(self.x) > _REMEMBERED + _SLACK:
            keep = np.arange(len(self.x)) >= len(self.x) - _REMEMBERED
            keep[np.argsort(self.scores, kind="stable")[:_BEST_KEPT]] = True
            self._keep(np.flatnonzero(keep))

    def finals(self) -> tuple[Floats, Mask]:
        """Final values, NaN where there is none, and which of them are only estimated."""
        values = np.where(self.values < np.inf, self.values, np.nan)
        values[self.scores == ranking.FAILED] = np.nan
        short = ranking.were_stopped(self.scores)
        has_curve = np.array([curve is not None for curve in self.curves], dtype=bool)
        if has_curve.any():  # a mean of fewer parts than others had was cut short too
            parts = np.array([len(c[0]) if c and not c[2] else np.inf for c in self.curves])
            short |= parts < parts[parts < np.inf].max(initial=0)
        if not short.any():
            return values, short
        whole = ~short & np.isfinite(values).all(axis=1)
        if not whole.any():
            values[short] = ranking.ranks(self.scores[short])[:, None]
            return values, short
        values[short] = np.nan
        asked, known = np.flatnonzero(short & has_curve), np.flatnonzero(whole & has_curve)
        if len(asked) and len(known):
            found = curves.estimates(self._curves(asked), self._curves(known), values[known, 0])
            # Something stopped it, so it must not pass for the best.
            values[asked, 0] = np.maximum(found, np.quantile(values[whole, 0], _LEAST_ESTIMATE))
        worst = np.nanmax(values[whole | short], axis=0)
        return np.where(short[:, None] & np.isnan(values), worst, values), short

    def _drop_failing(self, count: int) -> None:
        if count > 0:
            first = len(self.x) - self._failing
            self._keep(np.delete(np.arange(len(self.x)), slice(first, first + count)))
            self._failing -= count

    def _curves(self, rows: Ints) -> list[Curve]:
        return [curve for row in rows if (curve := self.curves[row])]

    def _append(self, x: Floats, outcomes: Outcomes) -> None:
        self.x = np.concatenate([self.x, x])
        self.values = np.concatenate([self.values, outcomes.values])
        self.scores = np.concatenate([self.scores, outcomes.scores])
        self.curves += [c and curves.thinned(c) for c in outcomes.curves or [None] * len(x)]

    def _keep(self, rows: Ints) -> None:
        self.x, self.values, self.scores = self.x[rows], self.values[rows], self.scores[rows]
        self.curves = [self.curves[row] for row in rows]
