"""Runs as scores at marks, with their regret, and two competitors' scores side by side."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from benchmarks.problems import suites_with
from benchmarks.references import find_reference
from benchmarks.report.data import CASE, control_of
from tadpso_adapters.comparison import statistics
from tadpso_adapters.comparison.meter import PLOTTED_CHECKPOINTS

TUNING_MARKS = (30, 100, 300, 1000)
WON, RATIO = "won", "regret ratio"
HOW_TO_READ = "A tie counts half. In brackets are 95% bootstrap intervals over the cases."
REGRET = (
    "Regret is 0 at the best value known for a task, and 1 at the median of random trials or "
    "worse. The ratio is our mean regret over the rival's: below 1 is a lead."
)


def with_references(runs: pd.DataFrame) -> pd.DataFrame:
    """Adds each task's ``best`` and ``median``, or NaN. A run in the file may lower the best."""
    keys = runs[CASE].itertuples(index=False)
    found = [find_reference(*key) or (np.nan, np.nan) for key in keys]
    runs = runs.join(pd.DataFrame(found, runs.index, ["best", "median"], float))
    is_split_otherwise = runs.suite.isin(suites_with(is_seeded=True)) & (runs.seed != "0")
    runs.loc[is_split_otherwise, ["best", "median"]] = np.nan
    instance = runs.run.where(runs.suite.isin(suites_with(has_instances=True)), 0)
    lowest = runs.groupby(["suite", "function", "dimension", instance]).error.transform("min")
    return runs.assign(best=np.minimum(runs.best, lowest))


def regret(runs: pd.DataFrame, errors: pd.Series) -> pd.Series:
    # On a few tasks the median is the best value: then any other value has a regret of 1.
    scale = (runs["median"] - runs.best).clip(lower=np.finfo(float).tiny)
    return (errors - runs.best).clip(0).clip(upper=scale) / scale


def at_marks(
    runs: pd.DataFrame, marks: Sequence[int] = (), apart_by: Sequence[str] = ()
) -> pd.DataFrame:
    """A row for each run's end. A sampler that is told no budget also gives shorter runs."""
    name = runs.algorithm
    unaware = name.str.startswith("optuna:") & ~runs.version.str.startswith("paper ")
    parts = [runs.assign(mark=runs.budget)]
    for mark in marks:
        longer = runs[unaware & (runs.budget > mark)]
        parts.append(longer.assign(mark=mark, error=longer[f"at_{mark}"]))
    scores = pd.concat(parts, ignore_index=True)
    scores = scores.dropna(subset="error")  # older files lack some columns
    scores = scores.drop_duplicates([*CASE, "condition", "algorithm", "mark", *apart_by])
    return scores.assign(regret=regret(scores, scores.error))


def rivals(runs: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """The control, with each other competitor."""
    for name in sorted(set(runs.algorithm)):
        if name != (control := control_of(runs)):
            yield control, name


def side_by_side(
    ours: pd.DataFrame, theirs: pd.DataFrame, keys: Sequence[str] = (*CASE, "mark")
) -> pd.DataFrame:
    """The cases that both have. The rival's columns end in ``_rival``."""
    # Sorted, so that an interval does not depend on the order in which runs ended.
    return ours.merge(theirs, on=list(keys), suffixes=("", "_rival"), sort=True)


def against(scores: pd.DataFrame, control: str, rival: str) -> pd.DataFrame:
    return side_by_side(scores[scores.algorithm == control], scores[scores.algorithm == rival])


def verdict(pairs: pd.DataFrame) -> dict[str, object]:
    """A table's cells. The ratio is left out unless every case has a regret."""
    won = statistics.win_interval(pairs.error, pairs.error_rival)
    cells = {"cases": len(pairs), WON: "{:.0%} ({:.0%} to {:.0%})".format(*won)}
    if pairs.regret.notna().all():
        ratio = statistics.ratio_of_means(pairs.regret, pairs.regret_rival)
        cells[RATIO] = "{:.2f} ({:.2f} to {:.2f})".format(*ratio)
    return cells


def table(rows: list[dict[str, object]]) -> pd.DataFrame:
    return pd.DataFrame(rows, dtype=object).fillna("")


def regret_curves(runs: pd.DataFrame) -> pd.DataFrame:
    """Mean regret by checkpoint, in the longest runs of the cases that all competitors have."""
    longest = runs.sort_values("budget").drop_duplicates([*CASE, "algorithm"], keep="last")
    entrants = longest.groupby(CASE).algorithm.transform("size")
    shared = longest[entrants == longest.algorithm.nunique()]
    if shared.empty or shared.best.isna().any():
        return pd.DataFrame()
    marks = [n for n in PLOTTED_CHECKPOINTS if n <= shared.budget.min()]
    regrets = pd.DataFrame({n: regret(shared, shared[f"at_{n}"]) for n in marks}, shared.index)
    return regrets.groupby(shared.algorithm).mean().T


def mean_regrets(scores: pd.DataFrame) -> pd.DataFrame:
    """By mark, for the competitors that have every case."""
    each = scores.pivot_table("regret", ["mark", *CASE], "algorithm")
    return each.dropna(axis=1).groupby("mark").mean() if len(each) else each
