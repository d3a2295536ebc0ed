"""Measures what pruners lose in studies of 30 trials. docs/arena.md has the method."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import optuna
import pandas as pd
from scipy.stats import bootstrap

from benchmarks.conditions.steps import PRUNERS
from benchmarks.problems.training.tables import DEVELOPMENT
from benchmarks.pruning.kinds import KINDS
from benchmarks.pruning.pools import CACHE, HELD_OUT, pool
from benchmarks.pruning.replay import drawn, replay

_BAD = 0.5  # a loss of more than half of what tuning gains


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pruning", description=__doc__)
    choices = ["ours", "median", "hyperband", "halving", "none"]
    parser.add_argument("--pruners", nargs="+", choices=choices, default=choices[:2])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--development", action="store_true", help="not the held-out tables")
    parser.add_argument("--studies", type=int, default=4, help="of each kind on each table")
    parser.add_argument("--cache", type=Path, default=CACHE, help="keeps the recorded curves")
    parser.add_argument("--out", type=Path, help="a CSV file for the figures of each study")
    given = parser.parse_args(arguments)
    if given.studies < 1:
        parser.error("--studies must be at least 1")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    studies = pd.DataFrame(_studies(given))
    print(table(studies).to_string())
    if given.out:
        given.out.parent.mkdir(parents=True, exist_ok=True)
        studies.to_csv(given.out, index=False, float_format="%.4f")


def _studies(given: argparse.Namespace) -> Iterator[dict[str, Any]]:
    for name in DEVELOPMENT if given.development else HELD_OUT:
        for kind in given.kinds:
            recorded = pool(kind, name, given.cache)
            for study in range(given.studies):
                runs = drawn(recorded, f"{kind}/{name}/{study}")
                for pruner in given.pruners:
                    case = {"kind": kind, "table": name, "study": study, "pruner": pruner}
                    yield case | replay(runs, PRUNERS[pruner]())._asdict()


def table(studies: pd.DataFrame) -> pd.DataFrame:
    """In brackets are 95% intervals. The studies of one pool share curves, so pools are drawn."""
    both = pd.concat([studies.assign(group="all"), studies.assign(group=studies.kind)])
    rows = {}
    for key, part in both.assign(bad=both.loss > _BAD).groupby(["group", "pruner"], sort=False):
        pools = part.groupby(["kind", "table"])[["loss", "bad", "steps"]].mean()
        rows[key] = {
            "studies": len(part),
            "mean loss": _with_interval(pools.loss, ".3f"),
            f"loss over {_BAD}": _with_interval(pools.bad, ".1%"),
            "steps taken": _with_interval(pools.steps, ".1%"),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def _with_interval(values: pd.Series, form: str) -> str:
    low, high = bootstrap(
        [values.to_numpy()], np.mean, n_resamples=2000, method="percentile", random_state=0
    ).confidence_interval
    return f"{values.mean():{form}} ({low:{form}} to {high:{form}})"


if __name__ == "__main__":
    main()
