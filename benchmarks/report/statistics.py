"""Ranks, Friedman's test, Holm's procedure and shares of wins. Lower values are better."""

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.stats.multitest import multipletests

ALPHA = 0.05


def mean_ranks(table: pd.DataFrame, ties: str = "average") -> pd.Series:
    """One row for each problem, one column for each algorithm. The paper has ``ties="min"``."""
    return table.rank(axis=1, method=ties).mean()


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
    return float(((ours < theirs) + 0.5 * (ours == theirs)).mean()), len(ours)


def _standard_error(table: pd.DataFrame) -> float:
    problems, algorithms = table.shape
    return float(np.sqrt(algorithms * (algorithms + 1) / (6 * problems)))
