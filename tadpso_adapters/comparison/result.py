"""What ``compare`` returns."""

import itertools
import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tadpso_adapters.comparison import latex, statistics, store
from tadpso_adapters.comparison.problems import FLOORS
from tadpso_adapters.comparison.runner import failures
from tadpso_adapters.comparison.tables import Errors, ranking_table, scored, to_frame
from tadpso_adapters.core.basics.files import FilePath, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PROBLEM = ["function", "dimension"]
_SHOWN = ["algorithm", *_PROBLEM, "run", "budget", "value", "status", "evaluations", "seconds"]


class Comparison:
    """The runs that ``compare`` made. Print it for the mean ranks and their tests.

    Attributes:
        control: The competitor that the others are tested against. You may set another.

    Notes:
        On each problem, the competitors are ranked by their mean value over the runs. With only
        one problem, they are ranked in each run instead. A run that crashed or timed out counts
        as infinite. On the off-centre suite, errors below 1e-8 count as equal.
    """

    def __init__(
        self, rows: Sequence[store.Row], repeats: Sequence[tuple[str, int]], control: str
    ) -> None:
        self.control = control
        self._runs = to_frame(rows)
        self._scores = scored(self._runs, FLOORS)
        self._names = list(self._runs.algorithm.unique())
        self._repeats = list(repeats)
        self._failures = list(failures(rows))

    @property
    def ranks(self) -> dict[str, float]:
        """Each competitor's mean rank, from the best, whose rank is lowest."""
        ranks = statistics.mean_ranks(self._blocks(self._scores)).sort_values(kind="stable")
        return {name: float(rank) for name, rank in ranks.items()}

    @property
    def p_values(self) -> dict[str, float]:
        """For each other competitor, Holm's p for the same mean rank as the control's."""
        adjusted = statistics.holm(self._blocks(self._scores), self._checked_control())
        return {name: float(p) for name, p in adjusted.items()}

    def to_pandas(self, *, curves: bool = False) -> pd.DataFrame:
        """A row for each run, whose ``value`` is the best that the run saw.

        Args:
            curves: Add ``at_5``, ``at_10`` and so on: the best value after so many evaluations.
        """
        runs = self._runs.rename(columns={"error": "value"})
        reached = [name for name in store.CURVE if curves and runs[name].notna().any()]
        return runs[[*_SHOWN, *reached]]

    def to_latex(self, path: FilePath | None = None) -> str:
        """The tables of the paper: means, SDs and ranks for each dimension, and then the tests.

        Args:
            path: Also save the text here. It needs ``graphicx`` and the T1 font encoding.
        """
        groups = {f"{size}-D": runs for size, runs in self._scores.groupby("dimension")}
        tables = [
            latex.errors_table(self._errors(title, runs), f"Best values, {title}")
            for title, runs in groups.items()
        ]
        blocks = {title: self._blocks(runs) for title, runs in groups.items()}
        if len(groups) > 1:
            blocks = {"All": self._blocks(self._scores), **blocks}
        text = "\n\n".join([*tables, latex.ranks_table(blocks, self._checked_control())]) + "\n"
        if path is not None:
            write_whole(path, text)
        return text

    def plot(self, path: FilePath | None = None) -> "Figure":
        """Draws the best value over the evaluations, in a panel for each problem.

        Args:
            path: Also save the figure here, in the format that the name ends in.
        """
        import matplotlib.pyplot as plt

        from tadpso_adapters.comparison.convergence import draw_convergence

        looks = itertools.product(["-", "--", ":", "-."], plt.color_sequences["tab10"])
        styles = {
            name: {"linestyle": dashes, "color": colour}
            for name, (dashes, colour) in zip(self._names, itertools.cycle(looks))
        }
        problems = self._scores.groupby(_PROBLEM, sort=False)
        panels = {self._title(*problem): runs for problem, runs in problems}
        figure = draw_convergence(plt.figure(), panels, styles)
        if path is not None:
            figure.savefig(path)
        return figure

    def __repr__(self) -> str:
        table = ranking_table(self._blocks(self._scores), self._checked_control())
        notes = (textwrap.fill(note, 100, break_on_hyphens=False) for note in self._notes())
        return "\n\n".join(
            [self._heading(), table.to_string(index=False), "\n".join(notes)]
        ).strip()

    def _heading(self) -> str:
        problems = self._scores.groupby(_PROBLEM).ngroups - len(self._repeats)
        budgets = " or ".join(f"{budget:,}" for budget in sorted(set(self._runs.budget)))
        runs = f"{_counted(self._runs.run.max(), 'run')} of {budgets} evaluations"
        if problems == 1:
            return f"Mean ranks over {runs}. Rank 1 is the best."
        return f"Mean ranks on {problems} problems, each with {runs}. Rank 1 is the best."

    def _notes(self) -> Iterator[str]:
        blocks = self._blocks(self._scores)
        statistic, p = statistics.friedman(blocks)
        if not np.isnan(p):
            yield f"Friedman's test that all are alike: chi-square = {statistic:.1f}, p = {p:.2g}."
        ranks, level = self.ranks, f"at the level {statistics.ALPHA}"
        differing = [name for name, p in self.p_values.items() if p < statistics.ALPHA]
        for word, sign in ("better", -1), ("worse", 1):
            if names := [n for n in differing if sign * (ranks[n] - ranks[self.control]) > 0]:
                yield f"Shown to be {word} than {self.control}, {level}: {', '.join(names)}."
        if len(ranks) > 1 and not differing:
            yield f"No difference from {self.control} is shown {level}."
        if self._repeats:
            titles = ", ".join(self._title(*problem) for problem in self._repeats)
            yield f"Ranks and tests leave out {titles}: each is the same problem as another."
        yield from self._failures

    def _blocks(self, runs: pd.DataFrame) -> pd.DataFrame:
        """What is ranked: a row for each problem, or for each run of a single problem."""
        runs = runs[~runs.set_index(_PROBLEM).index.isin(self._repeats)]
        keys = _PROBLEM if runs.groupby(_PROBLEM).ngroups > 1 else ["run"]
        return runs.groupby([*keys, "algorithm"]).error.mean().unstack()[self._names]

    def _errors(self, title: str, runs: pd.DataFrame) -> Errors:
        values = runs.groupby(["function", "algorithm"]).error
        means, deviations = (
            values.agg(statistic).unstack().loc[runs.function.unique(), self._names]
            for statistic in ("mean", "std")
        )
        repeats = [name for name, size in self._repeats if size == runs.dimension.iloc[0]]
        return Errors(title, means, deviations, repeats)

    def _title(self, function: str, dimension: int) -> str:
        return function if self._runs.dimension.nunique() == 1 else f"{function} ({dimension}-D)"

    def _checked_control(self) -> str:
        if self.control not in self._names:
            raise ValueError(f"control must be one of {self._names}, not {self.control!r}")
        return self.control


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
