"""Judges the working tree's search against a commit's, or against TPE, without experience.

Each figure is our mean regret over the other side's, after so many trials, with its 95% interval.
Shares are given as ours / theirs. Runs are kept in out/judging, and are never made twice.
"""

import argparse
import ast
from pathlib import Path

from benchmarks.judging.runs import Side
from benchmarks.judging.tasks import SOURCES, tasks
from benchmarks.judging.verdict import MARKS, RANDOM_TRIALS, verdict


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks.judging", description=__doc__)
    add = parser.add_argument
    add("against", help="a commit, or TPE")
    add("--ours", default="", metavar="COMMIT", help="judge this commit, as when bisecting")
    add("--set", nargs="+", default=[], metavar="NAME=VALUE", help="settings of our side")
    add("--sources", nargs="+", choices=SOURCES, default=SOURCES[:3])
    add("--seeds", type=int, default=7, help="runs of each task")
    add("--trials", type=int, choices=MARKS, default=MARKS[-1])
    add("--held-out", action="store_true", help="the tasks for reporting: choose nothing on them")
    add("--jobs", type=int, default=1)
    add("--out", type=Path, help="also write the table to this CSV file")
    return parser


def main() -> None:
    parser = _parser()
    given = parser.parse_args()
    try:
        if given.seeds < 1:
            raise ValueError(f"--seeds must be at least 1, not {given.seeds}")
        pairs = (setting.partition("=") for setting in given.set)
        settings = {name: ast.literal_eval(value) for name, _, value in pairs}
        chosen = [task for source in given.sources for task in tasks(source, not given.held_out)]
        cases = [(task, seed) for task in chosen for seed in range(given.seeds)]
        random = Side("Random").runs([(task, 0) for task in chosen], RANDOM_TRIALS, given.jobs)
        sides = Side(given.ours, settings), Side(given.against)
        ours, theirs = (side.runs(cases, given.trials, given.jobs) for side in sides)
    except (ValueError, TypeError, SyntaxError, OSError) as error:
        parser.exit(2, f"error: {error}\n")
    table = verdict([task for task, _ in cases], random, ours, theirs)
    print(table.to_string())
    if given.out:
        table.to_csv(given.out, index_label="tasks")


if __name__ == "__main__":
    main()
