"""Learns which coordinates go unused when a discrete one takes certain values."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.basics.state import State, Stateful
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.space.rules import Rule, Rules

# So many of a number's levels are kept as they come, and then those that correct a rule.
_SAMPLED_LEVELS = 64
_UNUSED = np.inf  # the level of a parent that is itself unused

Keys = NDArray[np.complex128]
Bits = NDArray[np.uint8]


class Conditions(Stateful):
    """A coordinate's parent is a discrete one whose value has always decided if it is used."""

    saved = "_keys _facts witnesses witnesses_failed"

    def __init__(self, space: Space) -> None:
        self._space = space
        self._parents = possible_parents(space)
        self._is_number = ~space.categorical[self._parents]
        # Each level that was seen, in order, as a parent's index + the level * 1j.
        self._keys: Keys = np.zeros(0, dtype=complex)
        # By [key; used, unused or weakly unused; coordinate, as a bit]. None while all were used.
        self._facts: Bits | None = None
        self._room: Floats | None = None
        self._rules: Rules | None = None
        # The points that taught it something, from which it can learn again in another space.
        self.witnesses: list[Floats] = []
        self.witnesses_failed: list[bool] = []

    def learn(self, x: Floats, unused: Mask, failed: Mask, keep_all: bool = False) -> None:
        """A failure may have been cut short, so what it left unused is only weak evidence.

        ``keep_all`` is for the witnesses of another space, whose levels have been sifted.
        """
        if not len(self._parents):
            return
        if self._facts is None and unused.any():
            self._facts = np.zeros((len(self._keys), 3, (x.shape[1] + 7) // 8), dtype=np.uint8)
            self._facts[:, 0] = np.packbits(np.ones(x.shape[1], dtype=bool))
        if self._facts is None and not (keep_all or self._levels_wanted().any()):
            return
        levels = np.where(unused, _UNUSED, self._space.level(x))[:, self._parents]
        keys = as_keys(np.arange(len(self._parents)), levels)
        rows, is_known = self._find(keys)
        if self._facts is None:
            facts = None
            is_news = (~is_known & (keep_all | self._levels_wanted())).any(axis=1)
        else:
            weak = unused & failed[:, None]
            facts = np.packbits(np.stack([~unused, unused & ~weak, weak], axis=1), axis=2)
            is_news = np.ones(len(x), dtype=bool)
            if keep_all:  # at once, since each insertion copies the table
                self._insert(np.unique(keys[~is_known]))
                rows, is_known = self._find(keys)
        count = len(self._keys)
        for index in np.flatnonzero(is_news).tolist():
            at = rows[index]
            known = is_known[index]
            is_witness = False
            if len(self._keys) > count:
                at, known = self._find(keys[index])
            if not known.all():
                wanted = ~known & (keep_all | self._levels_wanted() | (levels[index] == _UNUSED))
                if (~known & ~wanted).any() and self._corrects(x[index], unused[index]):
                    wanted = ~known
                if is_witness := wanted.any():
                    self._insert(keys[index, wanted])
                    at, known = self._find(keys[index])
                at = at[known]
            if self._facts is not None and facts is not None:
                before = self._facts[at]
                if (facts[index] & ~before).any():
                    self._facts[at], self._rules, is_witness = before | facts[index], None, True
            if is_witness:
                self.witnesses.append(np.where(unused[index], np.nan, x[index]))
                self.witnesses_failed.append(bool(failed[index]))

    def blank(self, x: Floats) -> Floats:
        """``x`` with NaN in the coordinates that it is expected not to use."""
        return self._current_rules().blank(x)

    @property
    def switches(self) -> Ints:
        """The coordinates that decide whether others are used."""
        return self._current_rules().switches

    @property
    def switched(self) -> Ints:
        """The coordinates that those turn on and off."""
        return self._current_rules().switched

    def branches(self, x: Floats) -> Floats:
        """A number for each row, which those on the same branch share."""
        return self._current_rules().branches(x)

    def load(self, state: State) -> None:
        super().load(state)
        self._room = self._rules = None

    def _find(self, keys: Keys) -> tuple[Ints, Mask]:
        rows = self._keys.searchsorted(keys)
        if not len(self._keys):
            return rows, np.zeros(keys.shape, dtype=bool)
        return rows, self._keys.take(rows, mode="clip") == keys

    def _insert(self, keys: Keys) -> None:
        at = self._keys.searchsorted(keys)
        self._keys, self._room = np.insert(self._keys, at, keys), None
        if self._facts is not None:
            self._facts = np.insert(self._facts, at, 0, axis=0)

    def _levels_wanted(self) -> Mask:
        """The parents of which a new level is kept, whatever it shows."""
        if self._room is None:
            levels = self._space.levels[self._parents]
            most = np.where(self._is_number, np.minimum(levels, _SAMPLED_LEVELS), levels)
            owners = self._keys.real[self._keys.imag != _UNUSED].astype(np.int64)
            self._room = most - np.bincount(owners, minlength=len(most))
        return self._room > 0

    def _corrects(self, point: Floats, unused: Mask) -> bool:
        """Whether it moves a threshold, or is the first to use a coordinate or to leave it out."""
        if self._facts is None:
            return False
        on, off, weakly_off = self._unpacked(np.bitwise_or.reduce(self._facts))
        if np.where(unused, ~(off | weakly_off), ~on).any():
            return True
        rules = self._current_rules()
        return bool((np.isnan(rules.blank(point[None])[0]) != unused)[rules.bounded].any())

    def _current_rules(self) -> Rules:
        self._rules = self._rules or Rules(self._space, self._find_rules())
        return self._rules

    def _find_rules(self) -> list[Rule]:
        if self._facts is None or not len(self._keys):
            return []
        on = self._facts[:, 0]
        off = self._facts[:, 1] | (self._facts[:, 2] & ~on)
        owners, starts, counts = np.unique(self._keys.real, return_index=True, return_counts=True)
        parents = self._parents[owners.astype(np.int64)]
        is_unused = self._keys.imag == _UNUSED
        is_mixed = np.bitwise_or.reduceat(off & on, starts)
        # A parent that was itself only ever unused explains nothing.
        is_ever_off = np.bitwise_or.reduceat(off * ~is_unused[:, None], starts)
        decides = self._unpacked(~is_mixed & is_ever_off & np.bitwise_or.reduce(on))
        decides[np.arange(len(parents)), parents] = False
        # A choice is a likelier parent than a number, and so is one with fewer values.
        is_number = ~self._space.categorical[parents]
        seen = np.where(
            is_number & (counts >= _SAMPLED_LEVELS), self._space.levels[parents], counts
        )
        order = np.argsort(seen + 2 * is_number, kind="stable")
        children = np.flatnonzero(decides.any(axis=0))
        chosen = order[decides[order].argmax(axis=0)[children]]
        rules = []
        for index in np.unique(chosen).tolist():
            rows = starts[index] + np.arange(counts[index])
            own = children[chosen == index]
            table, without = self._unpacked(off[rows])[:, own], is_unused[rows]
            levels = self._keys.imag[rows[~without]]
            rules.append(Rule(parents[index], own, levels, table[~without], table[without].any(0)))
        return rules

    def _unpacked(self, bits: Bits) -> Mask:
        return np.unpackbits(bits, axis=-1, count=self._space.dimension).view(bool)


def possible_parents(space: Space) -> Ints:
    """The choices, and then the other discrete coordinates."""
    stepped = np.flatnonzero(space.stepped)
    return stepped[np.argsort(~space.categorical[stepped], kind="stable")]


def as_keys(parents: Any, levels: Floats) -> Keys:
    keys = np.empty(levels.shape, dtype=complex)
    keys.real, keys.imag = parents, levels
    return keys
