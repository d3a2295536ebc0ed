"""Variable selection: with few trials, one process spreads an effect over idle coordinates.

So coordinates are dropped one by one, and the models on the way are averaged by their evidence,
within Occam's window (Madigan and Raftery, 1994).
"""

from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.priors import Prior

_WINDOW = 20  # a model that is this many times less likely than the best is left out
_HOPELESS = 6.0  # in log evidence, behind the best so far
_MOST_TRIED, _STEPS = 12, 2


class Member(NamedTuple):
    process: GaussianProcess
    kept: Mask  # of the coordinates
    weight: float = 1.0


def likely_subsets(full: GaussianProcess, z: Floats, owners: Ints, prior: Prior) -> list[Member]:
    """The likeliest comes first. ``full`` was fitted to ``z``."""
    path = [Member(full, np.ones(owners.max() + 1, dtype=bool))]
    evidence = [full.log_likelihood()]
    while path[-1].kept.sum() > 1 and evidence[-1] > max(evidence) - _HOPELESS:
        process, kept, _ = path[-1]
        rest = full.y, process.hyperparameters, owners, full.extra_noise
        fits = (
            Member(GaussianProcess(z * fewer[owners], *rest), fewer)
            for fewer in _smaller(kept, process.hyperparameters[: len(kept)])
        )
        process, kept, _ = max(fits, key=lambda member: member.process.log_likelihood())
        path.append(Member(process.refitted(prior, _STEPS), kept))
        evidence.append(path[-1].process.log_likelihood())
    odds = np.exp(np.array(evidence) - max(evidence))
    odds[odds < 1 / _WINDOW] = 0
    return [path[i]._replace(weight=odds[i] / odds.sum()) for i in np.argsort(-odds) if odds[i]]


def _smaller(kept: Mask, log_lengths: Floats) -> list[Mask]:
    """Of many coordinates, the quarter with the longest length scales goes at once."""
    own, every = np.flatnonzero(kept), np.arange(len(kept))
    if len(own) <= _MOST_TRIED:
        return [kept & (every != index) for index in own]
    return [kept & ~np.isin(every, own[np.argsort(-log_lengths[own])[: len(own) // 4]])]
