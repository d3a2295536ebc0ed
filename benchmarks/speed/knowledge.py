"""What it costs the sampler to know costs."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks.speed.studies import grown, rippled_bowl
from benchmarks.speed.timing import Figure, in_turns
from tadpso_adapters import TADPSOSampler

_PARAMETERS, _TURN = 10, 5
_objective = partial(rippled_bowl, _PARAMETERS)


def costs(trials: int = 100) -> Iterator[Figure]:
    sampler = TADPSOSampler(seed=0, cost=lambda trial: math.exp(trial.params["x0"] / 2))
    yield _beside_plain("with costs", sampler, trials)


def _beside_plain(name: str, sampler: Any, trials: int) -> Figure:
    samplers = {name: sampler, "without": TADPSOSampler(seed=0)}
    studies = {key: grown(each, _objective, 0) for key, each in samplers.items()}
    jobs = {key: partial(study.optimize, _objective, _TURN) for key, study in studies.items()}
    own, plain = in_turns(jobs, trials // _TURN, trials).items()
    return Figure(f"Optuna, {_PARAMETERS} parameters, the first {trials} trials", *own, *plain)
