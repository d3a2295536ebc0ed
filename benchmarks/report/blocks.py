"""What a report is made of, whatever its format."""

from typing import NamedTuple, TypeAlias

import pandas as pd
from matplotlib.figure import Figure

from tadpso_adapters.comparison.tables import Errors as Errors


class Heading(NamedTuple):
    text: str
    level: int = 2


class Picture(NamedTuple):
    caption: str
    figure: Figure


Block: TypeAlias = Heading | Picture | Errors | pd.DataFrame | str
