"""What makes tasks comparable: the best value known for each, and the median of random trials."""

from functools import cache
from typing import NamedTuple

import numpy as np

from benchmarks.problems.problem import Floats
from benchmarks.references.table import read_table


class Reference(NamedTuple):
    best: float
    median: float


def find_reference(suite: str, function: str, dimension: int = 0, run: int = 0) -> Reference | None:
    """``run`` matters only where it changes the task, as BBOB's instance does."""
    known = _references()
    return known.get((suite, function, dimension, run)) or known.get(
        (suite, function, dimension, 0)
    )


def find_corners(suite: str, function: str) -> tuple[Floats, Floats]:
    """A problem's reference point for hypervolume, after the corner that scales it."""
    [row] = (r for r in read_table("fronts") if (r["suite"], r["function"]) == (suite, function))
    return np.array(row["low"].split(), float), np.array(row["reference"].split(), float)


@cache
def _references() -> dict[tuple[str, str, int, int], Reference]:
    unseen = {
        (f"{row['suite']}-unseen", row["function"], 0, 0): Reference(
            float(row["best_unseen"]), float(row["median_unseen"])
        )
        for row in read_table("training")
    }
    return unseen | {
        (row["suite"], row["function"], int(row.get("dimension", 0)), int(row.get("run", 0))): (
            Reference(float(row["best"]), float(row["median"]))
        )
        for name in ("training", "yahpo", "yahpo-2021", "tuning", "curves")
        for row in read_table(name)
    }
