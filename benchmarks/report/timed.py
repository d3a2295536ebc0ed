"""Runs that last a time: regret against each rival, and over time."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.cases import TICKS, TIMED
from benchmarks.meter import MOST_TIMED_TRIALS
from benchmarks.problems import recorded
from benchmarks.report import pairs, pictures
from benchmarks.report.blocks import Block, Heading, Picture

_MARKS = (10 * TICKS, 30 * TICKS)
_UNIT = "time, in average random trials"


def section(runs: pd.DataFrame) -> Iterator[Block]:
    pooled = {f"all, {condition}": part for condition, part in runs.groupby("condition")}
    timed = runs[runs.condition == TIMED]
    kinds = timed.suite + (" " + timed.function.str.split("/").str[0]).where(
        timed.suite == recorded.SUITE, ""
    )
    apart = dict(iter(timed.groupby(kinds))) if kinds.nunique() > 1 else {}
    if not (rows := _rows(pooled)):
        return
    yield Heading("Within a time")
    yield (
        "Time is counted in average random trials of the task, and a trial counts only if it "
        f"ended in time. {pairs.HOW_TO_READ} {pairs.REGRET}"
    )
    yield pairs.table(rows)
    panels = [(title, pairs.regret_curves(part)) for title, part in (pooled | apart).items()]
    if panels := [(t, means.set_axis(means.index // TICKS)) for t, means in panels if len(means)]:
        yield Picture("Mean regret over time", pictures.regrets(panels, _UNIT))
    yield Heading("Trials that ended in time", 3)
    yield pairs.table(
        [
            {"condition": condition, "competitor": name, "time": f"{budget / TICKS:g}"}
            | {"median": f"{counts.median():g}"}
            | {f"runs stopped at {MOST_TIMED_TRIALS}": (counts >= MOST_TIMED_TRIALS).sum()}
            for (condition, name, budget), counts in runs.groupby(
                ["condition", "algorithm", "budget"]
            ).evaluations
        ]
    )
    if rows := _rows(apart):
        yield Heading("Each kind of task by itself", 3)
        yield pairs.table(rows)


def _rows(sets: dict[str, pd.DataFrame]) -> list[dict[str, object]]:
    return [
        {"problems": title, "ours": control, "against": rival, "time": f"{mark / TICKS:g}"}
        | pairs.verdict(part)
        for title, runs in sets.items()
        for control, rival in pairs.rivals(runs)
        for mark, part in pairs.against(pairs.at_marks(runs, _MARKS), control, rival).groupby(
            "mark"
        )
    ]
