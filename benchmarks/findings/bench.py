"""The cases of a measurement, and a folder in which each study and each truth is kept."""

import pickle
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import optuna

from benchmarks.problems import recorded
from tadpso_adapters.optuna import TADPSOSampler

SAMPLERS: dict[str, Any] = {
    "ours": partial(TADPSOSampler, experience=None),
    "tpe": optuna.samplers.TPESampler,
    "random": optuna.samplers.RandomSampler,
}
TRIALS, LONG = 60, 100
Objective = Callable[[Any], float]
T = TypeVar("T")


def seed_of(label: str) -> int:
    return zlib.crc32(label.encode())


@dataclass(frozen=True)
class Bench:
    folder: Path
    development: bool
    seeds: int = 2
    sampler: str = "ours"

    def tasks(self) -> list[str]:
        return recorded.chosen_names(self.development)

    def kept(self, label: str, compute: Callable[[], T]) -> T:
        path = self.folder / f"{label}.pickle"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(pickle.dumps(compute()))
        return pickle.loads(path.read_bytes())

    def trials(
        self, label: str, objective: Objective, count: int, first: dict[str, Any] | None = None
    ) -> list[optuna.trial.FrozenTrial]:
        """The sampler is not told ``count``, so any first part is a study of that length."""

        def run() -> list[optuna.trial.FrozenTrial]:
            study = optuna.create_study(sampler=SAMPLERS[self.sampler](seed=seed_of(label)))
            if first:
                study.enqueue_trial(first)
            study.optimize(objective, count)
            return study.trials

        return self.kept(f"{self.sampler}/{label}", run)

    def plain(self, task: str, seed: int) -> list[optuna.trial.FrozenTrial]:
        return self.trials(f"plain/{task}-{seed}", recorded.make(task).objective, LONG)


def is_conditional(task: str) -> bool:
    return task.startswith("oboe")


def as_study(trials: list[optuna.trial.FrozenTrial]) -> optuna.Study:
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler())
    study.add_trials(trials)
    return study
