"""Variable selection: with few trials, one process spreads an effect over idle coordinates.

So coordinates are dropped one by one, and the models on the way are averaged by their evidence,
within Occam's window (Madigan and Raftery, 1994). With very few trials that way may drop a
coordinate that matters, so pairs are tried too.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.analysis.process import SmoothProcess
from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.surrogate.priors import Prior

_WINDOW = 20  # a model that is this many times less likely than the best is left out
_HOPELESS = 6.0  # in log evidence, behind the best so far
_MOST_TRIED, _STEPS = 12, 2
_VERY_FEW = 60  # trials
_PAIR_STEPS = 12  # more, since its fit starts from the prior


class Member(NamedTuple):
    process: SmoothProcess
    kept: Mask  # of the coordinates
    weight: float = 1.0


def likely_subsets(full: SmoothProcess, z: Floats, owners: Ints, prior: Prior) -> list[Member]:
    """The likeliest comes first. ``full`` was fitted to ``z``."""
    dimension = int(owners.max()) + 1

    def fitted(kept: Mask, hyperparameters: Floats, steps: int) -> Member:
        start = SmoothProcess(z * kept[owners], full.y, hyperparameters, owners, full.extra_noise)
        return Member(start.refitted(prior, steps), kept)

    members = [Member(full, np.ones(dimension, dtype=bool))]
    while members[-1].kept.sum() > 1:
        start = members[-1].process.hyperparameters
        best = max((fitted(kept, start, 0) for kept in _smaller(members[-1])), key=_evidence)
        members.append(Member(best.process.refitted(prior, _STEPS), best.kept))
        if _evidence(members[-1]) < max(map(_evidence, members)) - _HOPELESS:
            break
    if dimension <= _MOST_TRIED and len(z) <= _VERY_FEW:
        pairs = _pairs(max(members, key=_evidence).kept)
        members += [fitted(kept, prior.mean(dimension), _PAIR_STEPS) for kept in pairs]
    # Of two fits of one subset the better one stays.
    members = list({m.kept.tobytes(): m for m in sorted(members, key=_evidence)}.values())
    evidence = np.array([_evidence(member) for member in members])
    odds = np.exp(evidence - evidence.max())
    odds[odds < 1 / _WINDOW] = 0
    odds /= odds.sum()
    return [members[i]._replace(weight=odds[i]) for i in np.argsort(-odds) if odds[i]]


def _evidence(member: Member) -> float:
    return member.process.log_likelihood()


def _pairs(kept: Mask) -> list[Mask]:
    """Each pair that has one of the ``kept`` coordinates."""
    every = np.arange(len(kept))
    return [np.isin(every, pair) for pair in combinations(every, 2) if kept[list(pair)].any()]


def _smaller(member: Member) -> list[Mask]:
    """Of many coordinates, the quarter with the longest length scales goes at once."""
    kept, log_lengths = member.kept, member.process.hyperparameters
    own = np.flatnonzero(kept)
    every = np.arange(len(kept))
    if len(own) <= _MOST_TRIED:
        return [kept & (every != index) for index in own]
    return [kept & ~np.isin(every, own[np.argsort(-log_lengths[own])[: len(own) // 4]])]
