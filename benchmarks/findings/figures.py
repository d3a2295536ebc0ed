"""Shares with 95% intervals. Cases of one task are not independent, so tasks are resampled."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import stats


def share(groups: Sequence[str], hits: Any) -> str:
    """``hits`` are from 0 to 1, with NaN for the cases that do not count."""
    hits = np.array(hits, dtype=float)
    labels, hits = np.array(groups)[~np.isnan(hits)], hits[~np.isnan(hits)]
    members = [hits[labels == label] for label in np.unique(labels)]
    if len(members) < 2:
        return f"too few cases, n={len(hits)}"
    if not np.ptp(hits):  # all or none: resampling shows no doubt
        low, high = stats.binomtest(round(hits[0] * len(members)), len(members)).proportion_ci()
    else:
        low, high = stats.bootstrap(
            ([each.sum() for each in members], [len(each) for each in members]),
            lambda sums, counts, axis: sums.sum(axis) / counts.sum(axis),
            paired=True,
            method="percentile",
            random_state=np.random.default_rng(0),
        ).confidence_interval
    return f"{hits.mean():.0%} ({low:.0%} to {high:.0%}), n={len(hits)}"
