"""Learns which coordinates go unused when a discrete one takes certain values."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.space.positions import Space

_MOST_LEVELS = 64
_MOST_PARENTS = 64
_SMALL = 2**14  # parents times coordinates, up to which it learns before any is seen unused


class Conditions(Stateful):
    """A coordinate's parent is a discrete one whose value has always decided if it is used."""

    saved = "_seen witnesses witnesses_failed"

    def __init__(self, space: Space) -> None:
        self._space = space
        candidates = np.flatnonzero(space.levels <= _MOST_LEVELS)
        self._parents = candidates[np.argsort(~space.categorical[candidates], kind="stable")]
        self._parents = self._parents[:_MOST_PARENTS]
        self._first_level = space.level(space.snap(space.low))[self._parents]
        # Indexed by [used, unused or weakly unused; parent; the parent's level; coordinate].
        self._seen: Mask | None = None
        self._rules: tuple[Ints, Ints, Mask] | None = None  # children, parents, levels that are off
        # The points that taught it something, from which it can learn again in another space.
        self.witnesses: list[Floats] = []
        self.witnesses_failed: list[bool] = []

    def learn(self, x: Floats, unused: Mask, failed: Mask) -> None:
        """A failure may have been cut short, so what it left unused is only weak evidence."""
        is_large = len(self._parents) * self._space.dimension > _SMALL
        if not len(self._parents) or (is_large and self._seen is None and not unused.any()):
            return
        if self._seen is None:
            shape = 3, len(self._parents), _MOST_LEVELS + 1, self._space.dimension
            self._seen = np.zeros(shape, dtype=bool)
        parents = np.arange(len(self._parents))
        for point, levels, row, weak in zip(
            x, self._levels(x, unused), unused, failed, strict=True
        ):
            facts = np.stack([~row, row & ~weak, row & weak])
            news = facts[:, None] & ~self._seen[:, parents, levels]
            if news.any():
                self._seen[:, parents, levels] |= news
                self._rules = None
                self.witnesses.append(np.where(row, np.nan, point))
                self.witnesses_failed.append(bool(weak))

    def blank(self, x: Floats) -> Floats:
        """``x`` with NaN in the coordinates that it is expected not to use."""
        children, parents, switches_off = self._current_rules()
        if not len(children):
            return x
        unused = np.isnan(x)
        levels, rules = self._levels(x, unused), np.arange(len(children)) * (_MOST_LEVELS + 1)
        while True:  # one pass for each level of nesting
            unused[:, children] |= switches_off.take(rules + levels[:, parents])
            nested = np.where(unused[:, self._parents], _MOST_LEVELS, levels)
            if (nested == levels)[:, parents].all():
                return np.where(unused, np.nan, x)
            levels = nested

    @property
    def switches(self) -> Ints:
        """The coordinates that decide whether others are used."""
        return self._parents[sorted(set(self._current_rules()[1].tolist()))]

    def branches(self, x: Floats) -> Floats:
        """A number for each row, which those on the same branch share."""
        switches = self.switches
        if not len(switches):
            return np.zeros(len(x))
        taken = np.nan_to_num(self.blank(x)[:, switches], nan=-1)
        return (taken * np.sqrt(np.arange(len(switches)) + np.e)).sum(axis=1)

    def _current_rules(self) -> tuple[Ints, Ints, Mask]:
        self._rules = self._rules or self._find_rules()
        return self._rules

    def _levels(self, x: Floats, unused: Mask) -> Ints:
        if self._space.categorical[self._parents].all():
            levels = x[:, self._parents]
        else:
            levels = self._space.level(x)[:, self._parents] - self._first_level
        return np.where(unused[:, self._parents], _MOST_LEVELS, levels).astype(np.int64)

    def _find_rules(self) -> tuple[Ints, Ints, Mask]:
        if self._seen is None:
            return np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros((0, 0), dtype=bool)
        on, off, weakly_off = self._seen
        off = off | (weakly_off & ~on)
        # A parent that was itself only ever unused explains nothing.
        decides = ~(off & on).any(axis=1) & off[:, :-1].any(axis=1) & on.any(axis=(0, 1))
        decides[np.arange(len(self._parents)), self._parents] = False
        children = np.flatnonzero(decides.any(axis=0))
        # A choice is a likelier parent than a number, and so is one with fewer values.
        doubt = (off | on).sum(axis=1) + 2 * ~self._space.categorical[self._parents, None]
        parents = np.where(decides, doubt, np.inf).argmin(axis=0)[children]
        return children, parents, off[parents, :, children]
