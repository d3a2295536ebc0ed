"""Source studies, read once into plain arrays, and put into the terms of another space."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from optuna.distributions import BaseDistribution, CategoricalDistribution
from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.engine.earlier import standings
from tadpso_adapters.optuna.costs import Cost, fresh_cost
from tadpso_adapters.optuna.outcomes import OutcomeReader
from tadpso_adapters.optuna.parameters import as_stored, listed_once

_FORM = "a list in which each entry is a Study, or a list of one study's trials"
_ROUNDING = 1e-6  # relative; that of a single float is smaller


class _Column(NamedTuple):
    """One parameter in each trial: a number, an index into ``choices``, or NaN."""

    latest: BaseDistribution
    values: Floats
    choices: list[Any] | None

    def in_terms_of(self, distribution: BaseDistribution) -> Floats:
        """NaN where a trial lacks it, and where its value has no counterpart."""
        choices, indices = self.choices, self.values
        if isinstance(distribution, CategoricalDistribution):
            if choices is None:
                known, indices = np.unique(self.values, return_inverse=True)  # type: ignore[assignment]
                choices = known.tolist()
            found = [counterpart(choice, distribution) for choice in choices]
        elif choices is None:
            return self.values
        else:
            found = [choice if is_number(choice) else math.nan for choice in choices]
        return np.array([*found, math.nan], float)[np.nan_to_num(indices, nan=-1).astype(int)]


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def counterpart(value: Any, distribution: CategoricalDistribution) -> float:
    """The index of the choice that means the same, or NaN.

    Among choices that are all numbers it is the nearest, unless ``value`` lies far beyond them.
    """
    value, choices = _plain(value), _plain(listed_once(distribution))
    if value in choices:
        return choices.index(value)
    numbers = sorted({choice for choice in choices if is_number(choice)})
    if not (is_number(value) and numbers):
        return math.nan
    nearest = min(numbers, key=lambda choice: abs(choice - value))
    is_near = math.isclose(nearest, value, rel_tol=_ROUNDING, abs_tol=1e-12)
    if len(numbers) == len(choices) > 1:
        is_near |= (3 * numbers[0] - numbers[1]) / 2 <= value <= (3 * numbers[-1] - numbers[-2]) / 2
    return choices.index(nearest) if is_near else math.nan


def _plain(value: Any) -> Any:
    """As a storage would give it back, with Python's numbers for NumPy's."""
    if isinstance(value := as_stored(value), list):
        return [_plain(part) for part in value]
    return value.item() if isinstance(value, np.generic) else value


class Source:
    """It keeps nothing of the study or its storage."""

    def __init__(self, name: str, given: Any, cost: Cost) -> None:
        is_study = isinstance(given, Study)
        trials = given.get_trials(deepcopy=False) if is_study else given
        if not isinstance(trials, (list, tuple)) or not all(
            isinstance(trial, FrozenTrial) for trial in trials
        ):
            raise TypeError(f"source_studies must be {_FORM}, but {name} is {given!r:.80}")
        trials = [trial for trial in trials if trial.state.is_finished() and trial.params]
        counts = (
            {len(given.directions)} if is_study else {len(t.values) for t in trials if t.values}
        )
        if len(counts) > 1:
            raise ValueError(f"the trials of {name} differ in their number of objectives")
        self.name = name
        self.objectives = min(counts, default=0)
        self.columns = {
            n: _column(n, trials) for n in dict.fromkeys(n for t in trials for n in t.params)
        }
        self._is_complete = np.array([t.state == TrialState.COMPLETE for t in trials], dtype=bool)
        # Bare trials have no direction, so both are kept until the new study tells its own.
        self._standings = {}
        self._is_directed = is_study
        costs = []
        for sign in ((0,) if is_study else (1, -1)) if self.objectives else ():
            reader = OutcomeReader(given if is_study else [sign] * self.objectives)
            results = [reader.read(trial) for trial in trials]
            self._standings[sign] = standings(results, self.objectives)
            pairs = zip(trials, results, strict=True)
            costs = [None if "stopped_at" in result else fresh_cost(t, cost) for t, result in pairs]
        self._costs = None if cost is None else np.array(costs, float)

    def state(self) -> dict[str, Any]:
        """As plain data, for a pickled sampler."""
        return vars(self) | {"columns": {name: tuple(c) for name, c in self.columns.items()}}

    @classmethod
    def loaded(cls, state: dict[str, Any]) -> "Source":
        source = cls.__new__(cls)
        vars(source).update(state)
        source.columns = {name: _Column(*fields) for name, fields in state["columns"].items()}
        return source

    def as_earlier(
        self, space: Mapping[Any, BaseDistribution], signs: list[int]
    ) -> tuple[Any, ...]:
        """Without the trials whose choice is gone: they say nothing of the other choices."""
        own = [self._standings[0 if self._is_directed else s][:, k] for k, s in enumerate(signs)]
        x = np.full((len(own[0]), len(space)), np.nan)
        kept = np.ones(len(own[0]), dtype=bool)
        for index, (name, distribution) in enumerate(space.items()):
            if name in self.columns:
                x[:, index] = self.columns[name].in_terms_of(distribution)
                kept &= np.isnan(self.columns[name].values) | ~np.isnan(x[:, index])
        costs = None if self._costs is None else self._costs[kept]
        return x[kept], np.column_stack(own)[kept], costs

    def dropped(self, space: Mapping[Any, BaseDistribution]) -> list[str]:
        """In words, what has no place in a study of that space."""
        if not self.has_order:
            return ["all of it, as it has no two trials that differ in value"]
        if not self.columns.keys() & space.keys():
            return ["all of it, as it shares no parameter with this study"]
        found = []
        for name, column in self.columns.items():
            has_it = ~np.isnan(column.values)
            if name not in space and has_it[self._is_complete].all():  # else it may be a branch's
                found.append(f"the parameter {name!r}, which this study has not asked for")
            elif (
                name in space and (gone := has_it & np.isnan(column.in_terms_of(space[name]))).any()
            ):
                values = np.unique(column.values[gone]).tolist()
                values = [column.choices[int(v)] for v in values] if column.choices else values
                found.append(f"{gone.sum()} trials whose {name!r} is gone: {str(values)[1:-1]:.80}")
        return found

    @property
    def has_order(self) -> bool:
        return any(len(table) and np.ptp(table, axis=0).any() for table in self._standings.values())


def read_sources(source_studies: Any, cost: Cost) -> list[Source]:
    if source_studies is None:
        return []
    if not isinstance(source_studies, (list, tuple)):
        raise TypeError(f"source_studies must be {_FORM}, not {source_studies!r:.80}")
    sources = [Source(f"source_studies[{i}]", s, cost) for i, s in enumerate(source_studies)]
    counts = [source.objectives for source in sources if source.objectives]
    check_objectives(sources, counts[0] if counts else 0, "an earlier entry")
    return sources


def check_objectives(sources: list[Source], count: int, owner: str) -> None:
    for source in sources:
        if source.objectives not in (0, count):
            raise ValueError(
                f"{source.name} has {source.objectives} objectives, but {owner} has {count}"
            )


def _column(name: Any, trials: list[FrozenTrial]) -> _Column:
    values = np.full(len(trials), np.nan)
    having = [(row, trial) for row, trial in enumerate(trials) if name in trial.params]
    latest = having[-1][1].distributions[name]
    choices: list[Any] | None = [] if isinstance(latest, CategoricalDistribution) else None
    for row, trial in having:
        value = _plain(trial.params[name])
        if choices is not None:
            if value not in choices:
                choices.append(value)
            values[row] = choices.index(value)
        elif isinstance(value, Real):
            values[row] = value
    return _Column(latest, values, choices)
