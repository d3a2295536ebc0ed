"""Says which points count as tried, and which coordinates a point uses."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.engine.engine import Engine


def avoid(engine: Engine, x: ArrayLike) -> bool:
    untried = is_untried(engine, x)
    engine.run.novelty.remember(engine.space.encode(x, 1))
    return untried


def is_untried(engine: Engine, x: ArrayLike) -> bool:
    return bool(engine.run.novelty.are_new(engine.space.encode(x, 1))[0])


def expect_branches(engine: Engine, points: ArrayLike, running: bool) -> None:
    space, run = engine.space, engine.run
    x = space.encode(points)
    if running:
        run.novelty.remember(x)
    # As with a failure, what a running one leaves unused is overruled by any that uses it.
    filled = np.where(np.isnan(x), space.snap(space.centre), x)
    is_weak = np.full(len(x), running)
    run.conditions.learn(filled, np.isnan(x), is_weak)


def used(engine: Engine, x: ArrayLike) -> Floats:
    return engine.space.decode(engine.run.conditions.blank(engine.space.encode(x, 1)))[0]


def switched(engine: Engine) -> list[int]:
    free = engine.space.free_part(np.arange(len(engine.space.table), dtype=float))
    return free[engine.run.conditions.switched].astype(int).tolist()


def expect_ranges(engine: Engine, varying: Sequence[bool]) -> None:
    flags = engine.space.free_part(np.array(varying, dtype=float))
    engine.run.novelty.narrowings.restart(flags > 0)


def note_ranges(engine: Engine, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
    engine.run.novelty.narrowings.note(*engine.space.encode([x, low, high], 3))
