"""Reads the arguments of a reshape."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.core.engine.arguments import (
    searched_space,
    with_earlier,
)
from tadpso_adapters.core.engine.engine import Engine
from tadpso_adapters.core.engine.reshaping import moved, reshaped
from tadpso_adapters.core.space.coordinates import read_bounds


def into_bounds(engine: Engine, bounds: Any, sources: Sequence[int | None], earlier: Any) -> Engine:
    options = engine.options
    space = searched_space(read_bounds(bounds), options._replace(x0=None))
    old = [-1 if s is None else whole_number("sources", s, 0) for s in sources]
    if len(old) != len(space.table) or max(old) >= len(engine.space.table):
        raise ValueError(f"sources must have an old index or None for each bound: {sources}")
    if earlier is None:
        kept = [(moved(x, np.array(old)), *rest) for x, *rest in options.earlier]
    options = with_earlier(options, kept if earlier is None else earlier, space)
    return reshaped(engine, space, np.array(old), options)
