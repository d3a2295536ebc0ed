"""Studies that start from earlier ones, against cold starts and other uses of the same sources."""

from collections.abc import Iterator

import pandas as pd

from benchmarks import cases
from benchmarks.problems import training
from benchmarks.report import pairs, pictures
from benchmarks.report.blocks import Block, Heading, Picture
from benchmarks.report.data import CASE

_MARKS = (10, 30, 100)
_TITLES = {
    cases.EIGHT_SOURCES: "eight studies of other data sets",
    cases.OTHER_ROWS: "one study of other rows",
    cases.ONE_SOURCE: "one study of another data set",
    cases.REVERSED_SOURCES: "eight reversed studies",
}


def belongs(runs: pd.DataFrame) -> pd.Series:
    """The runs with sources, and the cold ones of the same cases and budgets."""
    warm = runs.condition.isin(cases.TRANSFERS)
    return warm | _cold_twins(runs, runs[warm])


def _cold_twins(runs: pd.DataFrame, warm: pd.DataFrame) -> pd.Series:
    own, wanted = (pd.MultiIndex.from_frame(part[[*CASE, "budget"]]) for part in (runs, warm))
    return (runs.condition == "plain") & own.isin(wanted)


def section(runs: pd.DataFrame) -> Iterator[Block]:
    validated = runs[runs.suite != training.UNSEEN]
    seen = {title: _line(validated, condition) for condition, title in _TITLES.items()}
    if not (rows := _rows(seen)):
        return
    yield Heading("With earlier studies")
    yield f"{pairs.HOW_TO_READ} {pairs.REGRET} A competitor without sources starts cold."
    yield pairs.table(rows)
    panels = [(title, pairs.mean_regrets(pairs.at_marks(s, (10, 20)))) for title, s in seen.items()]
    if panels := [(title, means) for title, means in panels if len(means) > 1]:
        yield "The picture shows the competitors that ran every case of a line."
        yield Picture("Mean regret with earlier studies", pictures.regrets(panels))
    unseen = _line(runs[runs.suite == training.UNSEEN], cases.OTHER_ROWS)
    if rows := _rows({_TITLES[cases.OTHER_ROWS]: unseen}):
        yield Heading("The best trial of each study, on unseen rows", 3)
        yield pairs.table(rows)


def _line(runs: pd.DataFrame, condition: str) -> pd.DataFrame:
    own = runs.condition == condition
    return runs[own | _cold_twins(runs, runs[own])]


def _rows(lines: dict[str, pd.DataFrame]) -> list[dict[str, object]]:
    return [
        {"sources": title, "ours": control, "against": rival, "trials": mark} | pairs.verdict(part)
        for title, runs in lines.items()
        for control, rival in pairs.rivals(runs)
        for mark, part in pairs.against(pairs.at_marks(runs, _MARKS), control, rival).groupby(
            "mark"
        )
    ]
