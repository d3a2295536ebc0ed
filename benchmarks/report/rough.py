"""Studies under troubles: against each rival, and against a clean run."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.cases import TROUBLES, successful_trials
from benchmarks.problems.yahpo.scenarios import SCENARIOS
from benchmarks.report import pairs
from benchmarks.report.blocks import Block, Heading
from benchmarks.report.data import CASE
from benchmarks.report.tuning import regret_picture


def belongs(runs: pd.DataFrame) -> pd.Series:
    """The troubled runs, and the clean ones that they are measured by."""
    troubled = runs.condition.isin(TROUBLES)
    kinds = set(zip(runs.condition[troubled], runs.budget[troubled], strict=True))
    clean = runs.budget.isin({successful_trials(*kind) for kind in kinds} - {None})
    return troubled | (clean & (runs.condition == "plain"))


def section(runs: pd.DataFrame) -> Iterator[Block]:
    scores, duels = pairs.at_marks(runs), list(pairs.rivals(runs))
    if rows := _rows(scores, duels):
        yield Heading(f"Cases won by {duels[0][0]} under each trouble")
        yield (
            "A study is scored by the true value of the trial that it calls best. "
            f"{pairs.HOW_TO_READ} {pairs.REGRET}"
        )
        yield pairs.table(rows)
        yield from regret_picture({name: runs[runs.condition == name] for name in TROUBLES}, duels)
    if rows := list(_against_clean(scores)):
        yield Heading("What chance failures cost")
        yield "Each competitor against its own clean run with as many successful trials."
        yield pairs.table(rows)
    sources = scores.suite.replace(dict.fromkeys(SCENARIOS, "YAHPO Gym"))
    for source, part in scores.groupby(sources) if sources.nunique() > 1 else ():
        if rows := _rows(part, duels):
            yield Heading(f"Each trouble on {source} alone", 3)
            yield pairs.table(rows)


def _rows(scores: pd.DataFrame, duels: list[tuple[str, str]]) -> list[dict[str, object]]:
    return [
        {"trouble": name, "against": rival, "trials": mark} | pairs.verdict(cases)
        for name in TROUBLES
        for ours, rival in duels
        for mark, cases in pairs.against(scores[scores.condition == name], ours, rival).groupby(
            "mark"
        )
    ]


def _against_clean(scores: pd.DataFrame) -> Iterator[dict[str, object]]:
    clean = scores[scores.condition == "plain"]
    for (name, trouble, budget), part in scores.groupby(["algorithm", "condition", "budget"]):
        trials = successful_trials(trouble, budget)
        cases = pairs.side_by_side(part, clean[clean.budget == trials], [*CASE, "algorithm"])
        if len(cases):
            row = {"competitor": name, "trouble": trouble, "trials": f"{budget} / {trials} clean"}
            yield row | pairs.verdict(cases)
