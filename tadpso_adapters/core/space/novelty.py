"""Keeps the default preset from spending an evaluation on a point that it has tried."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask, Rng
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.narrowings import Narrowings, row_keys
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.space.reach import Reach

_TRIES = 32


def mutate(space: Space, rng: Rng, x: Floats, where: Mask) -> Floats:
    """Moves ordered steps to a neighbouring value, and draws other coordinates anew."""
    changed = space.uniform(rng, len(x))
    if space.has_steps:
        neighbours = space.at_level(space.level(x) + 2 * rng.integers(2, size=x.shape) - 1)
        changed = np.where(space.stepped & ~space.categorical, neighbours, changed)
    return np.where(where, changed, x)


class Novelty(Stateful):
    """Remembers every point of a discrete space, and the recent points of any other."""

    saved = "_recent _older narrowings"

    def __init__(self, space: Space, conditions: Conditions) -> None:
        self._space, self._conditions = space, conditions
        self._capacity = math.inf if space.is_discrete else min(2000, 200_000 // space.dimension)
        self._recent: set[bytes] = set()
        self._older: set[bytes] = set()
        self.narrowings = Narrowings(space.dimension)

    def remember(self, x: Floats) -> None:
        self._keep(row_keys(x))

    def _keep(self, keys: Iterable[bytes]) -> None:
        self._recent.update(keys)
        if len(self._recent) > self._capacity:
            self._older, self._recent = self._recent, set()

    def are_new(self, x: Floats) -> Mask:
        return np.array(self._look_up(x)[1])

    def tried(self) -> Floats:
        keys = b"".join(sorted(self._recent | self._older))
        return np.frombuffer(keys).reshape(-1, self._space.dimension)

    def make_new(self, rng: Rng, x: Floats, reach: Reach) -> None:
        """Replaces, in place, each repeat by a nearby point that is new, and remembers them all."""
        taken = set(keys := row_keys(self._conditions.blank(x)))
        is_unseen = self._recent.isdisjoint(taken) and self._older.isdisjoint(taken)
        if not is_unseen or len(taken) < len(keys) or self.narrowings:
            taken = self._replace_repeats(rng, x, reach)
        self._keep(taken)

    def _replace_repeats(self, rng: Rng, x: Floats, reach: Reach) -> set[bytes]:
        taken: set[bytes] = set()
        for row, (key, is_new) in enumerate(zip(*self._look_up(x), strict=True)):
            if key in taken or not is_new:
                x[row], key = self._replacement(rng, x[row], taken, reach) or (x[row], key)
            taken.add(key)
        return taken

    def _look_up(self, x: Floats) -> tuple[list[bytes], list[bool]]:
        """Each row's key, and whether it is untried."""
        x = self._conditions.blank(x)
        keys = row_keys(x)
        are_new = [key not in self._recent and key not in self._older for key in keys]
        if self.narrowings:
            are_new = (are_new & ~self.narrowings.cover(x)).tolist()
        return keys, are_new

    def _replacement(
        self, rng: Rng, x: Floats, taken: set[bytes], reach: Reach
    ) -> tuple[Floats, bytes] | None:
        for options in map(reach.pin, self._ever_farther(rng, x)):
            for option, key, is_new in zip(options, *self._look_up(options), strict=True):
                if is_new and key not in taken and reach.allows(option):
                    return option, key
        return None

    def _ever_farther(self, rng: Rng, x: Floats) -> Iterator[Floats]:
        space = self._space
        size = math.prod(space.levels.tolist())
        if len(self._recent) >= size:
            return
        options = np.tile(x, (_TRIES if space.has_steps else 1, 1))
        for _ in range(4):
            one_each = np.arange(space.dimension) == rng.integers(len(x), size=(len(options), 1))
            options = mutate(space, rng, options, one_each)
            yield options
        yield space.uniform(rng, 8 * _TRIES)
        for doubling in range(40 if space.has_unbounded else 0):
            steps = rng.standard_normal((_TRIES, len(x))) * space.width * 2.0**doubling / 4
            yield space.snap(space.clip(x + steps * space.unbounded))
        if size <= 4 * len(self._recent) + 20_000:  # nearly used up, so list what is left
            levels = np.indices(space.levels.astype(int).tolist()).reshape(space.dimension, -1).T
            yield space.at_level(rng.permutation(levels) + space.level(space.snap(space.low)))
