"""The model that stands in for evaluations: a close view of one basin, and a wide one of all."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.strategy import Run
from tadpso_adapters.core.surrogate.features import Features
from tadpso_adapters.core.surrogate.fit import Fit
from tadpso_adapters.core.surrogate.gaussian_process import Prior, Process
from tadpso_adapters.core.surrogate.hazards import failure_penalty, violation_penalty
from tadpso_adapters.core.surrogate.history import History
from tadpso_adapters.core.surrogate.warping import warped

Whiten = Callable[[Floats], Floats]
_CLOSE_POINTS, _MOST_POINTS, _WIDE_POINTS = 70, 160, 120  # they bound the cost of a fit
_APART = 0.05  # in the wide view, points nearer than this to a better one add nothing
_DOUBT = 0.01  # the noise of a value that is only estimated
_FIRST_STEPS = 3  # of learning; later fits go on from the last, and take one
_NOISY = -2.0  # the logarithm of the noise that is expected once the user has declared it
# The lowest values must not be magnified if they are luck, or only one end of a front.
_NOISY_LINEAR, _FRONT_LINEAR = 1.5, 3.0


class _View(NamedTuple):
    name: str
    prior: Prior
    linear_up_to: float  # see `warped`


_CLOSE = _View("close", Prior(-1.0, (-6.0, -1.0, -1.0, -2.0)), 1.5)
# Its length scales stay together, or an early fit would rule coordinates out for good.
_WIDE = _View("wide", Prior(-0.7, (-6.0, -1.0, -1.0, -1.0), 0.3, 4.0, 0.4), 0.3)


class Model(Stateful):
    saved = "history parameters"

    def __init__(self, run: Run, learns: bool) -> None:
        self._space, self._learns, self._noisy = run.space, learns, run.noisy
        self._features = Features(run.space, run.conditions)
        self._objectives = 1 if run.front is None else run.front.values.shape[1]
        self.history = History(run.space, self._objectives)
        self.parameters: dict[str, Floats] = {}

    def adopt(self, data: dict[str, Floats]) -> None:
        """Takes over what a fit noted in a proposal."""
        self.parameters |= {v.name: data[v.name][0] for v in (_CLOSE, _WIDE) if v.name in data}

    def close(self, centre: Floats, whiten: Whiten | None = None) -> Fit:
        """Fits to the points nearest ``centre``, in the metric of ``whiten`` if there is one."""
        owners, dimension = self._features.owners, self._space.dimension
        known = self._features.offsets(self.history.x, centre, whiten)
        squares = np.einsum("ij,ij->i", known, known)
        rows = np.argsort(squares, kind="stable")[
            : min(_CLOSE_POINTS + 2 * dimension, _MOST_POINTS)
        ]
        known = known[rows]
        spread = np.sqrt(np.bincount(owners, (known * known).mean(axis=0)))
        overall = np.sqrt((spread**2).mean()) or 1.0
        spread = np.sqrt(np.where(spread > 0, spread, overall) * overall)  # half standardised
        scale = (spread * np.sqrt(len(spread)))[owners]
        return self._fit(_CLOSE, rows, known / scale, centre, whiten, scale)

    def wide(self, around: Floats) -> Fit:
        """Fits to points all over the space, of which each cluster gives only its best.

        With several objectives no point is best, and it takes those nearest ``around``.
        """
        space = self._space
        centre = np.where(space.categorical, -1, np.where(space.unbounded, around, space.centre))
        scale = np.full(len(self._features.owners), 0.3 * math.sqrt(space.dimension))
        z = self._features.offsets(self.history.x, centre) / scale
        if self._objectives > 1:
            gaps = z - self._features.offsets(around[None], centre) / scale
            rows = np.argsort(np.einsum("ij,ij->i", gaps, gaps), kind="stable")[:_WIDE_POINTS]
        elif self._noisy:  # the best of a cluster is the luckiest
            rows = np.arange(len(z))[-_MOST_POINTS:]
        else:
            order = np.argsort(self.history.scores, kind="stable")
            room = distance_to_earlier(z[order])
            kept = np.sort(np.argsort(-room, kind="stable")[:_WIDE_POINTS])
            rows = order[kept[room[kept] >= _APART]]
        return self._fit(_WIDE, rows, z[rows], centre, None, scale)

    def _fit(
        self,
        view: _View,
        rows: Ints,
        z: Floats,
        centre: Floats,
        whiten: Whiten | None,
        scale: Floats,
    ) -> Fit:
        history, owners = self.history, self._features.owners
        if self._noisy:
            view = view._replace(
                prior=view.prior._replace(weights=(_NOISY, *view.prior.weights[1:]))
            )
        usual = np.tile(view.prior.parameters(self._space.dimension), self._objectives)
        parameters = self.parameters.get(view.name, usual).reshape(self._objectives, -1).copy()

        def features(x: Floats) -> Floats:
            return self._features.offsets(x, centre, whiten) / scale

        values, estimated = history.finals()
        values, estimated = values[rows], estimated[rows]
        scores, valued = history.scores[rows], ~np.isnan(values).any(axis=1)
        failed, violations = scores == ranking.FAILED, ranking.violations(scores)
        processes, penalties, best = [], [], 0.0
        try:
            if violations.any():
                known = z[~failed], violations[~failed]
                penalties.append(violation_penalty(*known, parameters[0], owners))
            if penalty := failure_penalty(z, failed, owners):
                penalties.append(penalty)
            if valued.any():
                processes = [
                    self._process(view, z[valued], column, estimated[valued], own)
                    for column, own in zip(values[valued].T, parameters, strict=True)
                ]
                best = (processes[0].believed() + sum(p(z[valued]) for p in penalties)).min()
                # There is nothing to find out where evaluations are open, or are known to fail.
                pending = features(history.pending) if len(history.pending) else z[:0]
                if len(spoken_for := np.concatenate([pending, z[failed & bool(penalty)]])):
                    for process in processes:
                        process.expect(spoken_for)
                best = processes[0].mean(pending).min(initial=best) if len(pending) else best
        except np.linalg.LinAlgError:
            processes, parameters = [], usual

        def slope_of(x: Floats) -> Floats:
            if not processes:
                return np.zeros(len(x))
            gradient = processes[0].gradient(features(x[None])[0]) / scale
            return np.where(self._space.categorical, 0, np.bincount(owners, gradient))

        points = history.x[rows[valued]], values[valued], scores[valued].real == 0
        note = {view.name: parameters.reshape(1, -1)}
        return Fit(processes, penalties, features, *points, best, note, slope_of)

    def _process(
        self, view: _View, z: Floats, values: Floats, estimated: Mask, parameters: Floats
    ) -> Process:
        """Improves ``parameters`` in place."""
        linear_up_to = view.linear_up_to
        if self._noisy or self._objectives > 1:
            linear_up_to = _NOISY_LINEAR if self._noisy else _FRONT_LINEAR
        y, doubt = warped(values, linear_up_to), np.where(estimated, _DOUBT, 0.0)
        for _ in range(1 if view.name in self.parameters else _FIRST_STEPS):
            process = Process(z, y, parameters.copy(), self._features.owners, doubt)
            process.doubt_freaks()
            if self._learns:
                parameters[:] = process.improved_parameters(view.prior)
        return process


def distance_to_earlier(z: Floats, groups: Floats | None = None) -> Floats:
    """From each row to the nearest before it, within its group. Infinite for a first one."""
    squares = np.einsum("ij,ij->i", z, z)
    counts = np.tri(len(z), k=-1, dtype=bool)
    if groups is not None:
        counts &= groups[:, None] == groups
    gaps = (squares - 2 * z @ z.T).min(axis=1, where=counts, initial=np.inf) + squares
    return np.sqrt(np.abs(gaps))
