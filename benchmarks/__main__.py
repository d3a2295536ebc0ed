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

from benchmarks import console, speed
from benchmarks.plans import PLANS
from benchmarks.problems import FUNCTIONS, recorded
from benchmarks.problems.curves import replayed
from benchmarks.problems.yahpo.surrogate import FOLDER_VARIABLE, FOLDER_VARIABLE_2021
from benchmarks.selection import asked_cases, borrowed_rows
from tadpso_adapters.comparison import store

_SPEED = "speed"
_FOLDERS = {  # an option, what its folder holds, and the variable that may name it instead
    "--yahpo": ("YAHPO Gym's models", FOLDER_VARIABLE),
    "--yahpo-2021": ("its pre-release models", FOLDER_VARIABLE_2021),
    "--recorded": ("recorded runs", recorded.FOLDER_VARIABLE),
    "--curves": ("recorded learning curves", replayed.FOLDER_VARIABLE),
}
_EPILOG = """plans:
{plans}
  speed                        costs beside other libraries (needs an idle machine)

parts of speed:
{parts}

competitors:
  auto                      the default preset, called directly
  TAD-PSO, PSO-G, ...       one of the paper's seven, with the paper's preset
  IPOP-CMA-ES, L-SRTDE, jSO, SADE, SciPy-DE, Nelder-Mead, SMAC3, NSGA-II, BlendSearch
  optuna:NAME               auto, one of the seven, TPE, CMA-ES, GP, NSGA-II, QMC or Random
  nevergrad:NAME            any name in Nevergrad's registry, such as TADPSO or NGOpt
  optuna:my_module.Sampler, nevergrad:my_module.Optimizer
                            your own, by import path
  my_module.search          your own function of (func, bounds, budget, seed), or your Variant
  NAME[option=value;...]    with options; a sampler also takes cost=seconds, and
                            sources=studies, sources=trials or sources=enqueued, and in the plan
                            curves pruner=ours, median, hyperband, halving, none or one-step

examples:
  python -m benchmarks quick
  python -m benchmarks quick --add optuna:optuna.samplers.QMCSampler
  python -m benchmarks paper --dimensions 30 --functions f4 f5 --runs 3 --jobs 2
  python -m benchmarks nevergrad --add my_module.search --against benchmarks/results/nevergrad.csv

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
    add(
        "--algorithms",
        type=store.printable,
        nargs="+",
        metavar="NAME",
        help="competitors in place of the plan's",
    )
    add(
        "--add",
        type=store.printable,
        nargs="+",
        default=[],
        metavar="NAME",
        help="competitors besides the plan's",
    )
    add(
        "--only",
        type=store.printable,
        nargs="+",
        metavar="NAME",
        help="only these competitors, or parts of speed",
    )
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
    add("--against", type=Path, metavar="FILE", help="take its competitors' results; run the rest")
    add("--limit-report", action="store_true", help="report only on the sizes given as options")
    add(
        "--control",
        type=store.printable,
        metavar="NAME",
        help="whom tests and win counts are against",
    )
    label: Any = {"nargs": 2, "action": "append", "default": [], "metavar": ("NAME", "LABEL")}
    add(
        "--label",
        type=store.printable,
        **label,
        help="how the report shows a competitor; may be repeated",
    )
    add("--figures", nargs="+", choices=["pdf", "svg"], default=[], help="formats besides PNG")
    add("--latex", action="store_true", help="also write the tables as LaTeX")
    return parser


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
    _contest(options, results)


def _contest(options: argparse.Namespace, results: Path) -> None:
    if options.against and options.against.resolve() == results.resolve():
        raise ValueError("--against is only read: give another file as --out")
    cases = asked_cases(options) if options.against or not options.report_only else []
    # These take seconds to import, so a wrong size is refused first.
    from benchmarks.report import write_report
    from benchmarks.runner import run_cases
    from tadpso_adapters.comparison.runner import failures

    borrowed = borrowed_rows(options, cases) if options.against else []
    names = {case.algorithm for case in cases} | {r["algorithm"] for r in store.read_rows(results)}
    request = _request(options, names, borrowed)  # a wrong name fails before the runs
    lent = {row["algorithm"] for row in borrowed}
    own = [] if options.report_only else [case for case in cases if case.algorithm not in lent]
    if borrowed:
        print(f"From {options.against}: {len(borrowed):,} results of {len(lent)} competitors")
    if own:
        print(console.describe(own), flush=True)
        with _backend(options) as jobs:
            run_cases(own, results, jobs=jobs, timeout=options.timeout, replace=options.replace)
    asked = set(own)
    rows = [row for row in store.read_rows(results) if store.case_of(row) in asked]
    for line in failures(rows):
        print(line, file=sys.stderr)
    print(f"Results: {results}\nReport: {write_report(results, options.report, request)}")
    if crashed := console.always_crashed(rows):
        sys.exit(f"error: every run of {', '.join(crashed)} crashed")


def _request(options: argparse.Namespace, names: set[str], borrowed: list[store.Row]) -> Any:
    from benchmarks.report.request import Request

    labels = dict(options.label)
    by_label = {label: name for name, label in labels.items()}
    control = by_label.get(options.control, options.control)
    for option, given in (("--label", set(labels)), ("--control", {control} - {None})):
        if unknown := given - names:
            known = ", ".join(sorted(names))
            raise ValueError(f"{option}: no competitor is {min(unknown)!r}. There are: {known}")
    if len({labels.get(name, name) for name in names}) < len(names):
        raise ValueError("--label: two competitors would be shown by the same name")
    request = Request(control, labels, options.figures, options.latex, borrowed=borrowed)
    if not options.limit_report and not options.against:
        return request
    limits = {
        "suite": options.suite and [options.suite],
        "function": options.functions,
        "dimension": options.dimensions,
        "budget": options.budget,
        "algorithm": options.only or (options.algorithms and [*options.algorithms, *options.add]),
    }
    return replace(request, limits={k: v for k, v in limits.items() if v}, runs=options.runs)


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
