"""What is true of a recorded task, from many more evaluations than a study has."""

import numpy as np

from benchmarks.problems import recorded

_DRAWS = 4096


def true_leader(task: str) -> str | None:
    """The parameter with the largest total effect (Jansen, 1999).

    None in a conditional space, and where the median draw is already the best.
    """
    if (space := recorded.make(task).space) is None:
        return None
    first, second = np.random.default_rng(0).random((2, _DRAWS, len(space.parameters)))
    values, effects = recorded.errors(task, space.from_unit(first)), {}
    if np.median(values) == values.min():
        return None
    for column, parameter in enumerate(space.parameters):
        mixed = first.copy()
        mixed[:, column] = second[:, column]
        changes = recorded.errors(task, space.from_unit(mixed)) - values
        effects[parameter.name] = float(np.mean(changes**2))
    return max(effects, key=effects.__getitem__)
