"""The one mutation of the default's searches."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.contract.strategy import Run


def mutated(run: Run, rng: Rng, x: Floats, step: Floats | float, share: Floats | float) -> Floats:
    """Moves a ``share`` of the coordinates by normal steps, whose size is a share of the range.

    A choice or an integer cannot move a little, so for them the size is the chance of a change.
    """
    space = run.space
    normal = rng.standard_normal(x.shape)
    # Clipping, unlike reflection, reaches a bound exactly, where many real optima lie.
    moved = space.snap(space.clip(x + step * space.reach(x) * normal))
    if space.has_steps:
        jumps = space.stepped & (rng.random(x.shape) < step)
        neighbours = space.at_level(space.level(x) + np.sign(normal))
        moved = np.where(jumps & (moved == x), neighbours, moved)
        if space.has_categories:
            choices = np.where(jumps, np.floor(rng.random(x.shape) * space.levels), x)
            moved = np.where(space.categorical, choices, moved)
    return np.where(rng.random(x.shape) < share, moved, x)
