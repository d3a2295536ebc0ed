"""Rows of results as the tables that are ranked and shown."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from tadpso_adapters.comparison import statistics, store

_VALUES = ["error", *store.CURVE]
_NUMBERS = ["dimension", "run", "budget", "evaluations", "seconds", *_VALUES]


def to_frame(rows: Sequence[store.Row]) -> pd.DataFrame:
    runs = pd.DataFrame(rows, columns=store.COLUMNS)
    runs[_VALUES] = runs[_VALUES].map(lambda cell: float(cell or "nan"))  # exact, unlike pandas
    runs[_NUMBERS] = runs[_NUMBERS].apply(pd.to_numeric)
    return runs


def scored(runs: pd.DataFrame, floors: Mapping[str, float]) -> pd.DataFrame:
    """Errors are raised to their suite's floor. A failed run's error is infinite."""
    values = runs[_VALUES].clip(lower=runs.suite.map(floors), axis=0)
    has_failed = ~runs.status.isin(store.SCORED).to_numpy()[:, None]
    return runs.assign(**values.mask(has_failed & values.notna(), np.inf))


def ranking_table(means: pd.DataFrame, control: str) -> pd.DataFrame:
    """``means`` has a row for each problem, and a column for each competitor."""
    adjusted = statistics.holm(means, control)
    return pd.DataFrame(
        {
            "competitor": name,
            "mean rank": f"{rank:.2f}",
            f"{control} wins / ties / loses": (
                "" if name == control else statistics.tally(means[control], means[name])
            ),
            "Holm's p": "control" if name == control else f"{adjusted[name]:.2g}",
        }
        for name, rank in statistics.mean_ranks(means).sort_values(kind="stable").items()
    )


class Errors(NamedTuple):
    """A row for each function, and a column for each competitor."""

    title: str
    means: pd.DataFrame
    deviations: pd.DataFrame
    repeats: Sequence[str] = ()  # the functions that a mean rank leaves out

    @property
    def ranks(self) -> pd.DataFrame:
        return self.means.rank(axis=1, method="min")

    def cells(self) -> pd.DataFrame:
        spread = self.deviations.map(lambda sd: "" if pd.isna(sd) else f" ± {sd:.2g}")
        places = self.ranks.map(" ({:.0f})".format)
        return (self.means.map("{:.3g}".format) + spread + places).reset_index()
