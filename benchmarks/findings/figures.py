"""Figures with 95% intervals. Cases of one task are not independent, so tasks are resampled."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.problems.problem import Floats

_RESAMPLES = 2000


def figure(
    groups: Sequence[str], rows: Any, form: str, statistic: Callable[[Floats], Any] = np.mean
) -> str:
    rows, labels = np.array(rows, dtype=float), np.array(groups)
    members = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    picks = np.random.default_rng(0).integers(len(members), size=(_RESAMPLES, len(members)))
    drawn = [statistic(rows[np.concatenate([members[i] for i in pick])]) for pick in picks]
    low, high = np.nanquantile(drawn, [0.025, 0.975])
    if low == high and np.isin(rows, (0, 1)).all():  # all or none: resampling shows no doubt
        low, high = stats.binomtest(round(low * len(members)), len(members)).proportion_ci()
    return f"{statistic(rows):{form}} ({low:{form}} to {high:{form}}), n={len(rows)}"


def share(groups: Sequence[str], hits: Any) -> str:
    return figure(groups, hits, ".0%")
