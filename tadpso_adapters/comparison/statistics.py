"""Ranks and their tests, shares of wins, and bootstrap intervals. Lower values are better.

The tests are those of Demšar (2006), "Statistical comparisons of classifiers over multiple data
sets".
"""

import warnings

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.stats.multitest import multipletests

from tadpso_adapters.core.basics.arrays import Floats

ALPHA = 0.05
_RESAMPLES = 4000


def mean_ranks(table: pd.DataFrame) -> pd.Series:
    """One row for each problem, one column for each algorithm."""
    return table.rank(axis=1).mean()


def friedman(table: pd.DataFrame) -> tuple[float, float]:
    """The statistic and its p-value; NaN if there is too little to test."""
    if table.shape[1] < 3 or len(table) < 2 or (table.nunique(axis=1) == 1).all():
        return np.nan, np.nan
    result = stats.friedmanchisquare(*table.rank(axis=1).to_numpy().T)
    return float(result.statistic), float(result.pvalue)


def holm(table: pd.DataFrame, control: str) -> pd.Series:
    """Holm-adjusted two-sided p-values for each mean rank against the control's."""
    ranks = mean_ranks(table)
    z = (ranks.drop(control) - ranks[control]).abs() / _standard_error(table)
    if z.empty:
        return z
    return pd.Series(multipletests(2 * stats.norm.sf(z), method="holm")[1], z.index)


def tally(ours: pd.Series, theirs: pd.Series) -> str:
    """Wins, ties and losses, as the ranks count them."""
    return f"{(ours < theirs).sum()} / {(ours == theirs).sum()} / {(ours > theirs).sum()}"


def critical_difference(table: pd.DataFrame) -> float:
    """Nemenyi's: two mean ranks that differ by more are different at level ALPHA."""
    q = stats.studentized_range.ppf(1 - ALPHA, table.shape[1], np.inf) / np.sqrt(2)
    return float(q * _standard_error(table))


def win_share(ours: pd.Series, theirs: pd.Series) -> tuple[float, int]:
    """Over the cases that both ran, a tie counting half; and the number of those cases."""
    ours, theirs = ours.dropna().align(theirs.dropna(), join="inner")
    return float(_wins(ours, theirs).mean()), len(ours)


def win_interval(ours: pd.Series, theirs: pd.Series) -> tuple[float, float, float]:
    """The share won, and the ends of its interval."""
    return ratio_of_means(_wins(ours, theirs), pd.Series(1.0, ours.index))


def ratio_of_means(ours: pd.Series, theirs: pd.Series) -> tuple[float, float, float]:
    """The ratio, and its percentile interval with cases resampled in pairs. 0 / 0 is 1."""
    sides = ours.to_numpy(float), theirs.to_numpy(float)
    ratio = float(_ratio(*sides))
    if len(ours) < 2:
        return ratio, ratio, ratio
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about SciPy's own interval, where a ratio is infinite
        drawn = stats.bootstrap(
            sides, _ratio, paired=True, n_resamples=_RESAMPLES, method="percentile", rng=0
        ).bootstrap_distribution
    low, high = np.quantile(drawn, [ALPHA / 2, 1 - ALPHA / 2], method="nearest")
    return ratio, float(low), float(high)


def _ratio(ours: Floats, theirs: Floats, axis: int = -1) -> Floats:
    above, below = ours.mean(axis), theirs.mean(axis)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(above == below, 1, above / below)


def _wins(ours: pd.Series, theirs: pd.Series) -> pd.Series:
    return (ours < theirs) + 0.5 * (ours == theirs)


def _standard_error(table: pd.DataFrame) -> float:
    problems, algorithms = table.shape
    return float(np.sqrt(algorithms * (algorithms + 1) / (6 * problems)))
