"""The Optuna sampler."""

import math
import threading
import zlib
from collections.abc import Callable, Iterator, Sequence, Set, ValuesView
from contextlib import contextmanager
from functools import partial
from types import FunctionType
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler
from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.basics.checks import numbers, truth_values, warn_caller, whole_number
from tadpso_adapters.core.engine.keywords import refuse_misspelt, without_removed
from tadpso_adapters.core.engine.presets import has_model, without_unread
from tadpso_adapters.core.space.positions import OutOfBounds
from tadpso_adapters.core.space.refit import refit
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.core.variant import Variant
from tadpso_adapters.optuna import upgrades
from tadpso_adapters.optuna.constraints import CONSTRAINTS_KEY, Coverage
from tadpso_adapters.optuna.costs import COST_KEY, Cost, check_cost, final_cost
from tadpso_adapters.optuna.experience import EXPERIENCE_KEY, HeadStart, check_experience
from tadpso_adapters.optuna.internals import StudyStorage, fixed_parameters
from tadpso_adapters.optuna.mirror import StudyMirror
from tadpso_adapters.optuna.outcomes import OutcomeReader
from tadpso_adapters.optuna.parameters import to_coordinate, to_parameter
from tadpso_adapters.optuna.recommendation import recommendation
from tadpso_adapters.optuna.sources import Source, read_sources
from tadpso_adapters.optuna.warm_start import WarmStart


def _listed(values: Any) -> Any:
    """A generator's or a view's values as a list."""
    return list(values) if isinstance(values, (Iterator, Set, ValuesView)) else values


def _named_for_errors(keyword: str, function: Any) -> Any:
    """``pickle`` refuses a lambda or a local function by its name, so that name gives the advice.

    Raising here would also stop ``cloudpickle`` and ``deepcopy``, which can take it.
    """
    if not isinstance(function, FunctionType) or "<" not in function.__qualname__:
        return function
    parts = function.__code__, function.__globals__, None, function.__defaults__
    named = FunctionType(*parts, function.__closure__)
    named.__kwdefaults__ = function.__kwdefaults__
    named.__qualname__ = f"<TADPSOSampler's {keyword}: define it by def, at the top of a module>"
    return named


class TADPSOSampler(BaseSampler):
    """A sampler for tuning, which can also run TAD-PSO and six related swarms as published.

    The default, ``preset="auto"``, is Bayesian optimization in which a swarm searches the model.

    Args:
        seed: Makes a sequential study repeatable. Workers may share one.
        n_trials: The planned length of the study, if known. It may be overrun.
        algorithm: TAD-PSO, PSO-G, PSO-L, CLPSO, HPSO-TVAC, OLPSO-G or OLPSO-L, or a ``Variant``.
        preset: ``"auto"`` for tuning; ``"paper"`` for the published rules.
        constraints_func: Gives a finished trial's constraint values, feasible at or below
            zero. From Optuna 5, ``trial.set_constraint`` works without it.
        noisy: The same parameters may give different values. Trials may then repeat, and
            ``recommend`` gives the parameters believed best.
        source_studies: Earlier studies to learn from, each a ``Study`` or a list of its trials.
            They are read once, here. Their trials are a prior, and never results of the new
            study. A list of trials is taken to have the new study's directions.
        cost: ``"duration"``, or a function that gives a finished trial's cost in any unit.
            Cheap trials then come first. Durations end a seed's repeatability.
        experience: With ``"auto"``, a study whose parameters show boosted trees or a random
            forest starts from settings that did well on other tables. ``"lightgbm"``,
            ``"xgboost"``, ``"catboost"``, ``"hist_gradient_boosting"``, ``"gradient_boosting"``
            or ``"random_forest"`` names the model, which helps from the first trial on.
            ``None`` never uses experience.
        **settings: Overrides of the preset's settings.

    Notes:
        All state is rebuilt from the study's trials, so a study can be resumed and shared.

    Examples:
        >>> import optuna
        >>> from tadpso_adapters import TADPSOSampler
        >>> def objective(trial):
        ...     return (trial.suggest_float("x", -5, 5) - 1) ** 2
        >>> study = optuna.create_study(sampler=TADPSOSampler(seed=0))
        >>> study.optimize(objective, n_trials=30)
        >>> study.best_value < 1e-2
        True
        >>> again = optuna.create_study(sampler=TADPSOSampler(source_studies=[study]))
        >>> again.optimize(objective, n_trials=1)
        >>> again.best_value < 1e-1
        True
    """

    def __init__(
        self,
        *,
        seed: int | None = None,
        n_trials: int | None = None,
        algorithm: str | Variant = "TAD-PSO",
        preset: str = "auto",
        constraints_func: Callable[[FrozenTrial], Sequence[float]] | None = None,
        noisy: bool = False,
        source_studies: Sequence[Study | Sequence[FrozenTrial]] | None = None,
        cost: Cost = None,
        experience: str | None = "auto",
        **settings: Any,
    ) -> None:
        if constraints_func is not None and not callable(constraints_func):
            raise TypeError(f"constraints_func must be callable, not {constraints_func!r}")
        refuse_misspelt(settings, TADPSOSampler)
        check_cost(cost)
        check_experience(experience)
        if "earlier" in settings:
            raise TypeError("the sampler's earlier studies are called source_studies")
        if "budget" in settings:
            raise TypeError("the sampler's budget is called n_trials")
        for name in settings.keys() & {"objectives", "x0", "sigma", "init"}:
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
        probe = self._make_swarm(bounds=[(0, 1)])  # a bad option fails here, not in a trial
        is_default = has_model(probe.algorithm, probe.preset)
        if (source_studies or cost) and not is_default:
            raise ValueError("source_studies and cost need TAD-PSO with preset='auto'")
        if experience not in ("auto", None) and not is_default:
            raise ValueError(f"experience={experience!r} needs TAD-PSO with preset='auto'")
        self._experience = experience if is_default else None
        self._make_swarm = partial(Swarm, **without_unread(self._make_swarm.keywords))
        self._cost = cost
        self._sources = read_sources(source_studies, cost)
        self._reset_caches()

    def _reset_caches(self) -> None:
        self._lock = threading.Lock()
        self._mirrors: WeakKeyDictionary[Any, dict[int, StudyMirror]] = WeakKeyDictionary()

    def __getstate__(self) -> dict[str, Any]:
        caches = ("_lock", "_mirrors")
        state = {name: value for name, value in self.__dict__.items() if name not in caches}
        for name in "_cost", "_constraints_func":
            state[name] = _named_for_errors(name[1:], state[name])
        return state | {
            "format": upgrades.SAMPLER_FORMAT,
            "_make_swarm": self._make_swarm.keywords,
            "_sources": [source.state() for source in self._sources],
        }

    def __setstate__(self, saved: dict[str, Any]) -> None:
        state = upgrades.sampler(saved)
        vars(self).update({name: value for name, value in state.items() if name != "format"})
        self._make_swarm = partial(Swarm, **without_removed(state["_make_swarm"], Swarm))
        self._sources = [Source.loaded(source) for source in state["_sources"]]
        self._reset_caches()

    def reseed_rng(self) -> None:
        """Does nothing: draws depend on the trial's number, which keeps workers apart."""

    def infer_relative_search_space(
        self, study: Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        with self._mirror(study, trial.number) as mirror:
            if any(trial.state == TrialState.COMPLETE for trial in reversed(mirror.finished)):
                mirror.warm.check_match(mirror.space.distributions)
            return mirror.space.settled

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        with self._mirror(study, trial.number, unless_read=True) as mirror:
            fixed = fixed_parameters(study, trial)
            mirror.propose(StudyStorage(study), trial, fixed, self._rng(trial, ""))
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
        rng = self._rng(trial, param_name)
        with self._mirror(study) as mirror:
            values = mirror.proposed.get(trial.number, {})

            def is_untried(value: float) -> bool:
                if mirror.swarm is None:
                    return True
                names = mirror.space.names
                # Optuna does not ask for a parameter that is fixed, or has a single value.
                taken = dict(zip(names, mirror.space.point(trial.params), strict=True))
                point = values | {n: taken[n] for n in names if n in trial.params}
                point[param_name] = value
                try:
                    return mirror.swarm.is_untried([point.get(n, math.nan) for n in names])
                except OutOfBounds:
                    return True

            value = values.get(param_name)
            if value is None:
                value = mirror.warm.hint(trial, param_name, param_distribution, not values)
            if value is None:
                value, notes = mirror.head_start.hint(trial, param_name, param_distribution, rng)
                if notes:
                    StudyStorage(study).annotate(trial, EXPERIENCE_KEY, notes)
            value = refit(to_coordinate(param_distribution), value, rng, is_untried)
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
        """Stores what the constraint and cost functions give. If one raises, the trial is kept."""
        try:
            if self._constraints_func is not None and state != TrialState.FAIL:
                self._store_constraints(study, trial, self._constraints_func)
        finally:
            if callable(self._cost):
                cost = None
                try:
                    cost = final_cost(trial, state, values, self._cost)
                finally:
                    StudyStorage(study).annotate(trial, COST_KEY, cost)

    def _store_constraints(
        self, study: Study, trial: FrozenTrial, func: Callable[[FrozenTrial], Sequence[float]]
    ) -> None:
        constraints = None  # marks the trial as failed if the function raises
        try:
            returned = _listed(func(trial))
            found = numbers("the result of constraints_func", returned).ravel().tolist()
            if truth_values(returned).any():  # the interface is Optuna's, and so is its meaning
                warn_caller(
                    "constraints_func returned True or False. As in Optuna's samplers, True means "
                    "violated. Return numbers that are at or below zero where a constraint holds",
                    UserWarning,
                )
            if any(math.isnan(value) for value in found):
                raise ValueError(f"constraints_func returned NaN for trial {trial.number}")
            constraints = found
        finally:
            StudyStorage(study).annotate(trial, CONSTRAINTS_KEY, constraints)

    def _rng(self, trial: FrozenTrial, name: str) -> np.random.Generator:
        keys = [trial.number, zlib.crc32(str(name).encode())]
        return np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=keys))

    def _new_mirror(self, study: Study) -> StudyMirror:
        coverage = Coverage(has_function=self._constraints_func is not None)
        outcomes = OutcomeReader(study, self._cost)
        warm = WarmStart(self._sources, outcomes.signs, self._make_swarm)
        head_start = HeadStart(self._experience, outcomes, len(self._sources), bool(self._cost))
        return StudyMirror(self._make_swarm, outcomes, coverage, warm, head_start)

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
