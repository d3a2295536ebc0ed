"""Rules that say which coordinates a point leaves unused, as tables that are quick to apply."""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.space.positions import Space

# A parent whose known levels lie farther apart is searched, not indexed. The results are the same.
_SPARSE = 64


class Rule(NamedTuple):
    """What one parent decides. ``off`` has a row for each level, and a column for each child."""

    parent: int
    children: Ints
    levels: Floats  # those seen, in order
    off: Mask
    off_without: Mask  # when the parent is itself unused


def are_ordered(off: Mask) -> Mask:
    """For each child, whether it is on, or off, within one stretch of a number's levels."""
    return np.count_nonzero(off[1:] != off[:-1], axis=0) <= 2


class Rules:
    """Each parent's value falls in a slot, and slot 0 stands for a parent that is unused."""

    def __init__(self, space: Space, rules: list[Rule]) -> None:
        none = np.zeros(0, dtype=np.int64)
        self.children = np.concatenate([none, *(rule.children for rule in rules)])
        self.switches = self.switched = self.bounded = none
        if not rules:
            return
        self._parents = np.array([rule.parent for rule in rules])
        is_choice = space.categorical[self._parents]
        self._numbers = None if is_choice.all() else _part(space, self._parents)
        self._sparse: dict[int, Floats] = {}
        self._below, self._last = np.zeros((2, len(rules), 1))
        tables = [self._table(index, rule, is_choice[index]) for index, rule in enumerate(rules)]
        self._owners = np.repeat(np.arange(len(rules)), [len(rule.children) for rule in rules])
        sizes = np.array([len(table) for table in tables])
        self._starts = (np.cumsum(sizes[self._owners]) - sizes[self._owners])[:, None]
        self._on = ~np.concatenate([table.T.ravel() for table in tables])
        self._factors = np.where(self._on, np.float32(1), np.float32(np.nan))

        self._inner = np.flatnonzero(np.isin(self.children, self._parents))
        index_of = np.zeros(space.dimension, dtype=np.int64)
        index_of[self._parents] = np.arange(len(rules))
        self._inner_parents = index_of[self.children[self._inner]]

        # A number with many values fits any few points, so one step must have made a difference.
        is_switch = is_choice | np.array([_one_step_decides(rule) for rule in rules])
        self.switches = self._parents[is_switch]
        self.switched = self.children[is_switch[self._owners]]
        # The children that a number turns on or off at a threshold.
        is_ordered = np.concatenate([are_ordered(rule.off) for rule in rules])
        self.bounded = self.children[is_ordered & ~is_choice[self._owners]]

        draw = np.random.default_rng(0).integers  # whole numbers add up exactly, in any order
        codes = [
            draw(2**36, size=len(table)) if choice else table @ draw(2**36, size=table.shape[1])
            for table, choice in zip(tables, is_choice, strict=True)
        ]
        self._codes = np.concatenate(codes) * np.repeat(is_switch, sizes).astype(float)
        self._code_starts = (np.cumsum(sizes) - sizes)[:, None]

    def blank(self, x: Floats) -> Floats:
        if not len(self.children):
            return x
        cells = self._slots(x).take(self._owners, axis=0)
        cells += self._starts
        blanked = x.copy()
        blanked.T[self.children] *= self._factors.take(cells)
        return blanked

    def branches(self, x: Floats) -> Floats:
        if not len(self.switches):
            return np.zeros(len(x))
        return np.asarray(self._codes.take(self._slots(x) + self._code_starts).sum(axis=0))

    def _table(self, index: int, rule: Rule, is_choice: bool) -> Mask:
        """Which children are off in each slot. At a level not seen, they are taken to be on."""
        levels, off = rule.levels, rule.off
        table = np.zeros((2 * len(levels) + 1, off.shape[1]), dtype=bool)
        table[1::2] = off
        if not is_choice:  # unless a threshold has them off on both sides
            table[2:-1:2] = off[1:] & off[:-1] & are_ordered(off)
        if levels[-1] - levels[0] > _SPARSE * len(levels) or np.abs(levels).max() > 2**52:
            self._sparse[index] = levels
        else:
            table = table[_place(levels, np.arange(levels[0] - 1, levels[-1] + 2))]
            self._below[index] = levels[0] - 2
        self._last[index] = len(table)
        return np.vstack([rule.off_without, table])

    def _slots(self, x: Floats) -> Ints:
        """A row for each parent, and a column for each point."""
        levels = x.T[self._parents]
        if self._numbers is not None:
            levels = self._numbers.level(levels.T).T
        found = levels - self._below
        for index, known in self._sparse.items():
            row = levels[index]
            found[index] = np.where(np.isnan(row), np.nan, 1 + _place(known, row))
        np.minimum(np.maximum(found, 1, out=found), self._last, out=found)
        slots = np.fmax(found, 0, out=found).astype(np.int64)
        inner, parents = self._inner, self._inner_parents
        while len(inner):  # one pass for each level of nesting
            before = slots[parents]
            after = before * self._on.take(slots[self._owners[inner]] + self._starts[inner])
            if (after == before).all():
                break
            slots[parents] = after
        return slots


def _place(known: Floats, levels: Floats) -> Ints:
    """Odd at a known level, and even in the gaps around them."""
    return known.searchsorted(levels, "left") + known.searchsorted(levels, "right")


def _one_step_decides(rule: Rule) -> bool:
    differ = (rule.off[1:] != rule.off[:-1]).any(axis=1)
    return bool((differ & (np.diff(rule.levels) == 1)).any())


def _part(space: Space, coordinates: Ints) -> Space:
    return Space(space.free_part(space.table)[coordinates])
