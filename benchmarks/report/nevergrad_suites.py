"""Nevergrad's families: cases won in each, and how far noise misleads a recommendation."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.problems import experiments
from benchmarks.report import pairs
from benchmarks.report.blocks import Block, Heading
from tadpso_adapters.comparison.store import case_of


def section(runs: pd.DataFrame) -> Iterator[Block]:
    scores = pairs.at_marks(runs)
    duels = [
        (family, rival, cases)
        for family in experiments.SUITES
        for control, rival in pairs.rivals(scores)
        if len(cases := pairs.against(scores[scores.suite == family], control, rival))
    ]
    if duels:
        yield Heading(f"Cases won by {duels[0][2].algorithm.iloc[0]} in Nevergrad's families")
        yield f"A run is scored by the true loss of its recommendation. {pairs.HOW_TO_READ}"
        yield pairs.table([{"family": f, "against": r} | pairs.verdict(c) for f, r, c in duels])
    yield from _under_noise(runs[runs.suite == experiments.NOISY])
    if duels:
        yield Heading("Cases won, by dimension", 3)
        yield pairs.table(
            [
                {"family": family, "against": rival, "dimension": f"{size:,}"} | pairs.verdict(part)
                for family, rival, cases in duels
                for size, part in cases.groupby("dimension")
            ]
        )


def _under_noise(runs: pd.DataFrame) -> Iterator[Block]:
    if runs.empty:
        return
    initial = pd.Series(
        [experiments.initial_loss(case_of(row)) for row in runs.to_dict("records")], runs.index
    )
    ratios = (runs.error / initial).mask(runs.error == initial, 1)  # a start may have no loss
    yield Heading("Under noise: the recommendation's true loss over the initial value's")
    yield pairs.table(
        [
            {
                "competitor": name,
                "cases": len(part),
                # The file has seven digits, so the initial value itself may seem a hair worse.
                "above 1": f"{(part > 1 + 1e-6).mean():.0%}",
                "median": f"{part.median():.3g}",
                "largest": f"{part.max():.3g}",
            }
            for name, part in ratios.groupby(runs.algorithm)
        ]
    )
