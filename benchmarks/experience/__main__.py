"""The sampler's experience: gather it, fit it, and measure it on tables outside its sources."""

import argparse
from itertools import islice
from pathlib import Path

from benchmarks.experience import fit, gather, misleading, plan, report

_SAMPLERS = (plan.TPE, plan.OURS, plan.WITHOUT, plan.DEFAULTS_FIRST, plan.FLAML_FIRST)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.experience", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    gathering = commands.add_parser("gather", help="add trainings on the source tables")
    gathering.add_argument("minutes", type=float, help="of CPU time, with the stored trainings")
    commands.add_parser("fit", help="write the package's weights from the stored trainings")
    running = commands.add_parser("run", help="run the held-out cases that have no result yet")
    running.add_argument("--samplers", nargs="+", choices=_SAMPLERS, default=_SAMPLERS)
    running.add_argument("--cases", type=int, help="at most so many of each row")
    running.add_argument("--rows", nargs="+", choices=plan.ROWS, default=plan.ROWS)
    running.add_argument("--cache", type=Path, default=Path("out/experience"))
    reporting = commands.add_parser("report", help="print the held-out results")
    for command in running, reporting:
        command.add_argument("--results", type=Path, default=plan.RESULTS)
    misled = commands.add_parser("misleading", help="known names on objectives that belie them")
    misled.add_argument("--cases", type=int, default=40)
    given = parser.parse_args()
    if given.command == "gather":
        gather.gather(given.minutes)
    elif given.command == "fit":
        fit.write(gather.read())
    elif given.command == "misleading":
        print(misleading.report(given.cases))
    else:
        if given.command == "run":
            rows = {
                name: row._replace(trials=dict(islice(row.trials.items(), given.cases)))
                for name, row in plan.ROWS.items()
                if name in given.rows
            }
            plan.run(rows, given.samplers, given.results, given.cache)
        print(report.report(plan.read(given.results)))


if __name__ == "__main__":
    main()
