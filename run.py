"""Sets up a virtual environment in .venv, and then runs the example, the tests or the arena.

Needs only Python 3.10 or later. Further arguments go to the example, pytest or the arena.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
TASKS = {  # the extra to install, and the commands to run
    "example": ("examples", [["examples/tune_model.py"]]),
    "test": ("test", [["-m", "pytest", "-n", "auto", "--maxprocesses", "4"]]),
    "lint": (
        "test,lint",
        [["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"]],
    ),
    "arena": ("benchmarks", [["-m", "benchmarks"]]),
}


def prepare(extras: str) -> Path:
    """Returns the environment's Python. Installs again only after pyproject.toml changes."""
    home = ROOT / ".venv"
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp, wanted = home / f"installed-{extras}", (ROOT / "pyproject.toml").read_bytes()
    if not python.exists():
        venv.create(home, with_pip=True)
    if not stamp.exists() or stamp.read_bytes() != wanted:
        print(f"Installing .[{extras}] in {home} ...", flush=True)
        subprocess.run(
            [python, "-m", "pip", "install", "-qe", f".[{extras}]"], cwd=ROOT, check=True
        )
        stamp.write_bytes(wanted)
    return python


def main(arguments: "list[str]") -> "int | str":
    if sys.version_info < (3, 10):  # noqa: UP036 - any Python may start this script
        return "tadpso-adapters needs Python 3.10 or later"
    if not arguments or arguments[0] not in TASKS:
        return f"usage: python run.py {{{','.join(TASKS)}}} [arguments]\n\n{__doc__}"
    extras, commands = TASKS[arguments[0]]
    # On matrices this small, more BLAS threads only get in each other's way.
    environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
    try:
        python = prepare(extras)
        for command in commands:
            subprocess.run(
                [python, *command, *arguments[1:]], cwd=ROOT, env=environment, check=True
            )
    except subprocess.CalledProcessError as error:
        return error.returncode
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
