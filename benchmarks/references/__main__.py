"""Makes a table of references again."""

import argparse
import importlib
from pathlib import Path

from joblib import Parallel, delayed
from tqdm import tqdm

from benchmarks.references.table import FOLDER, write_table


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.references", description=__doc__)
    parser.add_argument("table", choices=["training", "yahpo", "yahpo-2021", "tuning", "fronts"])
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: the committed table")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes")
    options = parser.parse_args()
    try:
        maker = importlib.import_module(f"benchmarks.references.{options.table.replace('-', '_')}")
        tasks = maker.tasks()
        found = Parallel(options.jobs, return_as="generator")(
            delayed(maker.measure)(**task) for task in tasks
        )
        rows = [task | facts for task, facts in zip(tqdm(tasks), found, strict=True)]
        write_table(options.out or FOLDER / f"{options.table}.csv", rows)
    except (ValueError, OSError, ImportError) as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
