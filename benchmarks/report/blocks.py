"""What a report is made of, whatever its format."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import pandas as pd
from matplotlib.figure import Figure


class Heading(NamedTuple):
    text: str
    level: int = 2


class Picture(NamedTuple):
    caption: str
    figure: Figure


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


Block: TypeAlias = Heading | Picture | Errors | pd.DataFrame | str
