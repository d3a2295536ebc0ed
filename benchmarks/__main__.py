"""The arena's command line."""

import argparse
import os
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks import speed
from benchmarks.cases import CLOCKED, TRANSFERS, Case, Grid
from benchmarks.plans import PLANS
from benchmarks.problems import FUNCTIONS, SIZED_SUITES, recorded
from benchmarks.problems.experiments import FAMILIES
from benchmarks.problems.yahpo.surrogate import FOLDER_VARIABLE, FOLDER_VARIABLE_2021

_SPEED = "speed"
_FOLDERS = {  # an option, what its folder holds, and the variable that may name it instead
    "--yahpo": ("YAHPO Gym's models", FOLDER_VARIABLE),
    "--yahpo-2021": ("its pre-release models", FOLDER_VARIABLE_2021),
    "--recorded": ("recorded runs", recorded.FOLDER_VARIABLE),
}
_EPILOG = """plans:
{plans}
  speed                        costs beside other libraries (needs an idle machine)

parts of speed:
{parts}

competitors:
  auto                      the default preset, called directly
  TAD-PSO, PSO-G, ...       one of the paper's seven, with the paper's preset
  IPOP-CMA-ES, SADE, SciPy-DE, Nelder-Mead, SMAC3, NSGA-II, BlendSearch
  optuna:NAME               auto, one of the seven, TPE, CMA-ES, GP, NSGA-II, QMC or Random
  nevergrad:NAME            any name in Nevergrad's registry, such as TADPSO or NGOpt
  optuna:my_module.Sampler, nevergrad:my_module.Optimizer
                            your own, by import path
  NAME[option=value;...]    with options; a sampler also takes cost=seconds, and
                            sources=studies, sources=trials or sources=enqueued

examples:
  python -m benchmarks quick
  python -m benchmarks quick --add optuna:optuna.samplers.QMCSampler
  python -m benchmarks paper --dimensions 30 --functions f4 f5 --runs 3 --jobs 2

Each finished run is saved at once. Give the same command again to resume.
"""


def _positive(text: str) -> int:
    try:
        number = float(text)
    except ValueError:
        number = 0
    if number < 1 or not number.is_integer():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(number)


def _parser() -> argparse.ArgumentParser:
    plans = "\n".join(f"  {name:<28} {plan.summary}" for name, plan in PLANS.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Runs optimizers on the same problems, and reports which did better.",
        epilog=_EPILOG.format(
            plans=plans, parts=textwrap.indent(textwrap.fill(" ".join(speed.PARTS)), "  ")
        ),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("plan", nargs="?", default="quick", choices=[*PLANS, _SPEED], metavar="plan")
    add("--algorithms", nargs="+", metavar="NAME", help="competitors in place of the plan's")
    add("--add", nargs="+", default=[], metavar="NAME", help="competitors besides the plan's")
    add("--only", nargs="+", metavar="NAME", help="only these competitors, or parts of speed")
    add("--suite", choices=FUNCTIONS, help="the plan's part on this suite, or else this suite")
    add("--functions", nargs="+", metavar="NAME", help="such as f1 f19")
    add("--dimensions", nargs="+", type=_positive, metavar="D")
    add("--budget", nargs="+", type=_positive, metavar="N", help="evaluations in a run")
    add("--runs", type=_positive, metavar="N", help="runs on each function")
    add("--seed", type=int, default=0, help="decides instances and algorithms' seeds (default 0)")
    add("--jobs", type=_positive, default=1, metavar="N", help="processes (default 1)")
    add("--dask", metavar="ADDRESS", help="run on this Dask scheduler, or on a 'local' cluster")
    add("--timeout", type=_positive, default=3600, metavar="S", help="seconds a run (default 3600)")
    add("--out", type=Path, metavar="FILE", help="the results file (default out/PLAN.csv)")
    for option, (content, variable) in _FOLDERS.items():
        add(option, dest=variable, metavar="FOLDER", help=f"{content} (default ${variable})")
    add("--replace", action="store_true", help="rerun results of another version of a competitor")
    add("--report", type=Path, default=Path("out"), metavar="FOLDER", help="default out")
    add("--report-only", action="store_true", help="run nothing; report on the results file")
    return parser


def _cases(options: argparse.Namespace) -> list[Case]:
    grids = list(PLANS[options.plan].grids)
    if options.suite:
        moved = replace(grids[0], suite=options.suite, functions=FUNCTIONS[options.suite])
        grids = [grid for grid in grids if grid.suite == options.suite] or [moved]
    known = {name for grid in grids for name in FUNCTIONS[grid.suite]}
    if unknown := set(options.functions or ()) - known:
        raise ValueError(f"--functions: this plan has no {', '.join(sorted(unknown))}")
    if min(options.dimensions or [2]) < 2:
        raise ValueError("--dimensions must be at least 2")
    cases = [case for grid in grids for case in _adjusted(grid, options).cases(options.seed)]
    if unknown := set(options.only or ()) - {case.algorithm for case in cases}:
        raise ValueError(f"--only: this plan has no {', '.join(sorted(unknown))}")
    if not cases:
        raise ValueError(f"--functions: this plan does not draw {', '.join(options.functions)}")
    return [case for case in cases if not options.only or case.algorithm in options.only]


def _adjusted(grid: Grid, options: argparse.Namespace) -> Grid:
    changes: dict[str, Any] = {
        "algorithms": [*(options.algorithms or grid.algorithms), *options.add]
    }
    if options.functions:
        # These grids keep to their own functions: others were not drawn, or would not run.
        is_fixed = grid.suite in FAMILIES or grid.condition in (*TRANSFERS, *CLOCKED)
        offered = grid.functions if is_fixed else FUNCTIONS[grid.suite]
        changes["functions"] = [name for name in offered if name in options.functions]
    if grid.suite not in SIZED_SUITES:
        changes["dimensions"] = [0]
    elif options.dimensions:
        changes["dimensions"] = options.dimensions
    if options.budget:
        changes["budgets"] = options.budget
    if options.runs:
        changes["runs"] = range(grid.runs[0], grid.runs[0] + options.runs)
    return replace(grid, **changes)


@contextmanager
def _backend(options: argparse.Namespace) -> Iterator[int]:
    """Sets joblib's backend, and gives the number of jobs for it."""
    if not options.dask:
        yield options.jobs
        return
    from distributed import Client
    from joblib import parallel_config

    local = {"n_workers": options.jobs, "threads_per_worker": 1, "host": "127.0.0.1"}
    where = (
        {**local, "dashboard_address": None}
        if options.dask == "local"
        else {"address": options.dask}
    )
    with Client(**where), parallel_config(backend="dask"):
        yield -1


def _run(options: argparse.Namespace) -> None:
    results = options.out or Path("out") / f"{options.plan}.csv"
    for _, variable in _FOLDERS.values():
        if folder := getattr(options, variable):
            os.environ[variable] = os.path.abspath(folder)  # workers inherit it
    if options.plan == _SPEED:
        from benchmarks.speed import table

        if not options.report_only:
            speed.measure(results, options.only)
        print(f"Results: {results}\nReport: {table.write_report(results, options.report)}")
        return
    from benchmarks.report import write_report
    from benchmarks.runner import run_cases

    if not options.report_only:
        cases = _cases(options)
        with _backend(options) as jobs:
            run_cases(cases, results, jobs=jobs, timeout=options.timeout, replace=options.replace)
    print(f"Results: {results}\nReport: {write_report(results, options.report)}")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = _parser()
    try:
        _run(parser.parse_args(arguments))
    except (ValueError, TypeError, OSError) as error:
        parser.exit(2, f"error: {error}\n")
    except ImportError as error:
        parser.exit(2, f"error: {error}. In a clone, pip install '.[benchmarks]' adds it.\n")
    except KeyboardInterrupt:
        sys.exit("Stopped. Finished runs are saved; give the same command to resume.")


if __name__ == "__main__":
    main()
