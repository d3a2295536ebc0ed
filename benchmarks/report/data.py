"""A results file as the groups of runs that are compared."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.cases import CONDITIONS
from benchmarks.problems import FUNCTIONS, SCORED_SUITES, training
from benchmarks.report.request import Request
from tadpso_adapters.comparison import store
from tadpso_adapters.comparison.tables import scored, to_frame
from tadpso_adapters.suite import SUITES

CASE = ["suite", "function", "dimension", "run"]
_OURS = (
    *("optuna:auto[sources=studies]", "optuna:auto[cost=seconds]"),
    "optuna:auto[pruner=ours]",
    *("optuna:auto", "auto", "nevergrad:TADPSO", "TAD-PSO"),
)


def load(path: Path, request: Request | None = None) -> pd.DataFrame:
    """Errors are floored where that is the rule. A failed run's error is infinite."""
    request = request or Request()
    lent = {row["algorithm"] for row in request.borrowed}
    own = [row for row in store.read_rows(path) if row["algorithm"] not in lent]
    runs = to_frame([*own, *request.borrowed])
    if runs.empty:
        raise ValueError(f"{path} holds no results")
    if unknown := set(runs.suite) - set(SCORED_SUITES):
        known = ", ".join(SCORED_SUITES)
        raise ValueError(f"{path}: there is no suite {min(unknown)!r}. There are: {known}")
    for suite, function in runs[["suite", "function"]].drop_duplicates().itertuples(index=False):
        if function not in SCORED_SUITES[suite].functions:
            raise ValueError(f"{path}: the suite {suite} has no function {function!r}")
    if unknown := set(runs.condition) - set(CONDITIONS):
        raise ValueError(f"{path}: there is no condition {min(unknown)!r}")
    runs = scored(runs, {name: suite.floor for name, suite in SCORED_SUITES.items()})
    return runs.assign(is_control=runs.algorithm == request.control)


def limited(runs: pd.DataFrame, request: Request) -> pd.DataFrame:
    asked = runs.assign(suite=runs.suite.replace(training.UNSEEN, training.SUITE))
    for column, values in request.limits.items():
        is_fixed = (asked.dimension == 0) & (column == "dimension")  # by the task
        asked = asked[asked[column].isin(values) | is_fixed]
    if request.runs:
        asked = asked[asked.groupby("suite").run.rank(method="dense") <= request.runs]
    if asked.empty:
        raise ValueError("there are no results of the sizes that were asked for")
    return runs.loc[asked.index]


def published() -> pd.DataFrame:
    """The paper's Tables III and IV."""
    return pd.read_csv(Path(__file__).parent.parent / "published_results.csv")


class Group(NamedTuple):
    """Runs on one suite, dimension, budget and condition."""

    title: str
    runs: pd.DataFrame

    @property
    def functions(self) -> list[str]:
        present = set(self.runs.function)
        return [name for name in FUNCTIONS[self.runs.suite.iloc[0]] if name in present]

    @property
    def repeats(self) -> list[str]:
        """The functions that are the same problem as another of the group's."""
        twins = SCORED_SUITES[self.runs.suite.iloc[0]].twins
        return [second for first, second in twins if {first, second} <= set(self.runs.function)]

    def table(self, statistic: str) -> pd.DataFrame:
        """One row for each function, one column for each algorithm."""
        errors = self.runs.groupby(["function", "algorithm"]).error.agg(statistic).unstack()
        return errors.reindex(self.functions)


def groups(runs: pd.DataFrame) -> Iterator[Group]:
    """Those on the 19 functions, cut to the cases that all of a group's competitors have run."""
    chosen = runs[runs.suite.isin(SUITES)]
    for key, part in chosen.groupby(["suite", "condition", "dimension", "budget"]):
        suite, condition, dimension, budget = key
        entrants = part.groupby(CASE).algorithm.transform("nunique")
        shared = part[entrants == part.algorithm.nunique()]
        title = f"{suite} suite, {dimension}-D, {budget:,} evaluations"
        if len(shared):
            yield Group(title if condition == "plain" else f"{title}, {condition}", shared)


def control_of(runs: pd.DataFrame) -> str:
    """Whom the others are tested against: the user's choice, the default, or else TAD-PSO."""
    names = sorted(set(runs.algorithm))
    return next(n for n in (*runs.algorithm[runs.is_control][:1], *_OURS, *names) if n in names)
