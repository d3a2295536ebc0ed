"""Finds known models in a study's trials, and takes their first points from the experience."""

import logging
from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np
from optuna.distributions import BaseDistribution, CategoricalDistribution
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.basics.arrays import Floats, Rng
from tadpso_adapters.core.basics.checks import warn_caller
from tadpso_adapters.core.engine.earlier import standings
from tadpso_adapters.core.experience import portfolio
from tadpso_adapters.core.experience.parameters import Domain
from tadpso_adapters.core.experience.recognition import Model, recognise
from tadpso_adapters.core.experience.terms import LIBRARIES
from tadpso_adapters.core.space.coordinates import Range
from tadpso_adapters.optuna.outcomes import OutcomeReader
from tadpso_adapters.optuna.parameters import SearchSpace, listed_once, to_coordinate, to_parameter

EXPERIENCE_KEY = "tadpso:experience"  # on a trial: the models that the experience proposed for
_FROM_SOURCES = 4  # first trials, at most, that the source studies of the user have to themselves
_LAST_TRIAL = 60  # a study with so many trials knows its task better than other tables do

# Below Optuna's logger, so that `optuna.logging.set_verbosity` governs it.
_logger = logging.getLogger("optuna.tadpso")


def check_experience(experience: Any) -> None:
    if experience is not None and experience not in ("auto", *LIBRARIES):
        names = ", ".join(map(repr, ("auto", *LIBRARIES)))
        raise ValueError(f"experience must be {names} or None, not {experience!r}")


def recognised(trials: Sequence[FrozenTrial]) -> list[str]:
    """The models, in words, for which any of these trials came from the experience."""
    return list({key: words for t in trials for key, words in _notes(t).items()}.values())


class _Branch:
    """A model, and the trials that trained it."""

    def __init__(self, model: Model) -> None:
        self.key, self.model = model.key, model
        self.trials: list[FrozenTrial] = []
        self.distributions: dict[Any, BaseDistribution] = {}

    def add(self, trial: FrozenTrial, model: Model) -> None:
        self.trials.append(trial)
        self.model = model._replace(parameters=self.model.parameters | model.parameters)
        self.distributions |= {name: trial.distributions[name] for name in model.parameters}

    def include(self, unfinished: list[FrozenTrial]) -> None:
        """Of trials that failed or still run, those that were meant for it or have its names."""
        known = {trial.number for trial in self.trials}
        self.trials[:0] = [
            trial
            for trial in unfinished
            if trial.number not in known
            and (self.key in _notes(trial) or trial.params.keys() >= self.distributions.keys())
        ]

    def is_taken_by(self, params: dict[Any, Any], trials: Sequence[FrozenTrial]) -> bool:
        """Whether ``params`` agree with its trials in each choice that parts them from the rest."""
        numbers = {trial.number for trial in self.trials}
        for name, kind in self.trials[-1].distributions.items():
            if isinstance(kind, CategoricalDistribution) and name not in self.distributions:
                own = [t.params.get(name) for t in self.trials]
                rest = [
                    t.params[name] for t in trials if t.number not in numbers and name in t.params
                ]
                if rest and not any(v in own for v in rest) and params.get(name) not in own:
                    return False
        return True


class HeadStart:
    """All that it decides follows from the trials, so workers and resumed studies agree."""

    def __init__(
        self, experience: str | None, outcomes: OutcomeReader, sources: int, is_thrifty: bool
    ) -> None:
        self._is_on = experience is not None
        self._library = None if experience == "auto" else experience
        self._outcomes, self._is_thrifty = outcomes, is_thrifty
        self._waits_for = min(sources, _FROM_SOURCES)
        self._models: dict[tuple[int, int], list[Model]] = {}  # by trial, and how far it had got
        self._said: set[str] = set()
        self._has_warned = False

    def offer(
        self,
        finished: list[FrozenTrial],
        running: list[FrozenTrial],
        fixed: dict[Any, Any],
        preview: Callable[[], dict[Any, Any]],
        rng: Rng,
    ) -> tuple[dict[Any, Any], dict[str, str]]:
        """Values for the next trial, and what to note on it. ``preview`` gives the search's own."""
        if not self._is_on or len(finished) + len(running) >= _LAST_TRIAL:
            return {}, {}
        trials = [trial for trial in (*finished, *running) if trial.params]
        due = [branch for branch in self._branches(finished, running) if self._is_due(branch)]
        offered: dict[Any, Any] = {}
        if any(len(branch.trials) < len(trials) for branch in due):
            offered = preview()
            due = [branch for branch in due if branch.is_taken_by(offered, trials)]
        notes = {}
        for branch in due:
            if params := self._next_params(branch, fixed, rng):
                offered |= params
                notes[branch.key] = branch.model.description
                self._say(branch.key, branch.model.description)
        return (offered, notes) if notes else ({}, {})

    def hint(
        self, trial: FrozenTrial, name: str, kind: BaseDistribution, rng: Rng
    ) -> tuple[float | None, dict[str, str]]:
        """Under a named library, a value for a parameter that is new to the study, and a note."""
        if self._library is not None and trial.number < _LAST_TRIAL:
            distributions = trial.distributions | {name: kind}
            for model in recognise(_domains(distributions), trial.params, self._library):
                if name in model.parameters:
                    taken = _point(trial.params, {n: distributions[n] for n in model.parameters})
                    is_varied = trial.number > 0
                    value = portfolio.next_value(model, name, taken, rng, is_varied)
                    return value, {model.key: model.description}
        return None, {}

    def _branches(self, finished: list[FrozenTrial], running: list[FrozenTrial]) -> list[_Branch]:
        """A running trial may have names to come, so it counts only if it leaves no doubt."""
        whole = [trial for trial in finished if trial.state != TrialState.FAIL]
        branches: dict[str, _Branch] = {}
        for trial in whole or running:
            for model in self._models_of(trial):
                if whole or self._library or model.is_settled:
                    branches.setdefault(model.key, _Branch(model)).add(trial, model)
        if whole and not branches:
            self._warn_if_named(whole[0])
        failed = [trial for trial in finished if trial.state == TrialState.FAIL]
        for branch in branches.values():
            branch.include([*failed, *running])
        return list(branches.values())

    def _warn_if_named(self, trial: FrozenTrial) -> None:
        if self._library and not self._has_warned:
            self._has_warned = True
            names = ", ".join(map(str, trial.params))
            message = f"experience={self._library!r} knows none of this study's parameters: {names}"
            warn_caller(f"{message}. Give them the library's names", UserWarning)

    def _models_of(self, trial: FrozenTrial) -> list[Model]:
        if (key := (trial.number, len(trial.distributions))) not in self._models:
            domains = _domains(trial.distributions)
            self._models[key] = recognise(domains, trial.params, self._library)
        return self._models[key]

    def _is_due(self, branch: _Branch) -> bool:
        is_offered = np.array([branch.key in _notes(trial) for trial in branch.trials])
        if len(branch.trials) < self._waits_for or is_offered.sum() >= portfolio.SIZE:
            return False
        return not portfolio.is_overruled(is_offered, self._ranks(branch.trials))

    def _ranks(self, trials: list[FrozenTrial]) -> Floats:
        """A column for each objective, with NaN for a trial that is still running."""
        objectives = len(self._outcomes.signs)
        ranks = np.full((len(trials), objectives), np.nan)
        if rows := [row for row, trial in enumerate(trials) if trial.state.is_finished()]:
            ranks[rows] = standings([self._outcomes.read(trials[row]) for row in rows], objectives)
        return ranks

    def _next_params(self, branch: _Branch, fixed: dict[Any, Any], rng: Rng) -> dict[Any, Any]:
        kinds = {name: branch.distributions[name] for name in branch.model.parameters}
        if fixed.keys() >= kinds.keys():  # the user has chosen this trial
            return {}
        trials = [trial for trial in branch.trials if trial.params.keys() & kinds.keys()]
        placed = np.array([_point(trial.params, kinds) for trial in trials])
        ranks = self._ranks(trials)
        # Which of several objectives is the model's loss cannot be known.
        order = ranks[:, 0] if ranks.shape[1] == 1 else np.full(len(ranks), np.nan)
        taken = _point(fixed, kinds)
        point = portfolio.next_point(branch.model, placed, order, taken, rng, self._is_thrifty)
        pairs = () if point is None else zip(kinds.items(), point.tolist(), strict=True)
        return {name: to_parameter(kind, value) for (name, kind), value in pairs}

    def _say(self, key: str, description: str) -> None:
        if key not in self._said:
            self._said.add(key)
            _logger.info(
                f"TADPSOSampler recognised {description}. Its first trials come from experience "
                "with that model; pass experience=None to turn this off."
            )


def _notes(trial: FrozenTrial) -> dict[str, str]:
    return trial.system_attrs.get(EXPERIENCE_KEY, {})


def _domains(kinds: dict[Any, BaseDistribution]) -> dict[Any, Domain]:
    return {name: _domain(kind) for name, kind in kinds.items()}


def _domain(kind: BaseDistribution) -> Domain:
    if isinstance(kind, CategoricalDistribution):
        return tuple(listed_once(kind))
    return cast(Range, to_coordinate(kind))


def _point(params: dict[Any, Any], kinds: dict[Any, BaseDistribution]) -> Floats:
    (space := SearchSpace()).include(kinds)
    return np.array(space.point(params))
