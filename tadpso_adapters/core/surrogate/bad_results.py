"""Decides which results say "not here", and nothing about how the loss slopes.

The model of the chance of success learns from them. A failure has no value, a penalty is a huge
one that stands for none, and a plateau is a poor one that many points share.
"""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask, Scores
from tadpso_adapters.core.contract import ranking

_FEWEST_TIED = 3
_TIED_SHARE = 1 / 6  # of the values, from which equal ones make a plateau
_GOOD_SHARE = 0.3  # of the distinct values, the best, among which ties are no plateau to avoid


def without_penalties(scores: Scores, values: Floats) -> Scores:
    """A front would take a penalty for one of its ends. With one objective it is just the worst."""
    if values.shape[1] == 1:
        return scores
    return np.where(ranking.are_penalties(values).any(axis=1), ranking.FAILED, scores)


def are_bad(scores: Scores, values: Floats, is_forecast: Mask) -> Mask:
    failed: Mask = scores == ranking.FAILED
    if values.shape[1] > 1:
        return failed
    return failed | on_plateau(np.where(is_forecast, np.nan, values[:, 0]))


def on_plateau(values: Floats) -> Mask:
    """The values no better than one that many share, as when a classifier predicts one class."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    is_shared = counts >= max(_FEWEST_TIED, _TIED_SHARE * counts.sum())
    is_shared[: 1 + int(_GOOD_SHARE * len(distinct))] = False
    return values >= distinct[is_shared].min(initial=np.inf)
