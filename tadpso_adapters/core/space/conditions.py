"""Learns which coordinates go unused when a discrete one takes certain values."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.space.positions import Space

_MOST_LEVELS = 64
_MOST_PARENTS = 64


class Conditions(Stateful):
    """A coordinate's parent is a discrete one whose value has always decided if it is used."""

    saved = "_seen _rules"

    def __init__(self, space: Space) -> None:
        self._space = space
        candidates = np.flatnonzero(space.levels <= _MOST_LEVELS)
        self._parents = candidates[np.argsort(~space.categorical[candidates], kind="stable")]
        self._parents = self._parents[:_MOST_PARENTS]
        self._first_level = space.level(space.snap(space.low))[self._parents]
        # Indexed by [used, unused or weakly unused; parent; the parent's level; coordinate].
        self._seen: Mask | None = None
        self._rules: list[tuple[int, int, Mask]] | None = []

    def learn(self, x: Floats, unused: Mask, failed: Mask) -> None:
        """A failure may have been cut short, so what it left unused is only weak evidence."""
        if not len(self._parents) or (self._seen is None and not unused.any()):
            return
        if self._seen is None:
            shape = 3, len(self._parents), _MOST_LEVELS + 1, self._space.dimension
            self._seen = np.zeros(shape, dtype=bool)
        parents = np.arange(len(self._parents))
        for levels, row, weak in zip(self._levels(x, unused), unused, failed, strict=True):
            facts = np.stack([~row, row & ~weak, row & weak])
            news = facts[:, None] & ~self._seen[:, parents, levels]
            if news.any():
                self._seen[:, parents, levels] |= news
                self._rules = None

    def blank(self, x: Floats) -> Floats:
        """``x`` with NaN in the coordinates that it is expected not to use."""
        if self._rules is None:
            self._rules = self._find_rules()
        if not self._rules:
            return x
        unused = np.isnan(x)
        while True:  # one pass for each level of nesting
            levels, before = self._levels(x, unused), unused.sum()
            for child, parent, switches_off in self._rules:
                unused[:, child] |= switches_off[levels[:, parent]]
            if unused.sum() == before:
                return np.where(unused, np.nan, x)

    def _levels(self, x: Floats, unused: Mask) -> Ints:
        levels = self._space.level(x)[:, self._parents] - self._first_level
        return np.where(unused[:, self._parents], _MOST_LEVELS, levels).astype(np.int64)

    def _find_rules(self) -> list[tuple[int, int, Mask]]:
        assert self._seen is not None
        used, unused, weakly_unused = self._seen
        unused = unused | (weakly_unused & ~used)
        rules = []
        for child in np.flatnonzero(unused.any(axis=(0, 1))):
            off, on = unused[:, :, child], used[:, :, child]
            # A parent that was itself only ever unused explains nothing.
            decides = ~(off & on).any(axis=1) & off[:, :-1].any(axis=1) & (self._parents != child)
            if decides.any() and on.any():
                parent = int(np.where(decides, (off | on).sum(axis=1), np.inf).argmin())
                rules.append((int(child), parent, off[parent]))
        return rules
