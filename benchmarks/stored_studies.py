"""Studies by Optuna's own samplers that runs build on. Each is made once, and kept on disk."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import optuna
from optuna.distributions import distribution_to_json, json_to_distribution
from optuna.trial import FrozenTrial, create_trial

from benchmarks.cases import TIMED, Case
from benchmarks.problems import data_files, make_problem
from tadpso_adapters.comparison.competitors.versions import package_version
from tadpso_adapters.core.basics.files import write_whole

FOLDER = Path("out") / "studies"
_PROBLEMS = Path(__file__).parent / "problems"
_PACKAGES = ("optuna", "scikit-learn", "lightgbm")


class StoredStudy(NamedTuple):
    suite: str
    function: str
    sampler: str  # its class in optuna.samplers
    length: int
    draw: int = 0  # of the rows of a table

    def trials(self) -> list[FrozenTrial]:
        path = self._path()
        if not path.exists():
            text = json.dumps(self._run())
            path.parent.mkdir(parents=True, exist_ok=True)
            if not path.exists():  # another worker may have been first, with other measured times
                write_whole(path, text)
        try:
            stored = json.loads(path.read_bytes())
            known = {name: json_to_distribution(text) for name, text in stored["space"].items()}
            return [
                create_trial(**trial, distributions={name: known[name] for name in trial["params"]})
                for trial in stored["trials"]
            ]
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{path} is damaged. Delete it, and it is made again") from error

    def _path(self) -> Path:
        """A study of other data, other tasks or other libraries has another name."""
        files = [*data_files(self.suite, self.function), *sorted(_PROBLEMS.rglob("*.py"))]
        origin = " ".join([*map(_digest, files), *map(package_version, _PACKAGES)])
        name = "-".join(map(str, self)).replace("/", "-")
        return FOLDER / f"{name}-{hashlib.sha256(origin.encode()).hexdigest()[:10]}.json"

    def _run(self) -> dict[str, Any]:
        case = Case(self.suite, self.function, 0, self.draw, TIMED, self.length, 0, self.sampler)
        objective = make_problem(case, self.draw).objective
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        sampler = getattr(optuna.samplers, self.sampler)(seed=case.problem_seed)
        study = optuna.create_study(sampler=sampler)
        study.optimize(objective, self.length)
        trials = study.get_trials(deepcopy=False)
        space = {name: d for trial in trials for name, d in trial.distributions.items()}
        return {
            "space": {name: distribution_to_json(d) for name, d in space.items()},
            "trials": [
                {"params": t.params, "value": t.value, "user_attrs": t.user_attrs} for t in trials
            ],
        }


@cache
def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
