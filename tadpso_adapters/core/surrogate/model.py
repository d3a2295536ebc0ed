"""The model that stands in for evaluations: what it remembers, and how it is fitted locally."""

from collections.abc import Callable

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.surrogate.gaussian_process import Process, initial_parameters

_REMEMBERED = 400
_MOST_PENDING = 32
_PENDING_LIFE = 100  # results after which an open candidate is taken to be lost
_MOST_ONE_HOT = 32
_LARGEST_JUMP = np.log(10)
_LINEAR_UP_TO = np.log(1.5)  # times the median gap to the best; larger gaps go by logarithm
_CATEGORY_DISTANCE = 0.4  # for each one-hot column, where a whole range is 1
_WHITENED_DISTANCE = 0.1  # of one standard deviation, in the same units


def targets(scores: Scores) -> Floats:
    """Scores on a scale that a smooth model can fit, whatever the outliers and failures."""
    merits = ranking.merits(scores)
    is_gap = (merits > 0) & (merits <= 1)
    top = 1.0
    if is_gap.any():
        logs, order = np.unique(np.log(merits[is_gap]), return_inverse=True)
        # Limiting each jump makes a loss of 1e30 merely the worst value.
        jumps = np.minimum(np.diff(logs, prepend=logs[0]), _LARGEST_JUMP)
        logs = jumps.cumsum()[order]
        warped = np.logaddexp(0, logs - np.median(logs) - _LINEAR_UP_TO)
        top = warped.max()
    result = top * merits
    if is_gap.any():
        result[is_gap] = warped
    return (result - result.mean()) / (result.std() or 1)


class Model(Stateful):
    """Its memory and the cost of a fit are bounded, however long the run."""

    saved = "parameters x scores _told _pending"

    def __init__(self, space: Space, conditions: Conditions, learns: bool) -> None:
        self._space, self._conditions = space, conditions
        self.parameters = initial_parameters(space.dimension)
        self.x = np.empty((0, space.dimension))
        self.scores = ranking.unscored(0)
        self._learns = learns
        self._told = 0
        self._pending: dict[bytes, int] = {}
        self._fitted = min(70 + 2 * space.dimension, 160)

        widths = np.where(space.categorical, np.minimum(space.levels, _MOST_ONE_HOT), 1).astype(int)
        self._owners = np.repeat(np.arange(space.dimension), widths)
        self._choices = np.concatenate([np.arange(width) for width in widths])

    @property
    def open_count(self) -> int:
        return len(self._pending)

    def add(self, x: Floats, scores: Scores) -> None:
        self._told += len(x)
        self.x, self.scores = np.concatenate([self.x, x]), np.concatenate([self.scores, scores])
        if len(self.x) > _REMEMBERED + 50:
            keep = np.arange(len(self.x)) >= len(self.x) - _REMEMBERED
            keep[np.argsort(self.scores, kind="stable")[: _REMEMBERED // 10]] = True
            self.x, self.scores = self.x[keep], self.scores[keep]

    def expect(self, x: Floats) -> None:
        for row in x[-_MOST_PENDING:]:
            self._pending[row.tobytes()] = self._told
        while len(self._pending) > _MOST_PENDING:
            del self._pending[next(iter(self._pending))]

    def forget(self, x: Floats) -> None:
        for row in x:
            self._pending.pop(row.tobytes(), None)

    def fit(self, centre: Floats, whiten: Callable[[Floats], Floats] | None = None) -> "Fit":
        """Fits to the points nearest ``centre``, in the metric of ``whiten`` if there is one."""

        def offsets(x: Floats) -> Floats:
            return self._offsets(x, centre, whiten)

        known = offsets(self.x)
        nearest = np.argsort((known * known).sum(axis=1), kind="stable")[: self._fitted]
        known = known[nearest]
        spread = np.sqrt(np.bincount(self._owners, (known * known).mean(axis=0)))
        overall = np.sqrt((spread**2).mean()) or 1.0
        spread = np.sqrt(np.where(spread > 0, spread, overall) * overall)  # half standardised
        scale = (spread * np.sqrt(len(spread)))[self._owners]
        alive = [key for key, told in self._pending.items() if self._told - told < _PENDING_LIFE]
        pending = offsets(np.frombuffer(b"".join(alive)).reshape(-1, len(centre))) / scale
        try:
            relaxed, violations = ranking.split_violations(self.scores[nearest])
            y = targets(relaxed)
            process = Process(known / scale, y, pending, self.parameters, self._owners)
            if violations.any():
                process.constrain(violations)
        except np.linalg.LinAlgError:
            return Fit(None, offsets, initial_parameters(len(centre)))
        parameters = process.improved_parameters() if self._learns else self.parameters
        return Fit(process, lambda x: offsets(x) / scale, parameters)

    def _offsets(
        self, x: Floats, centre: Floats, whiten: Callable[[Floats], Floats] | None
    ) -> Floats:
        """Offsets from the centre, one-hot for categories, and zero in unused coordinates."""
        space = self._space
        blanked = self._conditions.blank(x)
        unused = np.isnan(blanked) if blanked is not x else False
        steps = np.where(unused, 0, x - centre)
        z = _WHITENED_DISTANCE * whiten(steps) if whiten else steps / space.reach(centre)
        if not space.has_categories:
            return z
        owners = self._owners
        here = (np.where(unused, centre, x) % _MOST_ONE_HOT)[:, owners] == self._choices
        there = (centre % _MOST_ONE_HOT)[owners] == self._choices
        return np.where(
            space.categorical[owners], _CATEGORY_DISTANCE * (here * 1.0 - there), z[:, owners]
        )


class Fit:
    def __init__(
        self, process: Process | None, features: Callable[[Floats], Floats], parameters: Floats
    ) -> None:
        self._process, self._features = process, features
        self.parameters = parameters  # for the next fit

    def rate(self, x: Floats, optimism: float = 0.0) -> Floats:
        """Lower is better. A fit that failed rates all points alike."""
        if self._process is None:
            return np.zeros(len(x))
        return np.nan_to_num(self._process.predict(self._features(x), optimism), nan=np.inf)
