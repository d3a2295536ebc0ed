"""What makes tasks comparable: the best value known for each, and the median of random trials."""

from functools import cache
from typing import NamedTuple

from benchmarks.references.table import read_table


class Reference(NamedTuple):
    best: float
    median: float

    def regret(self, error: float) -> float:
        return (error - self.best) / (self.median - self.best)


def find_reference(suite: str, function: str, dimension: int = 0, run: int = 0) -> Reference | None:
    """``run`` matters only where it changes the task, as BBOB's instance does."""
    known = _references()
    return known.get((suite, function, dimension, run)) or known.get(
        (suite, function, dimension, 0)
    )


@cache
def _references() -> dict[tuple[str, str, int, int], Reference]:
    return {
        (row["suite"], row["function"], int(row.get("dimension", 0)), int(row.get("run", 0))): (
            Reference(float(row["best"]), float(row["median"]))
        )
        for name in ("yahpo",)
        for row in read_table(name)
    }
