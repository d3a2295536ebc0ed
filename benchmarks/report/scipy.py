"""Runs from a given start, and under inequality constraints."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.cases import RANDOM_START, STARTS
from benchmarks.report import pairs
from benchmarks.report.blocks import Block, Heading
from benchmarks.report.data import CASE


def starts(runs: pd.DataFrame) -> Iterator[Block]:
    """``runs`` includes those without a start, which a random one is measured by."""
    scores = pairs.at_marks(runs)
    duels = [
        (start, control, rival, pairs.against(part, control, rival))
        for start, part in scores[scores.condition.isin(STARTS)].groupby("condition")
        for control, rival in pairs.rivals(part)
    ]
    plain = scores[scores.condition == "plain"]
    for name, part in scores[scores.condition == RANDOM_START].groupby("algorithm"):
        cases = pairs.side_by_side(part, plain, [*CASE, "mark", "algorithm"])
        duels.append((RANDOM_START, name, "itself with no start", cases))
    rows = [
        {"start": start, "ours": control, "against": rival, "budget": f"{mark:,}"}
        | pairs.verdict(part)
        for start, control, rival, cases in duels
        for mark, part in cases.groupby("mark")
    ]
    if rows:
        yield Heading("From a given start")
        yield (
            "A good start is within 0.2% of each range from the optimum. "
            f"{pairs.HOW_TO_READ} {pairs.REGRET}"
        )
        yield pairs.table(rows)


def constraints(runs: pd.DataFrame) -> Iterator[Block]:
    scores = pairs.at_marks(runs)
    rows = [
        {"problem": name, "ours": control, "against": rival, "budget": f"{mark:,}"}
        | pairs.verdict(part)
        | _outcomes(part, is_pooled=part is cases)
        for control, rival in pairs.rivals(scores)
        for mark, cases in pairs.against(scores, control, rival).groupby("mark")
        for name, part in [("all", cases), *cases.groupby("function")]
    ]
    if rows:
        yield Heading("Under constraints")
        yield (
            "A run is scored by its best feasible value. The budget counts calls of the objective, "
            f"and calls of the constraints are free. {pairs.HOW_TO_READ}"
        )
        yield pairs.table(rows)


def _outcomes(cases: pd.DataFrame, is_pooled: bool) -> dict[str, object]:
    values = cases[["error", "error_rival"]]
    return {
        "runs with a feasible point": "{} / {}".format(*np.isfinite(values).sum()),
        "median value": "" if is_pooled else "{:.6g} / {:.6g}".format(*values.median()),
    }
