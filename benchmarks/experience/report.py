"""Our mean regret over each rival's, on the cases that both have run.

A regret is 0 at the best loss that any run found on a task, and 1 at the median of its random
trials. The interval resamples whole tables.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.experience.plan import OURS, RANDOM_TRIALS, ROWS, TPE, WITHOUT, Case
from tadpso_adapters.comparison.statistics import ratio_of_means

_MARKS = 10, 30, 100  # trials
_UNSEEN = "30, on unseen rows"
_DESIGN = 5  # first trials without experience that no result has steered
_BADLY_WRONG = 0.25  # of regret, at 30 trials


def report(records: Sequence[dict[str, Any]]) -> str:
    table = regrets(records)
    lines = []
    for name, row in ROWS.items():
        own = table[table["case"].isin(list(row.trials))]
        marks = [mark for mark in _MARKS if mark <= max(row.trials.values())]
        pairs = (_against(own, rival, marks) for rival in row.samplers if rival != OURS)
        lines += [{"tasks": name} | pair for pair in pairs if pair]
    return str(pd.DataFrame(lines).fillna("").to_markdown(index=False))


def regrets(records: Sequence[dict[str, Any]]) -> pd.DataFrame:
    """A row for each run on a task whose median is known."""
    by_task = defaultdict(list)
    for record in records:
        by_task[tuple(record["case"][:3])].append(record)
    return pd.DataFrame([row for runs in by_task.values() for row in _regrets_on_task(runs)])


def _regrets_on_task(runs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    seen, unseen = (
        pd.DataFrame([pd.Series(run[key], dtype=float) for run in runs]).to_numpy()
        for key in ("validated", "unseen")
    )
    is_random = np.zeros(seen.shape, bool)
    for row, run in zip(is_random, runs, strict=True):
        row[: {TPE: RANDOM_TRIALS, WITHOUT: _DESIGN}.get(run["sampler"], 0)] = True
    if not is_random.any():
        return []
    seen, unseen = (
        (losses - np.nanmin(losses)) / (np.median(losses[is_random]) - np.nanmin(losses))
        for losses in (seen, unseen)
    )
    rows = []
    for run, own, other in zip(runs, seen, unseen, strict=True):
        marks = (mark for mark in _MARKS if mark <= len(run["validated"]))
        rows.append({"case": Case(*run["case"]), "sampler": run["sampler"]})
        rows[-1] |= {f"{mark} trials": own[:mark].min() for mark in marks}
        rows[-1][_UNSEEN] = other[own[:30].argmin()]
    return rows


def _against(table: pd.DataFrame, rival: str, marks: list[int]) -> dict[str, Any]:
    """A figure on fewer cases than its line has says how many."""
    pairs = table[table["sampler"] == OURS].merge(
        table[table["sampler"] == rival], on="case", suffixes=("", " rival")
    )
    if pairs.empty:
        return {}
    pairs["table"] = [case.table for case in pairs["case"]]
    line: dict[str, Any] = {"against": rival, "cases": len(pairs)}
    for column in (*(f"{mark} trials" for mark in marks), _UNSEEN):
        both = pairs.reindex(columns=["table", column, f"{column} rival"]).dropna()
        if len(both):
            sums = both.groupby("table").sum()
            ratio = ratio_of_means(sums[column], sums[f"{column} rival"])
            line[column] = "{:.2f} ({:.2f} to {:.2f})".format(*ratio)
            line[column] += f", {len(both)} cases" * (len(both) < len(pairs))
    counts = (pairs[["30 trials", "30 trials rival"]] > _BADLY_WRONG).sum()
    return line | {f"runs over {_BADLY_WRONG}": "{} and {}".format(*counts)}
