"""Choices that are numbers, such as 16, 32 and 64: their order, and how far apart they are."""

from collections.abc import Sequence

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.space.coordinates import Categorical, Coordinate

_FEWEST = 3  # choices; two are the same with and without an order
_MOST = 1000  # bounds the size of a space's table


def table_of_values(coordinates: Sequence[Coordinate], rows: int) -> Floats:
    """A row for each coordinate with the values of its choices, filled up with NaN."""
    listed = {
        row: coordinate.values
        for row, coordinate in enumerate(coordinates)
        if isinstance(coordinate, Categorical)
        and coordinate.values
        and _FEWEST <= coordinate.count <= _MOST
    }
    table = np.full((rows, max(map(len, listed.values()), default=0)), np.nan)
    for row, values in listed.items():
        table[row, : len(values)] = values
    return table


def spacing(values: Floats) -> Floats:
    """Places from 0 to 1 for sorted values, on the scale on which they are most evenly spread."""
    values = values / np.abs(values).max()
    scales = [values]
    if values[0] >= 0:  # a zero lies one step below the smallest of the others
        zero = values[1] ** 2 / values[2]
        scales.append(np.log(np.maximum(values, 1e-300 if values[0] else max(zero, 1e-300))))
    places = [(scale - scale[0]) / (scale[-1] - scale[0]) for scale in scales]
    return min(places, key=lambda place: np.diff(place).std())


class NumericChoices:
    """Each method maps rows, and leaves NaN and all other coordinates as they are."""

    def __init__(self, table: Floats) -> None:
        self.mask = ~np.isnan(table).all(axis=1)
        self._columns = np.flatnonzero(self.mask)
        table = table[self._columns]
        self._indices = np.argsort(table, axis=1).astype(float)  # NaN comes last
        self._ranks = np.argsort(self._indices, axis=1).astype(float)
        self._values = np.sort(table, axis=1)
        self._places = self._values.copy()
        for row in self._places:
            count = np.count_nonzero(~np.isnan(row))
            row[:count] = spacing(row[:count]) * (count - 1)
            row[count:] = count - 1  # half a step beyond the last may round up

    def ranks(self, indices: Floats) -> Floats:
        return self._looked_up(self._ranks, indices)

    def indices(self, ranks: Floats) -> Floats:
        return self._looked_up(self._indices, ranks)

    def values(self, ranks: Floats) -> Floats:
        return self._looked_up(self._values, ranks)

    def spaced(self, ranks: Floats) -> Floats:
        """Within the same range, but with gaps that follow those between the values."""
        return self._looked_up(self._places, ranks)

    def _looked_up(self, table: Floats, x: Floats) -> Floats:
        if not len(self._columns):
            return x
        keys = x[..., self._columns]
        cells = np.fmin(np.fmax(np.rint(keys), 0), table.shape[1] - 1).astype(np.int64)
        found = x.copy()
        found[..., self._columns] = table[np.arange(len(table)), cells] + 0 * keys  # keeps NaN
        return found
