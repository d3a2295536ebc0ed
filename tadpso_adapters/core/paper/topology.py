"""Whose personal bests each particle can follow."""

import math
from typing import Annotated, Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Ints, Mask, Rng
from tadpso_adapters.core.basics.checks import numbers
from tadpso_adapters.core.paper.particles import Particles

_NAMES = ("global", "ring", "von_neumann", "random")
_INFORMANTS = 3  # of a particle in the random topology, as in Clerc's Standard PSO


def read_topology(name: str, value: Any) -> str | Mask:
    kinds = f"{name} must be {', '.join(map(repr, _NAMES))} or a square boolean matrix"
    if isinstance(value, str):
        if value not in _NAMES:
            raise ValueError(f"{kinds}, not {value!r:.80}")
        return str(value)
    try:
        matrix = numbers(name, value)
    except TypeError:
        raise TypeError(f"{kinds}, not {value!r:.80}") from None
    if matrix.ndim != 2 or not 2 <= len(matrix) == matrix.shape[1]:
        raise ValueError(f"{kinds} for two or more particles, not of shape {matrix.shape}")
    if len(odd := matrix[(matrix != 0) & (matrix != 1)]):
        raise ValueError(f"{kinds}, and this one holds {odd[0]}")
    return matrix == 1


Topology = Annotated[str | Mask, read_topology]


class Neighbourhoods:
    """Each includes the particle itself, which wins a tie."""

    def __init__(self, topology: str | Mask, particles: Particles) -> None:
        self._particles = particles
        self.is_global = isinstance(topology, str) and topology == "global"
        self._is_random = isinstance(topology, str) and topology == "random"
        size = particles.size
        if isinstance(topology, str):
            # Von Neumann's grid is wound as a helix, on which any number of particles fits.
            columns = round(math.sqrt(size))
            offsets = [0, -1, 1, -columns, columns] if topology == "von_neumann" else [0, -1, 1]
            self._table = (particles.rows[:, None] + np.array(offsets)) % size
        else:
            self._table = _listed(topology)

    def bests(self, rng: Rng, rows: Ints) -> Ints:
        """For each of ``rows``, the neighbour with the best personal best."""
        particles = self._particles
        if self.is_global:
            return particles.rows[particles.leader : particles.leader + 1].repeat(len(rows))
        if self._is_random:  # anew for each move, so there is no graph to store
            others = rng.integers(1, particles.size, (len(rows), _INFORMANTS))
            neighbours = np.column_stack([rows, (rows[:, None] + others) % particles.size])
        else:
            neighbours = self._table.take(rows, 0)
        return neighbours[particles.rows[: len(rows)], particles.best_scores[neighbours].argmin(1)]


def _listed(matrix: Mask) -> Ints:
    """For each particle: itself, the columns that are true in its row, and itself as padding."""
    table = np.tile(np.arange(len(matrix))[:, None], 1 + int(matrix.sum(axis=1).max()))
    for row, follows in zip(table, matrix, strict=True):
        row[1 : 1 + follows.sum()] = np.flatnonzero(follows)
    return table
