"""Converts published runs of real training into the layout that the suite ``recorded`` reads.

    python -m benchmarks.convert SET CLONE --to FOLDER

CLONE is a clone of the set's source, as docs/arena.md lists them. lcbench needs pyarrow.
"""

import argparse
import ast
import gzip
import io
import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import arff

from benchmarks.problems import recorded
from tadpso_adapters.core.basics.files import write_whole

_DIGITS = "%.7g"  # as in the files that the committed results were measured on


def _find(clone: Path, pattern: str) -> Path:
    """Sources have moved their files between commits, so any folder will do."""
    if not (found := sorted(clone.rglob(pattern))):
        raise ValueError(f"there is no {pattern} under {clone}")
    return found[0]


def _xgboost(clone: Path) -> pd.DataFrame:
    runs = pd.read_csv(_find(clone, "XGBoost.csv.zip"))
    return runs.rename(columns=lambda name: name.removeprefix("hp_").removeprefix("metric_"))


def _deepar(clone: Path) -> pd.DataFrame:
    runs = pd.read_csv(_find(clone, "DeepAR.csv.zip"))
    values = np.exp(runs.filter(regex="^hp_"))  # all are logarithms, also those not named so
    values = values.rename(columns=lambda name: name.removeprefix("hp_").removesuffix("_log"))
    return values.assign(task=runs["task"], error=runs["metric_CRPS"], time=runs["metric_time"])


def _lcbench(clone: Path) -> pd.DataFrame:
    points = pd.read_parquet(_find(clone, "config.parquet.gzip"))  # every task has the same
    tasks = [
        points.assign(
            task=path.parent.name, error=1 - pd.read_parquet(path)["final_val_accuracy"] / 100
        )
        for path in sorted(clone.rglob("results.parquet.gzip"))
    ]
    return pd.concat(tasks)


def _openml(model: str, clone: Path) -> pd.DataFrame:
    runs = pd.DataFrame(arff.loadarff(_find(clone, f"arff/{model}.arff"))[0])
    runs = runs.map(lambda cell: cell.decode() if isinstance(cell, bytes) else cell)
    runs = runs.rename(columns=lambda name: name.rpartition("__")[2])  # the step of the pipeline
    accuracy = runs["y" if "y" in runs else "predictive_accuracy"]
    return runs.assign(task=runs["task_id"].astype(int), error=1 - accuracy)


_TABLES: dict[str, Callable[[Path], pd.DataFrame]] = {
    "xgboost": _xgboost,
    "deepar": _deepar,
    "lcbench": _lcbench,
    "openml_random_forest": partial(_openml, "random_forest"),
    "openml_adaboost": partial(_openml, "adaboost"),
}


def _table(name: str, clone: Path) -> bytes:
    runs = _TABLES[name](clone)[recorded.columns_of(name)]
    runs = runs.round({p.name: 0 for p in recorded.SPACES[name] if p.integer})
    return gzip.compress(runs.to_csv(index=False, float_format=_DIGITS).encode(), mtime=0)


def _oboe(clone: Path) -> bytes:
    folder = _find(clone, "Oboe/error_matrix.csv").parent
    error, time = (
        pd.read_csv(folder / f"{n}_matrix.csv", index_col=0) for n in ("error", "runtime")
    )
    file = io.BytesIO()
    np.savez_compressed(
        file,
        tasks=error.index.to_numpy(),
        configs=[json.dumps(ast.literal_eval(heading)) for heading in error.columns],
        error=error.to_numpy(np.float32),
        time=time.loc[error.index, error.columns].to_numpy(np.float32),
    )
    return file.getvalue()


def convert(name: str, clone: Path, folder: Path) -> Path:
    try:
        content = _table(name, clone) if name in _TABLES else _oboe(clone)
    except KeyError as error:
        raise ValueError(f"the files of {name} under {clone} lack a column: {error}") from error
    path = recorded.file_in(folder, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, content)
    recorded.check_file(path)
    return path


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.convert",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("set", choices=recorded.SETS)
    parser.add_argument("clone", type=Path)
    parser.add_argument("--to", type=Path, required=True, help="the folder to give as --recorded")
    options = parser.parse_args(arguments)
    try:
        print(f"Wrote {convert(options.set, options.clone, options.to)}")
    except (ValueError, OSError, ImportError) as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
