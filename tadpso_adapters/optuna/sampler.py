"""The Optuna sampler."""

import math
import threading
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler
from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.core.space.positions import OutOfBounds
from tadpso_adapters.core.space.refit import refit
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.optuna.constraints import CONSTRAINTS_KEY, Coverage
from tadpso_adapters.optuna.internals import StudyStorage, fixed_parameters
from tadpso_adapters.optuna.mirror import StudyMirror
from tadpso_adapters.optuna.outcomes import OutcomeReader
from tadpso_adapters.optuna.parameters import to_coordinate, to_parameter
from tadpso_adapters.optuna.recommendation import recommendation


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
        noisy: The same parameters may give different values. Trials may then repeat, and
            ``recommend`` gives the parameters believed best.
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
        noisy: bool = False,
        **settings: Any,
    ) -> None:
        if constraints_func is not None and not callable(constraints_func):
            raise TypeError(f"constraints_func must be callable, not {constraints_func!r}")
        if "budget" in settings:
            raise TypeError("the sampler's budget is called n_trials")
        for name in settings.keys() & {"objectives", "x0", "sigma"}:
            raise TypeError(f"the sampler has no {name}: see directions and study.enqueue_trial")
        self._seed = None if seed is None else whole_number("seed", seed, 0)
        self._constraints_func = constraints_func
        budget = None if n_trials is None else whole_number("n_trials", n_trials)
        self._make_swarm = partial(
            Swarm,
            algorithm=algorithm,
            budget=budget,
            preset=preset,
            seed=self._seed,
            noisy=noisy,
            **settings,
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
        with self._mirror(study, trial.number) as mirror:
            return mirror.space.settled

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        with self._mirror(study, trial.number, unless_read=True) as mirror:
            mirror.propose(StudyStorage(study), trial, fixed_parameters(study, trial))
            values = mirror.proposed.get(trial.number, {})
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
        """For a parameter whose range is new to this process, or differs from trial to trial."""
        keys = [trial.number, zlib.crc32(str(param_name).encode())]
        rng = np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=keys))
        with self._mirror(study) as mirror:
            values = mirror.proposed.get(trial.number, {})

            def is_untried(value: float) -> bool:
                assert mirror.swarm is not None
                names = mirror.space.names
                # Optuna does not ask for a parameter that is fixed, or has a single value.
                taken = dict(zip(names, mirror.space.point(trial.params), strict=True))
                point = values | {n: taken[n] for n in names if n in trial.params}
                point[param_name] = value
                try:
                    return mirror.swarm.is_untried([point.get(n, math.nan) for n in names])
                except OutOfBounds:
                    return True

            value = refit(
                to_coordinate(param_distribution), values.get(param_name), rng, is_untried
            )
        return to_parameter(param_distribution, value)

    def recommend(self, study: Study) -> dict[str, Any]:
        """The best feasible trial's parameters, or with ``noisy=True`` those believed best."""
        if len(study.directions) > 1:
            raise ValueError("with several objectives no single trial is best: use best_trials")
        with self._mirror(study, -1) as mirror:
            return recommendation(mirror, self._make_swarm.keywords.get("noisy", False))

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

    def _new_mirror(self, study: Study) -> StudyMirror:
        coverage = Coverage(has_function=self._constraints_func is not None)
        return StudyMirror(self._make_swarm, OutcomeReader(study), coverage)

    @contextmanager
    def _mirror(
        self, study: Study, caught_up_for: int | None = None, unless_read: bool = False
    ) -> Iterator[StudyMirror]:
        """It is out of the cache while in use, so one that an interrupt left half done is lost."""
        storage = StudyStorage(study)
        with self._lock:
            mirrors = self._mirrors.setdefault(storage.backend, {})
            known = mirrors.pop(storage.study_id, None)
            mirror = known or self._new_mirror(study)
            if caught_up_for is not None and not (
                unless_read and mirror.caught_up_for == caught_up_for
            ):
                if not mirror.follows(trials := storage.read()):
                    mirror = self._new_mirror(study)
                mirror.catch_up(trials, caught_up_for)
            yield mirror
            mirrors[storage.study_id] = mirror
