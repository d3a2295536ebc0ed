"""What it costs the sampler to know costs and earlier studies."""

import math
import tempfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import optuna
from optuna.distributions import FloatDistribution

from benchmarks.speed.storage import in_sqlite
from benchmarks.speed.studies import grown, rippled_bowl
from benchmarks.speed.timing import Figure, in_turns, microseconds
from tadpso_adapters import TADPSOSampler

_PARAMETERS, _TURN = 10, 5
_objective = partial(rippled_bowl, _PARAMETERS)


def costs(trials: int = 100) -> Iterator[Figure]:
    sampler = TADPSOSampler(seed=0, cost=lambda trial: math.exp(trial.params["x0"] / 2))
    yield _beside_plain("with costs", sampler, trials)


def sources(trials: int = 100, many: int = 100, length: int = 1000) -> Iterator[Figure]:
    few = [_source(seed, min(length, 60)) for seed in range(8)]
    yield _beside_plain("with 8 sources", TADPSOSampler(seed=0, source_studies=few), trials)

    reading, studies = 0.0, []
    for seed in range(many):
        with tempfile.TemporaryDirectory() as folder:
            stored = optuna.load_study(
                study_name=None, storage=in_sqlite(_source(seed, length), folder)
            )
            reading += microseconds(partial(stored.get_trials, deepcopy=False))
            studies.append(stored.get_trials(deepcopy=False))
    # The first trial fits the sources' models, so it is a part of the set-up.
    set_up = microseconds(lambda: grown(TADPSOSampler(source_studies=studies), _objective, 1))
    name = f"{many} sources of {length:,} trials"
    yield Figure(f"Optuna, {name}", "set-up", set_up / 1e6, "reading SQLite", reading / 1e6, "s")
    yield _beside_plain(f"with {name}", TADPSOSampler(seed=0, source_studies=studies), trials, 2)


def _beside_plain(name: str, sampler: Any, trials: int, skipped: int = 0) -> Figure:
    samplers = {name: sampler, "without": TADPSOSampler(seed=0)}
    studies = {key: grown(each, _objective, skipped) for key, each in samplers.items()}
    jobs = {key: partial(study.optimize, _objective, _TURN) for key, study in studies.items()}
    own, plain = in_turns(jobs, trials // _TURN, trials).items()
    return Figure(f"Optuna, {_PARAMETERS} parameters, the first {trials} trials", *own, *plain)


def _source(seed: int, length: int) -> list[Any]:
    """Random trials on a bowl that lies near the new study's."""
    rng = np.random.default_rng(seed)
    space: Any = {f"x{i}": FloatDistribution(-5, 5) for i in range(_PARAMETERS)}
    optimum = rng.normal(1, 0.5, _PARAMETERS)
    return [
        optuna.trial.create_trial(
            params=dict(zip(space, x.tolist(), strict=True)),
            distributions=space,
            value=float(np.sum((x - optimum) ** 2)),
        )
        for x in rng.uniform(-5, 5, (length, _PARAMETERS))
    ]
