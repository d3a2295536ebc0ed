"""The table that compares two sides' runs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from benchmarks.judging.runs import COPIES_WITHIN, Run
from benchmarks.judging.tasks import Task
from benchmarks.problems.problem import Floats
from benchmarks.references import find_reference
from tadpso_adapters.comparison.statistics import ratio_of_means

MARKS = (15, 30, 60, 100)
RANDOM_TRIALS = 100  # for the median of a task that has no committed reference
_STUCK = 0.25  # a regret, at the last mark up to 60 trials


def regrets(tasks: Sequence[Task], random: Sequence[Run], *sides: Sequence[Run]) -> list[Floats]:
    """For each side, by run and trial: 0 at the best value known, and 1 at the random median."""
    trials = min(len(run["values"]) for side in sides for run in side)
    values = np.array([[run["values"][:trials] for run in side] for side in sides], float)
    names = np.array([task.name for task in tasks])
    drawn = {run["task"]: np.array(run["values"], float) for run in random}
    for task in set(tasks):
        own, known = names == task.name, find_reference(*task[1:])
        best = min(np.nanmin(values[:, own]), np.nanmin(drawn[task.name]))
        best, median = (min(best, known.best), known.median) if known else (best, None)
        span = (np.nanmedian(drawn[task.name]) if median is None else median) - best
        values[:, own] = (values[:, own] - best) / max(span, 1e-12)
    return list(np.fmin(np.fmin.accumulate(values, axis=2), 1))


def verdict(
    tasks: Sequence[Task], random: Sequence[Run], ours: Sequence[Run], theirs: Sequence[Run]
) -> pd.DataFrame:
    """A row for all runs, for each source, and for each kind of task. ``tasks`` has each run's."""
    own, other = regrets(tasks, random, ours, theirs)
    marks = [mark for mark in MARKS if mark <= own.shape[1]]
    last = min(own.shape[1], 60)
    labels = np.array([("all", task.source, f"{task.source}: {task.kind}") for task in tasks])
    names = np.array([task.name for task in tasks])
    copies = np.array([[run["copies"] for run in side] for side in (ours, theirs)])
    rows = {}
    for label in dict.fromkeys(labels.T.ravel().tolist()):
        part = (labels == label).any(axis=1)
        stuck = [(side[part, last - 1] > _STUCK).mean() for side in (own, other)]
        rows[label] = {
            "runs": part.sum(),
            **{str(n): _ratio(own[part, n - 1], other[part, n - 1], names[part]) for n in marks},
            f"stuck at {last}": "{:.1%} / {:.1%}".format(*stuck),
            "near copies": "{:.0%} / {:.0%}".format(*copies[:, part].mean(axis=1) / COPIES_WITHIN),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def _ratio(own: Floats, other: Floats, names: np.ndarray) -> str:
    """Of mean regrets, with a 95% interval. Whole tasks are resampled: their runs are alike."""
    sums = pd.DataFrame({"own": own, "other": other}).groupby(names).sum() + 1e-12
    return "{:.2f} ({:.2f}-{:.2f})".format(*ratio_of_means(sums.own, sums.other))
