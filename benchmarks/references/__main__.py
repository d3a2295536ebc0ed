"""Makes a table of references again."""

import argparse
import importlib
from pathlib import Path
from typing import Any

from joblib import Parallel, delayed
from tqdm import tqdm

from benchmarks.references.table import FOLDER, read_table, write_table

_TABLES = ("training", "curves", "yahpo", "yahpo-2021", "tuning", "fronts")


def _is_of(row: dict[str, str], task: dict[str, Any]) -> bool:
    return all(row[name] == str(value) for name, value in task.items())


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.references", description=__doc__)
    parser.add_argument("table", choices=_TABLES)
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: the committed table")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes")
    parser.add_argument("--missing", action="store_true", help="measure only tasks that it lacks")
    options = parser.parse_args()
    try:
        maker = importlib.import_module(f"benchmarks.references.{options.table.replace('-', '_')}")
        kept = read_table(options.table) if options.missing else []
        tasks = [task for task in maker.tasks() if not any(_is_of(row, task) for row in kept)]
        found = Parallel(options.jobs, return_as="generator")(
            delayed(maker.measure)(**task) for task in tasks
        )
        rows = [task | facts for task, facts in zip(tqdm(tasks), found, strict=True)]
        write_table(options.out or FOLDER / f"{options.table}.csv", [*kept, *rows])
    except (ValueError, OSError, ImportError) as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
