"""Reports, made from a results file alone."""

from pathlib import Path

import pandas as pd

from benchmarks.report import data, document, sections


def write_report(results: Path, folder: Path) -> Path:
    """Writes HTML, and Markdown with its images. Returns the HTML page's path."""
    runs = data.load(results)
    blocks = [*sections.overview(runs), *sections.duels(runs)]
    groups = list(data.groups(runs))
    if runs.algorithm.nunique() == 1 and runs.budget.nunique() > 1:
        blocks, groups = [*blocks, *sections.budgets(runs)], []
    if len(groups) > 1 and len({frozenset(group.runs.algorithm) for group in groups}) == 1:
        means = pd.concat([group.table("mean") for group in groups], ignore_index=True)
        blocks += [document.Heading("All groups together"), *sections.ranking("all groups", means)]
    for group in groups:
        blocks += sections.comparison(group)
    folder.mkdir(parents=True, exist_ok=True)
    title, page = f"Benchmark: {results.stem}", folder / f"{results.stem}.html"
    document.write_markdown(blocks, title, page.with_suffix(".md"))
    document.write_html(blocks, title, page)
    return page
