"""Source studies, read once into plain arrays, and put into the terms of another space."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from optuna.distributions import BaseDistribution, CategoricalDistribution
from optuna.study import Study
from optuna.trial import FrozenTrial

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.engine.earlier import standings
from tadpso_adapters.optuna.costs import Cost
from tadpso_adapters.optuna.outcomes import OutcomeReader
from tadpso_adapters.optuna.parameters import as_stored

_FORM = "a list in which each entry is a Study, or a list of one study's trials"


class _Column(NamedTuple):
    """One parameter in each trial: a number, an index into ``choices``, or NaN."""

    latest: BaseDistribution
    values: Floats
    choices: list[Any] | None

    def in_terms_of(self, distribution: BaseDistribution) -> Floats:
        """Choices match by value, also with the numbers of a range."""
        choices, indices = self.choices, self.values
        if isinstance(distribution, CategoricalDistribution):
            if choices is None:
                known, indices = np.unique(self.values, return_inverse=True)  # type: ignore[assignment]
                choices = known.tolist()
            wanted = as_stored(distribution.choices)
            found = [wanted.index(c) if c in wanted else math.nan for c in choices]
        elif choices is None:
            return self.values
        else:
            found = [c if type(c) in (int, float) else math.nan for c in choices]
        return np.array([*found, math.nan], float)[np.nan_to_num(indices, nan=-1).astype(int)]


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
        self.name, self.objectives = name, min(counts, default=0)
        self.columns = {
            n: _column(n, trials) for n in dict.fromkeys(n for t in trials for n in t.params)
        }
        # Bare trials have no direction, so both are kept until the new study tells its own.
        self._standings, self._is_directed, costs = {}, is_study, []
        for sign in ((0,) if is_study else (1, -1)) if self.objectives else ():
            reader = OutcomeReader(given if is_study else [sign] * self.objectives, cost)
            results = [reader.read(trial) for trial in trials]
            self._standings[sign] = standings(results, self.objectives)
            costs = [None if "stopped_at" in result else result["cost"] for result in results]
        self._costs = None if cost is None else np.array(costs, float)

    def as_earlier(
        self, space: Mapping[Any, BaseDistribution], signs: list[int]
    ) -> tuple[Any, ...]:
        own = [self._standings[0 if self._is_directed else s][:, k] for k, s in enumerate(signs)]
        x = np.full((len(own[0]), len(space)), np.nan)
        for index, (name, distribution) in enumerate(space.items()):
            if name in self.columns:
                x[:, index] = self.columns[name].in_terms_of(distribution)
        return x, np.column_stack(own), self._costs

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
        value = as_stored(trial.params[name])
        if choices is not None:
            if value not in choices:
                choices.append(value)
            values[row] = choices.index(value)
        elif isinstance(value, (int, float)):
            values[row] = value
    return _Column(latest, values, choices)
