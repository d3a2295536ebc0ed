"""The overview of a report, and its sections on the 19 functions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.report import pictures
from benchmarks.report.blocks import Block, Heading, Picture
from benchmarks.report.data import Group, control_of, published
from tadpso_adapters.comparison import statistics
from tadpso_adapters.comparison.meter import ERROR_FLOOR
from tadpso_adapters.comparison.store import SCORED
from tadpso_adapters.comparison.tables import Errors, ranking_table

_SUITE_NOTES = {
    "published": "The published suite has the weak rotations behind the paper's tables.",
    "strict": "The strict suite has uniformly random rotations.",
    "off-centre": "The off-centre suite moves the boxes, so a start at the centre favours nobody.",
}


def overview(runs: pd.DataFrame) -> Iterator[Block]:
    yield (
        f"{len(runs):,} runs with seed {runs.seed.iloc[0]}. Unless a section says otherwise, "
        "each is scored by the best value that it evaluated. A run that crashed or timed out "
        "counts as an infinite error. On BBOB and the off-centre suite, errors are floored at "
        f"{ERROR_FLOOR:g}."
    )
    rows = [
        {
            "competitor": name,
            "version": ", ".join(sorted(set(part.version))),
            "runs": len(part),
            "failed": int((~part.status.isin(SCORED)).sum()),
            "µs an evaluation": f"{(1e6 * part.seconds / part.evaluations.clip(1)).median():,.0f}",
        }
        for name, part in runs.groupby("algorithm")
    ]
    yield pd.DataFrame(rows)
    packages = sorted({name for names in runs.packages for name in names.split("; ")})
    yield (
        "Times are medians over runs, by the wall clock. They include the objective and any other "
        f"load on the machine. Packages: {', '.join(packages)}."
    )
    failed = runs[runs.status != "ok"]
    if len(failed):
        yield Heading("Runs that failed or overspent")
        yield failed.groupby(["algorithm", "status"]).size().reset_index(name="runs")


def budgets(runs: pd.DataFrame) -> Iterator[Block]:
    """What more budget buys a competitor that runs alone."""
    yield Heading("Median error by budget")
    medians = runs.groupby(["suite", "function", "dimension", "budget"]).error.median().unstack()
    steps = medians.diff(axis=1).to_numpy()
    yield medians.map("{:.3g}".format).rename(columns="{:,}".format).reset_index()
    yield (
        f"Of {np.isfinite(steps).sum()} steps to the next budget, {(steps < 0).sum()} lower the "
        f"median and {(steps > 0).sum()} raise it."
    )


def ranking(title: str, means: pd.DataFrame, control: str) -> Iterator[Block]:
    ranks = statistics.mean_ranks(means).sort_values()
    statistic, p = statistics.friedman(means)
    yield ranking_table(means, control)
    if not np.isnan(p):
        yield f"Friedman's test on {len(means)} mean errors: χ² = {statistic:.1f}, p = {p:.2g}."
    if len(ranks) > 1:
        figure = pictures.critical_differences(ranks, statistics.critical_difference(means))
        yield Picture(f"Critical differences, {title}", figure)


def comparison(group: Group) -> Iterator[Block]:
    means, counts = group.table("mean"), group.table("count").to_numpy()
    fewest, most = int(counts.min()), int(counts.max())
    yield Heading(group.title.capitalize().replace("-d,", "-D,"))
    number = str(most) if fewest == most else f"{fewest} to {most}"
    yield f"Runs for each function: {number}. {_SUITE_NOTES[group.runs.suite.iloc[0]]}"
    if repeats := group.repeats:
        yield f"Ranks, counts and tests leave out {', '.join(repeats)}, which repeat others."
    yield from ranking(group.title, means.drop(repeats), control_of(group.runs))
    yield Heading("Mean error ± SD (rank)", 3)
    yield Errors(group.title, means, group.table("std"), repeats)
    yield from _beside_published(group)
    yield Picture(f"Convergence, {group.title}", pictures.convergence(group))


def _beside_published(group: Group) -> Iterator[Block]:
    first, paper = group.runs.iloc[0], published()
    paper = paper[paper.dimension == first.dimension]
    medians = group.table("median")
    algorithms = [name for name in medians if name in set(paper.algorithm)]
    if first.suite != "published" or not algorithms:
        return
    means = paper.pivot(index="function", columns="algorithm", values="mean")
    medians, means = medians[algorithms], means.loc[medians.index, algorithms]
    near = medians.clip(lower=ERROR_FLOOR) < 10 * means.clip(lower=ERROR_FLOOR)
    cells = medians.map("{:.2g}".format) + " / " + means.map("{:.2g}".format)
    cells += near.map(lambda is_near: "" if is_near else " !")
    comparable = near.drop("f10", errors="ignore")
    cells.loc["within ten times"] = comparable.sum().map(lambda n: f"{n} of {len(comparable)}")
    yield Heading("Our median / the published mean", 3)
    yield (
        f"! marks a median of ten times the published mean or more, both floored at "
        f"{ERROR_FLOOR:g}. The published f10 is another function, and is not counted."
    )
    yield cells.reset_index()
