"""Measures how often the summary of a study is right. docs/summary.md has the method."""

import argparse
import warnings
from pathlib import Path

import optuna

from benchmarks.findings.bench import SAMPLERS, Bench
from benchmarks.findings.measures import MEASURES
from benchmarks.problems import recorded


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.findings", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=MEASURES, default=list(MEASURES))
    parser.add_argument("--development", action="store_true", help="not the held-out tasks")
    parser.add_argument("--sampler", choices=SAMPLERS, default="ours")
    parser.add_argument("--seeds", type=int, default=2, help="studies of each recorded task")
    parser.add_argument(
        "--cache",
        type=Path,
        default=Path("out/findings"),
        help="keeps the studies between runs; delete it when the search has changed",
    )
    given = parser.parse_args()
    if given.seeds < 1:
        parser.error("--seeds must be at least 1")
    try:
        if given.only != ["speed"]:
            for name in recorded.SETS:
                recorded.find_file(name)
    except ValueError as error:
        parser.error(str(error).replace("as --recorded or ", ""))
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    for category in optuna.exceptions.ExperimentalWarning, FutureWarning:
        warnings.simplefilter("ignore", category)
    warnings.filterwarnings("ignore", "Do not trust")  # they are judged all the same
    warnings.filterwarnings("ignore", "Some regimes for parameter")  # PED-ANOVA, on rare branches
    bench = Bench(given.cache, given.development, given.seeds, given.sampler)
    for name in given.only:
        print(name)
        for what, figure in MEASURES[name](bench):
            print(f"  {what:68}{figure}", flush=True)


if __name__ == "__main__":
    main()
