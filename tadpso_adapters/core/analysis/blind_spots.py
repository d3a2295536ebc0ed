"""Parts of the space in which every trial was pruned. A slow starter may be hiding there."""

from collections.abc import Iterator, Sequence

import numpy as np

from tadpso_adapters.core.analysis.condition import Condition
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.space.coordinates import Categorical, Range

_WIDE = 0.25  # of a range. The trials beside a narrower part speak for it


def find_blind_spots(
    bounds: Sequence[Range | Categorical], ended: Floats, stopped: Floats
) -> list[Condition]:
    """Takes the points of the trials that ran to their end, and those of the others."""
    return [
        spot
        for index, bound in enumerate(bounds)
        for spot in _candidates(index, bound, ended[:, index], stopped[:, index])
        if spot.holds(stopped).any()
    ]


def _candidates(
    index: int, bound: Range | Categorical, ended: Floats, stopped: Floats
) -> Iterator[Condition]:
    if not len(ended := ended[~np.isnan(ended)]):  # the choice of its branch is the blind spot
        return
    if isinstance(bound, Categorical):
        for choice in np.setdiff1d(stopped[~np.isnan(stopped)], ended).tolist():
            yield Condition(index, "=", choice)
        return
    places = np.array([bound.low, ended.min(), ended.max(), bound.high])
    below, _, above = gaps = np.diff(np.log(places) if bound.log else places)
    if below > _WIDE * gaps.sum():
        yield Condition(index, "<", float(ended.min()))
    if above > _WIDE * gaps.sum():
        yield Condition(index, ">", float(ended.max()))
