"""Sets up a virtual environment in .venv, and then runs the example, the tests or the arena.

Needs only Python 3.10 or later. Further arguments go to the example, pytest or the arena.
"older" runs the Optuna adapter's tests on older releases, each in an environment of its own.
"""

import os
import re
import subprocess
import sys
import venv
from collections.abc import Iterator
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
# These need further packages, mostly wait for other processes, or only vary the algorithm.
LEFT_OUT = "plots optunahub wilcoxon grpc four_processes new_process PSO-G PSO-L CLPSO HPSO"
OLDER_TESTS = [
    *("-m", "pytest", "-n", "auto", "--maxprocesses", "4", "tests/optuna_adapter"),
    *("-k", f"not ({' or '.join(LEFT_OUT.split())})"),
]


def older_releases() -> "dict[str, list[str]]":
    """The packages of each environment."""
    # This release's cache can leave trials out of a study's list.
    releases = {"optuna-4.5": ["optuna==4.5.0", "threadpoolctl"]}
    if sys.version_info >= (3, 12):
        print("Skipped: the oldest supported NumPy needs Python 3.11 or earlier.", flush=True)
        return releases
    declared = (ROOT / "pyproject.toml").read_text("utf-8")
    names = "numpy", "threadpoolctl", "optuna"
    floors = [name + "==" + re.findall(rf'"{name}>=([\d.]+)', declared)[0] for name in names]
    return releases | {"floors": floors}


def prepare(home: Path, name: str, packages: "list[str]") -> Path:
    """Returns the environment's Python. Installs again only after the requirements change."""
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = home / f"installed-{name}"
    wanted = (ROOT / "pyproject.toml").read_bytes() + " ".join(packages).encode()
    if not python.exists():
        venv.create(home, with_pip=True)
    if not stamp.exists() or stamp.read_bytes() != wanted:
        print(f"Installing {' '.join(packages)} in {home} ...", flush=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *packages], cwd=ROOT, check=True)
        stamp.write_bytes(wanted)
    return python


def steps(task: str) -> "Iterator[list[Path | str]]":
    """Each command, once its environment is ready."""
    if task == "older":
        for name, packages in older_releases().items():
            tools = ["hypothesis", "pytest", "pytest-xdist"]
            yield [prepare(ROOT / ".venv" / name, name, [*packages, *tools]), *OLDER_TESTS]
        return
    extras, commands = TASKS[task]
    python = prepare(ROOT / ".venv", extras, ["-e", f".[{extras}]"])
    for command in commands:
        yield [python, *command]


def main(arguments: "list[str]") -> "int | str":
    if sys.version_info < (3, 10):  # noqa: UP036 - any Python may start this script
        return "tadpso-adapters needs Python 3.10 or later"
    if not arguments or arguments[0] not in (*TASKS, "older"):
        return f"usage: python run.py {{{','.join(TASKS)},older}} [arguments]\n\n{__doc__}"
    # On matrices this small, more BLAS threads only get in each other's way.
    environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
    try:
        for command in steps(arguments[0]):
            subprocess.run([*command, *arguments[1:]], cwd=ROOT, env=environment, check=True)
    except subprocess.CalledProcessError as error:
        return error.returncode
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
