"""Tried points whose ranges were narrower than the space, since they depend on other values."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.basics.state import Stateful

_MOST_CONTEXTS, _MOST_POINTS = 4000, 64  # the oldest are forgotten


class Narrowings(Stateful):
    """A point that leaves such a range, and is otherwise the same, may end up as the tried one."""

    saved = "_varying _contexts"

    def __init__(self, dimension: int) -> None:
        self._varying = np.zeros(dimension, dtype=bool)
        # By the other coordinates' values: [value, low or high; point; varying coordinate].
        self._contexts: dict[bytes, Floats] = {}

    def __bool__(self) -> bool:
        return bool(self._contexts)

    def restart(self, varying: Mask) -> None:
        self._varying, self._contexts = varying, {}

    def note(self, x: Floats, low: Floats, high: Floats) -> None:
        """One position, and the ranges that it had."""
        if np.isnan(x[self._varying]).all():
            return
        new = np.array([x, low, high])[:, None, self._varying]
        [key] = self._keys(x[None])
        old = self._contexts.pop(key, new[:, :0])
        # A range that differs while all else is the same does not depend on the point.
        differs = ~_same(old[0], new[0])
        is_alone = differs.sum(axis=1, keepdims=True) == differs
        for end, widest in (1, np.fmin), (2, np.fmax):
            ends = np.where(is_alone, widest(old[end], new[end]), np.nan)
            old[end] = widest(old[end], ends)
            new[end] = widest.reduce(np.vstack([new[end], ends]))
        self._contexts[key] = np.concatenate([old, new], axis=1)[:, -_MOST_POINTS:]
        if len(self._contexts) > _MOST_CONTEXTS:
            del self._contexts[next(iter(self._contexts))]

    def cover(self, x: Floats) -> Mask:
        covered = np.zeros(len(x), dtype=bool)
        groups = dict[bytes, list[int]]()
        for row, key in enumerate(self._keys(x)):
            if key in self._contexts:
                groups.setdefault(key, []).append(row)
        for key, rows in groups.items():
            (values, low, high), own = self._contexts[key], x[rows][:, None, self._varying]
            covered[rows] = (_same(own, values) | (own < low) | (own > high)).all(2).any(1)
        return covered

    def _keys(self, x: Floats) -> list[bytes]:
        return row_keys(np.where(self._varying, 0.0, x))


def _same(a: Floats, b: Floats) -> Mask:
    return np.asarray((a == b) | (np.isnan(a) & np.isnan(b)))


def row_keys(x: Floats) -> list[bytes]:
    rows = np.ascontiguousarray(x + 0.0)  # adding zero turns -0.0 into 0.0
    if np.count_nonzero(unused := np.isnan(rows)):
        rows[unused] = np.nan  # NaN too has several forms
    if len(rows) == 1:
        return [rows.tobytes()]
    return rows.view(f"V{rows.shape[1] * 8}").ravel().tolist()
