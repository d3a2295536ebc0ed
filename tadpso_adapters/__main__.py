"""The command line: ``python -m tadpso_adapters summarize --storage URL --study-name NAME``."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from tadpso_adapters.core.basics.files import is_same_file


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m tadpso_adapters")
    about = "Print what a stored Optuna study found. The storage is only read."
    commands = parser.add_subparsers(dest="command", required=True)
    command = commands.add_parser("summarize", help=about, description=about)
    command.add_argument(
        "--storage",
        required=True,
        metavar="URL",
        help="a database's URL, such as sqlite:///study.db, or the path of a journal file",
    )
    command.add_argument("--study-name", metavar="NAME", help="needed if there are several")
    command.add_argument(
        "--plot", type=Path, metavar="FILE", help="also save the picture, as .png, .svg or .pdf"
    )
    command.add_argument(
        "--html", type=Path, metavar="FILE", help="also save the text and the picture as one page"
    )
    command.add_argument(
        "--baseline", type=int, metavar="NUMBER", help="the trial to measure the gain against"
    )
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    given = _parser().parse_args(arguments)
    try:
        from tadpso_adapters.optuna import summarize
        from tadpso_adapters.optuna.stored import open_study

        if given.plot and given.html and is_same_file(given.plot, given.html):
            raise ValueError(f"--plot and --html both name {given.html}")
        summary = summarize(open_study(given.storage, given.study_name), baseline=given.baseline)
        encoding = sys.stdout.encoding or "utf-8"  # which may lack a name's letters
        print(str(summary).encode(encoding, "backslashreplace").decode(encoding))
        if given.plot:
            summary.plot(given.plot)
        if given.html:
            summary.save_html(given.html)
    except (ImportError, OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
