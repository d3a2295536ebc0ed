"""Ranks and their tests, shares of wins, and bootstrap intervals. Lower values are better."""

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.stats.multitest import multipletests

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
    count = len(ours)
    picks = np.random.default_rng(0).integers(count, size=(_RESAMPLES, count))
    picks = np.vstack([np.arange(count), picks])
    above, below = (side.to_numpy(float)[picks].mean(axis=1) for side in (ours, theirs))
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.where(above == below, 1, above / below)
    low, high = np.quantile(ratios[1:], [ALPHA / 2, 1 - ALPHA / 2], method="nearest")
    return float(ratios[0]), float(low), float(high)


def _wins(ours: pd.Series, theirs: pd.Series) -> pd.Series:
    return (ours < theirs) + 0.5 * (ours == theirs)


def _standard_error(table: pd.DataFrame) -> float:
    problems, algorithms = table.shape
    return float(np.sqrt(algorithms * (algorithms + 1) / (6 * problems)))
