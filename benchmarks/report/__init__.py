"""Reports, made from a results file and the committed references."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.cases import CLOCKED, STARTS
from benchmarks.front_meter import read_sketches
from benchmarks.problems import suites_with
from benchmarks.problems.suite import Measure
from benchmarks.report import (
    curves,
    data,
    document,
    fronts,
    nevergrad_suites,
    pairs,
    rough,
    scipy,
    sections,
    timed,
    transfer,
    tuning,
)
from benchmarks.report.blocks import Block, Heading
from benchmarks.report.labels import relabel
from benchmarks.report.request import Request


def write_report(results: Path, folder: Path, request: Request | None = None) -> Path:
    """Writes HTML, and Markdown with its images. Returns the HTML page's path."""
    request = request or Request()
    # References come first, so that a limited report keeps the whole file's scale of regret.
    runs = data.limited(pairs.with_references(data.load(results, request)), request)
    blocks = [*sections.overview(runs), *_duels(runs, results), *_rankings(runs)]
    blocks = list(relabel(blocks, request.labels))
    return document.write(blocks, results.stem, folder, request.figures, request.latex)


def _rankings(runs: pd.DataFrame) -> Iterator[Block]:
    if runs.algorithm.nunique() == 1 and runs.budget.nunique() > 1:
        yield from sections.budgets(runs)
        return
    groups = list(data.groups(runs))
    if len(groups) > 1 and len({frozenset(group.runs.algorithm) for group in groups}) == 1:
        means = pd.concat(
            [group.table("mean").drop(group.repeats) for group in groups], ignore_index=True
        )
        yield Heading("All groups together")
        yield from sections.ranking("all groups", means, data.control_of(groups[0].runs))
    for group in groups:
        yield from sections.comparison(group)


def _duels(runs: pd.DataFrame, results: Path) -> Iterator[Block]:
    """Each kind of run goes to its own section, whichever plan it came from."""
    warm, clocked = transfer.belongs(runs), runs.condition.isin(CLOCKED)
    yield from transfer.section(runs[warm])
    yield from timed.section(runs[clocked])
    runs = runs[~warm & ~clocked]
    troubled = rough.belongs(runs)

    def scored_by(measure: Measure) -> pd.Series:
        return runs.suite.isin(suites_with(measure=measure))

    tuned = scored_by(Measure.REGRET) & ~troubled
    yield from tuning.section(runs[tuned & ~runs.condition.isin(STARTS)])
    yield from curves.section(runs[scored_by(Measure.REGRET_IN_STEPS)])
    yield from rough.section(runs[troubled])
    yield from fronts.section(runs[scored_by(Measure.HYPERVOLUME)], read_sketches(results))
    yield from nevergrad_suites.section(runs[scored_by(Measure.RECOMMENDATION)])
    yield from scipy.starts(runs[tuned])
    yield from scipy.constraints(runs[scored_by(Measure.FEASIBLE_ERROR)])
