"""The Optuna sampler."""

import math
import threading
import zlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.optuna.internals import StudyStorage
from tadpso_adapters.optuna.mirror import StudyMirror
from tadpso_adapters.optuna.outcomes import CONSTRAINTS_KEY
from tadpso_adapters.optuna.parameters import to_coordinate, to_parameter


class TADPSOSampler(BaseSampler):
    """Samples with TAD-PSO, or one of six related swarms.

    >>> import optuna
    >>> study = optuna.create_study(sampler=TADPSOSampler(seed=0))
    >>> study.optimize(lambda trial: (trial.suggest_float("x", -5, 5) - 1) ** 2, n_trials=40)
    >>> study.best_value < 1e-2
    True

    All state is rebuilt from the study's trials, so a study can be resumed and shared.

    Args:
        seed: Makes a sequential study repeatable. Workers may share one.
        n_trials: The planned length of the study, if known. It may be overrun.
        algorithm: TAD-PSO, PSO-G, PSO-L, CLPSO, HPSO-TVAC, OLPSO-G or OLPSO-L.
        preset: ``"auto"`` for tuning; ``"paper"`` for the published rules.
        constraints_func: Gives a finished trial's constraint values, feasible at or below
            zero. From Optuna 5, ``trial.set_constraint`` works without it.
        settings: Overrides of the preset's settings.
    """

    def __init__(
        self,
        *,
        seed: int | None = None,
        n_trials: int | None = None,
        algorithm: str = "TAD-PSO",
        preset: str = "auto",
        constraints_func: Callable[[FrozenTrial], Sequence[float]] | None = None,
        **settings: Any,
    ) -> None:
        if constraints_func is not None and not callable(constraints_func):
            raise TypeError(f"constraints_func must be callable, not {constraints_func!r}")
        if "budget" in settings:
            raise TypeError("the sampler's budget is called n_trials")
        self._seed = None if seed is None else whole_number("seed", seed, 0)
        self._constraints_func = constraints_func
        budget = None if n_trials is None else whole_number("n_trials", n_trials)
        self._make_swarm = partial(
            Swarm, algorithm=algorithm, budget=budget, preset=preset, seed=self._seed, **settings
        )
        self._make_swarm(bounds=[(0, 1)])  # a bad option fails here, not in the first trial
        self._reset_caches()

    def _reset_caches(self) -> None:
        self._lock = threading.Lock()
        self._mirrors: WeakKeyDictionary[Any, dict[int, StudyMirror]] = WeakKeyDictionary()

    def __getstate__(self) -> dict[str, Any]:
        caches = ("_lock", "_mirrors")
        return {name: value for name, value in self.__dict__.items() if name not in caches}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._reset_caches()

    def reseed_rng(self) -> None:
        """Does nothing: draws depend on the trial's number, which keeps workers apart."""

    def infer_relative_search_space(
        self, study: Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        with self._lock:
            mirror = self._mirror(study, verify=True)
            mirror.catch_up(StudyStorage(study), trial)
            return mirror.space.distributions

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        with self._lock:
            values = self._mirror(study).propose(StudyStorage(study), trial)
        return {
            name: to_parameter(distribution, values[name])
            for name, distribution in search_space.items()
            if name in values
        }

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        """For a parameter's first use, or when its range has changed since the proposal."""
        with self._lock:
            proposed = self._mirror(study).proposed(trial, param_name)
        space = Space.of([to_coordinate(param_distribution)])
        position = None if proposed is None else space.mirrored(np.array([[proposed]]))
        if position is None:
            keys = [trial.number, zlib.crc32(param_name.encode())]
            rng = np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=keys))
            position = space.uniform(rng, 1)
        return to_parameter(param_distribution, space.decode(position).item())

    def after_trial(
        self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None
    ) -> None:
        if self._constraints_func is None or state == TrialState.FAIL:
            return
        constraints = None  # marks the trial as failed if the function raises
        try:
            found = [float(value) for value in self._constraints_func(trial)]
            if any(math.isnan(value) for value in found):
                raise ValueError(f"constraints_func returned NaN for trial {trial.number}")
            constraints = found
        finally:
            StudyStorage(study).annotate(trial, CONSTRAINTS_KEY, constraints)

    def _mirror(self, study: Study, verify: bool = False) -> StudyMirror:
        if len(study.directions) > 1:
            raise ValueError(
                "TADPSOSampler optimises a single objective. For a multi-objective study, "
                "use optuna.samplers.NSGAIISampler or optuna.samplers.TPESampler."
            )
        storage = StudyStorage(study)
        mirrors = self._mirrors.setdefault(storage.backend, {})
        known = mirrors.get(storage.study_id)
        if known is None or (verify and not known.follows(storage)):
            sign = -1 if study.direction == StudyDirection.MAXIMIZE else 1
            mirrors[storage.study_id] = StudyMirror(self._make_swarm, sign)
        return mirrors[storage.study_id]
