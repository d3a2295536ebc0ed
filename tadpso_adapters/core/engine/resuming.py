"""Checks that a run which goes on is still the same run."""

from typing import Any

import numpy as np

from tadpso_adapters.core.basics.checks import warn_caller
from tadpso_adapters.core.engine import presets
from tadpso_adapters.core.engine.engine import Engine
from tadpso_adapters.core.space.positions import Space

_STARTS = ("sigma", "earlier")
_ADVICE = "To search anew from its best, give earlier=[result], or init=result.swarm.particles"


def check_unchanged(engine: Engine, bounds: Any, given: dict[str, Any]) -> None:
    """``given`` has the swarm's keywords that the user gave again. A seed may differ."""
    if bounds is not None and not _is_same_box(engine.space, Space.of(bounds)):
        raise ValueError(f"resume: the bounds are not those of that run. {_ADVICE}")
    options, settings = engine.options, engine.run.settings
    for name, value in given.items():
        if name in _STARTS:
            warn_caller(
                f"resume goes on from where that run ended, and does not read {name}", UserWarning
            )
            continue
        if name == "seed":
            continue
        if name == "algorithm":  # a variant that was loaded, or made again, is another object
            before = options.algorithm
            is_same = repr(before) == repr(presets.read_algorithm(value))
        elif name in options._fields:
            before = getattr(options, name)
            is_same = before == value
        elif name in presets.setting_names(options.algorithm, options.preset):
            before = getattr(settings, name)
            is_same = settings.has(name, value)
        else:
            raise TypeError(f"resume: {options.algorithm} has no setting {name!r}")
        if not is_same:
            raise ValueError(f"resume: that run has {name}={before!r}, not {value!r}. {_ADVICE}")


def _is_same_box(old: Space, new: Space) -> bool:
    """A side that is open in both is the same, wherever each began."""
    if (len(old.table), old.dimension) != (len(new.table), new.dimension):
        return False
    is_same = (old.low == new.low) & (old.high == new.high) & (old.levels == new.levels)
    return bool(np.all(is_same | (old.unbounded & (new.unbounded | (new.width > old.width)))))
