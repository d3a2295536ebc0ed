"""Measures how often the summary of a study is right. docs/results.md has the method."""

import argparse
import re

import optuna

from benchmarks.findings.bench import SAMPLERS, Bench
from benchmarks.findings.measures import MEASURES
from benchmarks.findings.pruned import PRUNERS
from benchmarks.problems import recorded
from benchmarks.problems.curves import replayed


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.findings", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=MEASURES, default=list(MEASURES))
    parser.add_argument("--development", action="store_true", help="not the held-out tasks")
    parser.add_argument("--sampler", choices=SAMPLERS, default="ours")
    parser.add_argument("--trials", type=int, default=40, help="of each study")
    given = parser.parse_args()
    if given.trials < 1:
        parser.error("--trials must be at least 1")
    try:
        for name in recorded.SETS if "naming" in given.only else ():
            recorded.find_file(name)
        for task in replayed.NAMES if PRUNERS.keys() & given.only else ():
            replayed.find_file(task)
    except ValueError as error:
        parser.error(re.sub(r"as --\w+ or ", "", str(error)))
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    bench = Bench(given.development, given.trials, given.sampler)
    for name in given.only:
        print(name)
        for what, figure in MEASURES[name](bench):
            print(f"  {what:68}{figure}", flush=True)


if __name__ == "__main__":
    main()
