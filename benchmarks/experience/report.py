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

_AT_10, _AT_30 = "10 trials", "30 trials"
_DESIGN = 5  # first trials without experience that no result has steered
_BADLY_WRONG = 0.25  # of regret, at 30 trials


def report(records: Sequence[dict[str, Any]]) -> str:
    table = regrets(records)
    rows = {name: (row.cases, row.samplers) for name, row in ROWS.items()}
    for library in "lightgbm", "xgboost":
        cases = [c for row in ROWS.values() for c in row.cases if c.space.startswith(library)]
        rows[library] = cases, (OURS, WITHOUT)
    lines = []
    for name, (cases, samplers) in rows.items():
        own = table[table["case"].isin(cases)]
        pairs = (_against(own, rival) for rival in samplers if rival != OURS)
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
        pd.DataFrame([run[key] for run in runs]).to_numpy(float) for key in ("validated", "unseen")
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
        rows.append({"case": Case(*run["case"]), "sampler": run["sampler"], _AT_10: own[:10].min()})
        if len(run["validated"]) == 30:
            rows[-1] |= {_AT_30: own.min(), "30, on unseen rows": other[own.argmin()]}
    return rows


def _against(table: pd.DataFrame, rival: str) -> dict[str, Any]:
    ours, theirs = (table[table["sampler"] == name].set_index("case") for name in (OURS, rival))
    cases = [case for case in ours.index if case in theirs.index]
    if not cases:
        return {}
    ours, theirs = (
        part.drop(columns="sampler").loc[cases].dropna(axis=1) for part in (ours, theirs)
    )
    line: dict[str, Any] = {"against": rival, "cases": len(cases)}
    tables = [case.table for case in cases]
    columns = [column for column in ours if column in theirs]  # that every case has
    for column in columns:
        sums = (part[column].groupby(tables).sum() for part in (ours, theirs))
        line[column] = "{:.2f} ({:.2f} to {:.2f})".format(*ratio_of_means(*sums))
    if _AT_30 not in columns:
        return line
    counts = ((part[_AT_30] > _BADLY_WRONG).sum() for part in (ours, theirs))
    return line | {f"runs over {_BADLY_WRONG}": "{} and {}".format(*counts)}
