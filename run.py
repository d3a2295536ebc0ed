"""Sets up a virtual environment in .venv, and then runs one task. Needs only Python 3.10 or later.

  example    tunes a real model
  test       runs the tests
  lint       checks style and types
  arena      runs the benchmark tool
  portable   runs the tests of stored files with the arithmetic of an older processor
  integrations  tests the pruner and the sampler inside LightGBM's and Ray's own classes
  manual     builds the manual as a site, in out/site
  older      runs the Optuna adapter's tests on older releases of its dependencies

Further arguments go to the example, pytest or the arena.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
import venv
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYTEST = ["-m", "pytest", "-n", "auto", "--maxprocesses", "4"]
TASKS = {  # the extras to install, and the commands to run
    "example": ("examples", [["examples/tune_model.py"]]),
    "test": ("test", [PYTEST]),
    "lint": (
        "test,lint",
        [["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"]],
    ),
    "arena": ("benchmarks", [["-m", "benchmarks"]]),
    "portable": (
        "test",
        [[*PYTEST, "tests/test_stored_formats.py", "tests/core/paper/test_seeded.py"]],
    ),
    "integrations": ("integrations", [["-m", "pytest", "tests/integrations/check_frameworks.py"]]),
    "manual": ("manual", [["-m", "mkdocs", "build", "--strict"]]),
}
# These need further packages, mostly wait for other processes, or only vary the algorithm.
LEFT_OUT = "plots optunahub wilcoxon grpc four_processes new_process PSO-G PSO-L CLPSO HPSO"
OLDER_TESTS = [*PYTEST, "tests/optuna_adapter", "-k", f"not ({' or '.join(LEFT_OUT.split())})"]
LIST_VECTOR_INSTRUCTIONS = (
    "import numpy; print(*numpy.show_config('dicts')['SIMD Extensions'].get('found', []))"
)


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


def older_processor(python: Path) -> "dict[str, str]":
    """Variables that turn off this processor's optional instructions, in NumPy and in OpenBLAS.

    The last bit of exp and of a matrix product depends on them.
    """
    found = subprocess.check_output([python, "-c", LIST_VECTOR_INSTRUCTIONS], text=True)
    variables = {"NPY_DISABLE_CPU_FEATURES": found.strip()}
    if platform.machine().lower() in ("x86_64", "amd64"):
        variables["OPENBLAS_CORETYPE"] = "Nehalem"  # from before AVX
    return variables


def has_pip(python: Path) -> bool:
    try:
        check = subprocess.run([python, "-m", "pip", "install", "--help"], capture_output=True)
    except OSError:  # the interpreter is missing, or was copied only in part
        return False
    return check.returncode == 0


def create(home: Path, python: Path) -> None:
    """Makes an environment, or completes one that an interrupt left half made."""
    python.unlink(missing_ok=True)
    for packages in [*home.glob("lib/python*/site-packages"), home / "Lib/site-packages"]:
        for remnant in [packages / "pip", *packages.glob("pip-*")]:
            shutil.rmtree(remnant, ignore_errors=True)  # or pip would count as installed
    venv.create(home, with_pip=True)


def install(home: Path, python: Path, packages: "list[str]") -> None:
    print(f"Installing {' '.join(packages)} in {home} ...", flush=True)
    command = [python, "-m", "pip", "install", "-q", *packages]
    under_way = home / "install-under-way"
    if under_way.exists():  # pip would take a half-written package for a whole one
        command.append("--ignore-installed")
    under_way.touch()
    subprocess.run(command, cwd=ROOT, check=True)
    under_way.unlink()


def prepare(home: Path, name: str, packages: "list[str]") -> Path:
    """Returns the environment's Python. Installs again only after the requirements change."""
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = home / f"installed-{name}"
    wanted = (ROOT / "pyproject.toml").read_bytes() + " ".join(packages).encode()
    if python.exists() and stamp.exists() and stamp.read_bytes() == wanted:
        return python
    if not has_pip(python):
        create(home, python)
    install(home, python, packages)
    stamp.write_bytes(wanted)
    return python


def steps(task: str) -> "Iterator[tuple[list[Path | str], dict[str, str]]]":
    """Each command, once its environment is ready, with the variables that it needs."""
    if task == "older":
        for name, packages in older_releases().items():
            tools = ["hypothesis", "pytest", "pytest-xdist"]
            yield [prepare(ROOT / ".venv" / name, name, [*packages, *tools]), *OLDER_TESTS], {}
        return
    extras, commands = TASKS[task]
    # Ray would change the versions of packages that the other tasks use.
    home = ROOT / ".venv" / task if task == "integrations" else ROOT / ".venv"
    python = prepare(home, extras, ["-e", f".[{extras}]"])
    variables = older_processor(python) if task == "portable" else {}
    for command in commands:
        yield [python, *command], variables


def main(arguments: "list[str]") -> "int | str":
    if sys.version_info < (3, 10):  # noqa: UP036 - any Python may start this script
        return "tadpso-adapters needs Python 3.10 or later"
    if not arguments or arguments[0] not in (*TASKS, "older"):
        return f"usage: python run.py {{{','.join(TASKS)},older}} [arguments]\n\n{__doc__}"
    # On matrices this small, more BLAS threads only get in each other's way.
    environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
    try:
        for command, variables in steps(arguments[0]):
            command += arguments[1:]
            subprocess.run(command, cwd=ROOT, env=environment | variables, check=True)
    except subprocess.CalledProcessError as error:
        return error.returncode
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
