"""Samplers and pruners on a budget of steps: regret against the usual pair, and by source."""

from collections.abc import Iterator

import pandas as pd

from benchmarks.problems import curves
from benchmarks.report import pairs, pictures
from benchmarks.report.blocks import Block, Heading, Picture
from benchmarks.report.data import CASE, control_of
from tadpso_adapters.comparison import statistics

MARKS = (5, 10, 20)  # whole trainings
_USUAL = "optuna:TPE[pruner=median]"
_AVERAGED = "5, 10 and 20"


def section(runs: pd.DataFrame) -> Iterator[Block]:
    if runs.algorithm.nunique() < 2:
        return
    scores = pairs.at_marks(runs, MARKS)
    regrets = scores.pivot_table("regret", [*CASE, "mark"], "algorithm").reset_index()
    ours, names = control_of(runs), sorted(set(runs.algorithm))
    duels = [(name, _USUAL) for name in names if _USUAL in names and name != _USUAL]
    for name in names:
        twin = name.replace("optuna:auto[", "optuna:TPE[")
        duels += [(ours, name)] * (name != ours) + [(name, twin)] * (twin != name and twin in names)
    real = regrets[regrets.suite != curves.FORMS]
    yield Heading("Within a budget of steps")
    yield (
        "The budget counts steps, in units of one whole training, and only a complete trial counts "
        f"as a result. {pairs.REGRET} In brackets are 95% bootstrap intervals over the cases."
    )
    duels = list(dict.fromkeys(duels))
    both = _rows(real, pd.Series("both", real.index), duels) if real.suite.nunique() > 1 else []
    if rows := _rows(real, real.suite, duels) + both:
        yield pairs.table(rows)
    shown = [name for name in (ours, _USUAL, "optuna:TPE[pruner=halving]") if name in names]
    trained = runs[runs.algorithm.isin(shown) & (runs.suite != curves.FORMS)]
    panels = [(suite, pairs.regret_curves(part)) for suite, part in trained.groupby("suite")]
    if panels := [(title, means) for title, means in panels if min(means.shape) > 1]:
        yield Picture("Mean regret over steps", pictures.regrets(panels, "whole trainings"))
    kinds = regrets.suite + ", " + regrets.function.str.partition("/")[0]
    rivals = [n for n in names if n in (_USUAL, "optuna:auto[pruner=none]")]
    if rows := _rows(real, kinds, [(ours, name) for name in rivals if name != ours]):
        yield Heading("Each source and kind of model by itself", 3)
        yield pairs.table(rows)
    made_up = regrets[regrets.suite == curves.FORMS]
    duels = [(ours, name) for name in names if name != ours]
    if rows := _rows(made_up, kinds, duels):
        yield Heading("Made-up curves, in the forms that people report", 3)
        yield pairs.table(rows)


def _rows(
    regrets: pd.DataFrame, titles: pd.Series, duels: list[tuple[str, str]]
) -> list[dict[str, object]]:
    rows = []
    for title, part in regrets.groupby(titles):
        for first, second in duels:
            if (
                not {first, second} <= set(part)
                or (both := part.dropna(subset=[first, second])).empty
            ):
                continue
            row = {"problems": title, "competitor": first, "against": second}
            row["cases"] = len(both.drop_duplicates(CASE))
            for mark, cases in both.groupby("mark"):
                row[f"at {mark}"] = (
                    f"{statistics.ratio_of_means(cases[first], cases[second])[0]:.2f}"
                )
            marked = both[both["mark"].isin(MARKS)].groupby(CASE)[[first, second]]
            if len(means := marked.mean()[marked.size() == len(MARKS)]):
                ratio = statistics.ratio_of_means(means[first], means[second])
                row[f"over {_AVERAGED}"] = "{:.2f} ({:.2f} to {:.2f})".format(*ratio)
            rows.append(row)
    return rows
