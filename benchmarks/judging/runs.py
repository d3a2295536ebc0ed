"""One side of a comparison: its studies, which run in another process and are kept in a file."""

import hashlib
import inspect
import json
import shutil
import subprocess
import sys
import tarfile
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO
from itertools import combinations
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import optuna
from optuna.distributions import FloatDistribution, IntDistribution
from optuna.trial import FrozenTrial
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from benchmarks.judging.tasks import Task
from benchmarks.problems.space import Parameter

Run = dict[str, Any]
_PACKAGE = "tadpso_adapters"
_ROOT = Path(__file__).resolve().parents[2]
_CACHE = _ROOT / "out" / "judging"
_RIVALS = {"TPE": optuna.samplers.TPESampler, "Random": optuna.samplers.RandomSampler}
_NEAR = 0.05  # of each range
COPIES_WITHIN = 40  # trials


@dataclass(frozen=True)
class Side:
    """``version`` is a commit or a rival's name, or empty for the working tree."""

    version: str = ""
    settings: dict[str, Any] = field(default_factory=dict)

    def runs(self, cases: Sequence[tuple[Task, int]], trials: int, jobs: int = 1) -> list[Run]:
        """A run for each task and seed. Only those that the cache lacks are made."""
        folder = self._frozen_source()
        path = folder / f"runs-{_digest(repr(sorted(self.settings.items())).encode())}.jsonl"
        lines = path.read_text("utf-8").split("\n")[:-1] if path.exists() else []
        path.write_text("".join(f"{line}\n" for line in lines), "utf-8")  # without a cut one
        kept = (run for run in map(json.loads, lines) if len(run["values"]) >= trials)
        known = {(run["task"], run["seed"]): run for run in kept}
        missing = [(task, seed) for task, seed in cases if (task.name, seed) not in known]
        kinds = list({task.kind: task for task, _ in missing}.values())
        with ProcessPoolExecutor(jobs, get_context("spawn"), _import_from, (folder, kinds)) as pool:
            made = pool.map(partial(self.run, trials), missing)
            for run in tqdm(made, self.version or "working tree", len(missing), disable=None):
                known[run["task"], run["seed"]] = run
                with path.open("a", encoding="utf-8") as file:
                    file.write(json.dumps(run) + "\n")
        return [known[task.name, seed] for task, seed in cases]

    def _frozen_source(self) -> Path:
        """A copy under a name that any edit changes, so that no stale run is reused."""
        if self.version in _RIVALS:
            folder = _CACHE / f"{self.version}-{optuna.__version__}"
            folder.mkdir(parents=True, exist_ok=True)
        elif self.version:
            folder = _CACHE / _git("rev-parse", f"{self.version}:{_PACKAGE}").decode()[:12]
            with tarfile.open(fileobj=BytesIO(_git("archive", self.version, _PACKAGE))) as archive:
                archive.extractall(folder, filter="data")
        else:
            files = sorted((_ROOT / _PACKAGE).rglob("*.py"))
            folder = _CACHE / f"tree-{_digest(b''.join(map(Path.read_bytes, files)))}"
            shutil.copytree(_ROOT / _PACKAGE, folder / _PACKAGE, dirs_exist_ok=True)
        return folder

    def _sampler(self) -> Callable[..., optuna.samplers.BaseSampler]:
        if self.version in _RIVALS:
            return _RIVALS[self.version]
        from tadpso_adapters import TADPSOSampler

        has_experience = "experience" in inspect.signature(TADPSOSampler).parameters
        options: dict[str, Any] = {"experience": None} if has_experience else {}
        return partial(TADPSOSampler, **options | self.settings)

    def run(self, trials: int, case: tuple[Task, int]) -> Run:
        task, seed = case
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        # Each task gets other seeds, or all tasks of one space would share their first points.
        sampler = self._sampler()(seed=int(_digest(f"{task.name} {seed}".encode())[:7], 16))
        study = optuna.create_study(sampler=sampler)
        start = time.process_time()
        with threadpool_limits(1), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            study.optimize(task.problem().objective, trials)
        done = study.get_trials(deepcopy=False)
        return {
            "task": task.name,
            "seed": seed,
            "values": [trial.value for trial in done],
            "seconds": time.process_time() - start,
            "copies": count_near_copies(done[:COPIES_WITHIN]),
        }


def count_near_copies(trials: Sequence[FrozenTrial]) -> int:
    """Trials that are no better than an earlier one with the same choices and nearby numbers."""
    placed = [(trial.number, trial.value, _places(trial)) for trial in trials]
    is_wasted: dict[int, bool] = {}
    for (_, old_value, old), (number, value, new) in combinations(placed, 2):
        if old.keys() == new.keys() and all(abs(old[name] - new[name]) < _NEAR for name in old):
            is_better = value is not None and old_value is not None and value < old_value
            is_wasted[number] = is_wasted.get(number, False) or not is_better
    return sum(is_wasted.values())


def _places(trial: FrozenTrial) -> dict[str, float]:
    """Each number as a share of its range, and each choice as its index."""
    places = {}
    for name, kind in trial.distributions.items():
        places[name] = kind.to_internal_repr(trial.params[name])
        if isinstance(kind, (FloatDistribution, IntDistribution)) and not kind.single():
            places[name] = Parameter(name, kind.low, kind.high, log=kind.log).to_unit(places[name])
    return places


def _import_from(folder: Path, kinds: Sequence[Task]) -> None:
    """The tasks keep the working tree's package, so each kind makes its imports first."""
    for task in kinds:
        task.problem()
    for name in [name for name in sys.modules if name.partition(".")[0] == _PACKAGE]:
        del sys.modules[name]
    sys.path.insert(0, str(folder))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _git(*arguments: str) -> bytes:
    done = subprocess.run(["git", *arguments], cwd=_ROOT, capture_output=True)
    if done.returncode:
        raise ValueError(f"git {' '.join(arguments)}: {done.stderr.decode().splitlines()[0]}")
    return done.stdout
