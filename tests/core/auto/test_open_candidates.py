"""What a candidate that is still open means to the next ask."""

import numpy as np
import pytest

from tadpso_adapters import Swarm


def loss(x):
    """Lowest at ``x[0] = 0``, which is far from allowed."""
    return x[0] - 0.6 + np.log1p(4 * ((x[1:] - 0.3) ** 2).sum())


@pytest.mark.parametrize("objectives", [1, 2])
@pytest.mark.parametrize("obstacle", ["constraint", "failure"])
def test_one_that_cannot_be_feasible_does_not_spoil_the_next_ones(obstacle, objectives):
    def regret(seed, has_open_point):
        swarm = Swarm([(0, 1)] * 3, objectives=objectives, seed=seed)
        for x in np.random.default_rng(seed).random((30, 3)):
            values = np.full(objectives, loss(x))
            if obstacle == "constraint":
                swarm.tell_unasked(x, values, constraints=[0.6 - x[0]])
            else:
                swarm.tell_unasked(x, values * (np.nan if x[0] < 0.6 else 1))
        if has_open_point:
            swarm.ask(fixed=[0.05, 0.3, 0.3])
        return min(loss(x) if x[0] >= 0.6 else 1.0 for x in swarm.ask(2).x)

    alone, beside = (np.median([regret(seed, how) for seed in range(7)]) for how in (False, True))
    assert beside < 2 * alone + 0.01
