"""A part of the space, by one coordinate's value."""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask

_RELATIONS = {
    "=": np.equal,
    "<": np.less,
    ">": np.greater,
    "<=": np.less_equal,
    ">=": np.greater_equal,
}


class Condition(NamedTuple):
    coordinate: int
    relation: str
    value: float

    def holds(self, points: Floats) -> Mask:
        return np.asarray(_RELATIONS[self.relation](points[:, self.coordinate], self.value))
