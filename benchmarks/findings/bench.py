"""Runs the studies of a measurement. None is kept between runs, so each is of today's search."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import optuna
from optuna.pruners import BasePruner

from benchmarks.problems import recorded
from tadpso_adapters.optuna import TADPSOSampler

SAMPLERS: dict[str, Any] = {
    "ours": partial(TADPSOSampler, experience=None),  # which has seen some recorded tasks
    "tpe": optuna.samplers.TPESampler,
    "random": optuna.samplers.RandomSampler,
}
TRUE_VALUE = "true value"  # a trial's attribute, which the summary does not read


def seed_of(label: str) -> int:
    return zlib.crc32(label.encode())


@dataclass(frozen=True)
class Bench:
    development: bool
    trials: int = 40
    sampler: str = "ours"

    def tasks(self) -> list[str]:
        return recorded.chosen_names(self.development)

    def study(
        self,
        label: str,
        objective: Callable[[Any], float],
        first: dict[str, Any] | None = None,
        pruner: BasePruner | None = None,
    ) -> optuna.Study:
        sampler = SAMPLERS[self.sampler](seed=seed_of(label))
        study = optuna.create_study(sampler=sampler, pruner=pruner)
        if first:
            study.enqueue_trial(first)
        study.optimize(objective, self.trials)
        return study
