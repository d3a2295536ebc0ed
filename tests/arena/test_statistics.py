import numpy as np
import pandas as pd
import pytest

from benchmarks.report import data
from tadpso_adapters.comparison import statistics

# Ranks by row: 1 2 3, 1 2 3, 1 3 2, 2 1 3. Their sums are 5, 8 and 11.
TABLE = pd.DataFrame({"a": [1, 10, 0.1, 6], "b": [2, 20, 0.9, 5], "c": [3, np.inf, 0.5, 7]})


def test_an_example_worked_out_independently():
    assert statistics.mean_ranks(TABLE).tolist() == [1.25, 2, 2.75]
    # 12 / (4 * 3 * 4) * (25 + 64 + 121) - 3 * 4 * 4 = 4.5, and with 2 degrees p = exp(-4.5 / 2).
    assert statistics.friedman(TABLE) == pytest.approx((4.5, np.exp(-2.25)))
    # The standard error is sqrt(1 / 2), so z is 1.061 and 2.121; the smaller p is doubled.
    assert statistics.holm(TABLE, "a").tolist() == pytest.approx([0.2888, 2 * 0.03389], abs=1e-4)
    # Nemenyi's table gives 2.343 for three algorithms.
    assert statistics.critical_difference(TABLE) == pytest.approx(2.343 * 0.5**0.5, abs=1e-3)


def test_a_tie_counts_half_and_a_missing_case_not_at_all():
    ours, theirs = pd.Series([1, 2, 3, 0, np.nan]), pd.Series([2, 2, 1, np.inf, 5])
    assert statistics.win_share(ours, theirs) == (0.625, 4)


@pytest.mark.parametrize(
    ("dimension", "printed"),
    [
        (30, [6.316, 6.000, 4.053, 4.158, 3.316, 2.579, 1.369]),
        (100, [6.158, 6.000, 4.474, 3.895, 2.895, 2.684, 1.685]),
    ],
)
def test_the_published_means_give_the_published_ranks(dimension, printed):
    rows = data.published().query("dimension == @dimension")
    means = rows.pivot(index="function", columns="algorithm", values="mean")
    ranks = statistics.mean_ranks(means[rows.algorithm.unique()])
    assert ranks.tolist() == pytest.approx(printed, abs=0.15)


def test_the_bootstrap_agrees_with_the_binomial_and_keeps_pairs_together():
    ours = pd.Series(np.arange(100.0))
    # 70 of 100, with a standard error of sqrt(0.21 / 100) = 0.046.
    won = statistics.win_interval(ours, pd.Series(69.5, ours.index))
    assert won == pytest.approx((0.7, 0.61, 0.79), abs=0.011)
    assert statistics.ratio_of_means(ours, 2 * ours) == (0.5, 0.5, 0.5)
    assert statistics.ratio_of_means(0 * ours, 0 * ours) == (1, 1, 1)
