"""Several objectives: cases won by hypervolume, and some of the fronts."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.cases import Case
from benchmarks.problems.fronts import SYNTHETIC
from benchmarks.problems.problem import Floats
from benchmarks.report import pairs, pictures
from benchmarks.report.blocks import Block, Heading, Picture
from tadpso_adapters.comparison.competitors.entry import Entry

_DRAWN = 3  # problems of each suite


def section(runs: pd.DataFrame, sketches: dict[Case, Floats]) -> Iterator[Block]:
    scores = pairs.at_marks(runs, pairs.TUNING_MARKS)
    entrances = scores.algorithm.map(lambda name: Entry.parse(name).framework)
    rows = [
        row
        for _, part in scores.groupby(entrances)
        for control, rival in pairs.rivals(part)
        for row in _rows(pairs.against(part, control, rival), control, rival)
    ]
    if rows:
        yield Heading("Cases won with several objectives")
        yield (
            f"The larger hypervolume wins. {pairs.HOW_TO_READ} A hypervolume is given as a share "
            "of the box between a problem's low corner and its reference point. "
            "A front that passes the corner can exceed 1."
        )
        yield pairs.table(rows)
    if panels := list(_drawn(sketches)):
        yield Heading("Some fronts")
        yield "The problems with two objectives are taken at even steps from the sorted names."
        yield Picture("Fronts", pictures.fronts(panels))


def _rows(cases: pd.DataFrame, control: str, rival: str) -> Iterator[dict[str, object]]:
    synthetic = cases.suite == SYNTHETIC
    groups = {"tuning": cases[~synthetic], "synthetic": cases[synthetic]}
    if synthetic.nunique() > 1:
        groups["all"] = cases
    for name, group in groups.items():
        budgets = {f"{mark:,}": part for mark, part in group.groupby("mark")}
        if len(budgets) > 1 and (group.mark == group.budget).all():  # each is a run of its own
            budgets["all"] = group
        for budget, part in budgets.items():
            ours, theirs = (1 - part[["error", "error_rival"]].clip(upper=1)).mean()
            yield (
                {"problems": name, "ours": control, "against": rival, "budget": budget}
                | pairs.verdict(part)
                | {"mean hypervolume": f"{ours:.3f} / {theirs:.3f}"}
            )


def _drawn(sketches: dict[Case, Floats]) -> Iterator[tuple[str, dict[str, Floats]]]:
    """In each suite, at the budget that has the most runs."""
    flat = [case for case, points in sketches.items() if points.shape[1:] == (2,)]
    for _, suite in pd.DataFrame(flat, columns=Case._fields).groupby("suite"):
        budget = suite.budget.mode().max()
        suite = suite[(suite.budget == budget) & (suite.run == suite.run.min())]
        names = sorted(set(suite.function))
        for name in sorted({names[i * len(names) // _DRAWN] for i in range(_DRAWN)}):
            rows = suite[suite.function == name].itertuples(index=False)
            fronts = {row.algorithm: sketches[Case(*row)] for row in rows}
            yield f"{name}, {budget:,} evaluations", fronts
