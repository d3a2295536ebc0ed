"""Points that show a swarm which parameters belong to which option of a choice."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.space.coordinates import Coordinate
from tadpso_adapters.core.space.positions import Space

Condition = tuple[slice, int]  # the coordinates of a choice, and the value that one must have
Parts = Sequence[tuple[slice, Sequence[Condition]]]  # coordinates, and when they are used

_EACH = 8  # points for an option, so that no other coordinate explains its parameters by chance
_MOST_OPTIONS = 250  # the swarm learns the rest from results


def examples(coordinates: Sequence[Coordinate], parts: Parts) -> Floats:
    """Random points that take every option, with NaN in the ``parts`` whose conditions fail."""
    space = Space.of(coordinates)
    taken = list(islice(_ways_to_each_option(space, parts), _MOST_OPTIONS))
    x = space.decode(space.uniform(np.random.default_rng(0), _EACH * len(taken)))
    for rows, way in zip(np.split(x, len(taken)), taken, strict=True):
        for columns, value in way:
            rows[:, columns] = value
    for part, conditions in parts:
        for columns, value in conditions:
            x[~(x[:, columns] == value).any(axis=1), part] = np.nan
    return x


def _ways_to_each_option(space: Space, parts: Parts) -> Iterator[list[Condition]]:
    """For each option of each choice that has parameters, the conditions that lead to it."""
    switches = {columns.start for _, conditions in parts for columns, _ in conditions}
    for part, conditions in parts:
        if part.start in switches:
            for value in range(int(space.table[part.start, 1]) + 1):
                yield [*conditions, (part, value)]
