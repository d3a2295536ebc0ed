"""Gives a study's swarm its sources, also for parameters that the study has yet to name."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from optuna.distributions import BaseDistribution, CategoricalDistribution
from optuna.trial import FrozenTrial

from tadpso_adapters.core.basics.checks import warn_caller
from tadpso_adapters.core.engine.earlier import warn_of_cold_start
from tadpso_adapters.core.space.coordinates import Range
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.optuna.parameters import SearchSpace, to_coordinate
from tadpso_adapters.optuna.sources import Source, check_objectives, counterpart, is_number

_MOST_AHEAD = 8  # first trials that may start at once, and still differ


class WarmStart:
    def __init__(
        self, sources: list[Source], signs: list[int], make_swarm: Callable[..., Swarm]
    ) -> None:
        check_objectives(sources, len(signs), "this study")
        self._sources = [source for source in sources if source.has_order]
        self._signs, self._make_swarm = signs, make_swarm
        self._unchecked = list(sources)
        self._advisers: dict[str, tuple[SearchSpace, Swarm | None]] = {}
        self._advised: dict[int, dict[Any, Any]] = {}  # by unfinished trial

    def earlier(self, space: Mapping[Any, BaseDistribution]) -> list[Any]:
        studies = (source.as_earlier(space, self._signs) for source in self._sources)
        columns = [not distribution.single() for distribution in space.values()]
        return [
            (x, standings, costs)
            for x, standings, costs in studies
            if not np.isnan(x[:, columns]).all() and np.ptp(standings, axis=0).any()
        ]

    def check_match(self, space: Mapping[Any, BaseDistribution]) -> None:
        """Warns once of all that is dropped, when the study has named its parameters."""
        if not (space and self._unchecked):
            return
        sources, self._unchecked = self._unchecked, []
        each = ((source.name, source.dropped(space)) for source in sources)
        dropped = ". ".join(
            f"Dropped from {name}: {'; '.join(parts)}" for name, parts in each if parts
        )
        if not self.earlier(space):
            why = "has trials that differ, in a parameter that this study has too"
            warn_of_cold_start(f"{why}. {dropped}" if dropped else why)
        elif dropped:
            warn_caller(dropped, UserWarning)

    def hint(
        self, trial: FrozenTrial, name: str, distribution: BaseDistribution, is_first: bool
    ) -> float | None:
        """A value from the sources' best point. A trial keeps to one point, while it can."""
        if not any(name in source.columns for source in self._sources):
            return None
        value = _nearest(self._advised.get(trial.number, {}), name, distribution)
        if value is None:
            self._advised[trial.number] = self._advice(trial, {name: distribution}, is_first)
            value = _nearest(self._advised[trial.number], name, distribution)
        return value

    def forget(self, trial: FrozenTrial) -> None:
        self._advised.pop(trial.number, None)

    def _advice(
        self, trial: FrozenTrial, asked_for: dict[Any, BaseDistribution], is_first: bool
    ) -> dict[Any, Any]:
        """The sources' own choice of parameters, given those that the trial has taken so far."""
        space, swarm = self._adviser(trial.distributions | asked_for)
        if swarm is None:
            return {}
        ahead = trial.number % _MOST_AHEAD if is_first else 0
        asked = [swarm.ask(key=key) for key in range(ahead)]
        asked.append(swarm.ask(key=ahead, fixed=space.point(trial.params, clip=True)))
        for candidate in asked:
            swarm.discard(candidate)
        return space.params(asked[-1].x)

    def _adviser(self, own: dict[Any, BaseDistribution]) -> tuple[SearchSpace, Swarm | None]:
        """A swarm in the sources' space, but with the study's ``own`` ranges where they are known.

        It is never told anything, and so proposes from the sources alone.
        """
        theirs = SearchSpace()
        for source in self._sources:
            theirs.include({name: column.latest for name, column in source.columns.items()})
        distributions = {name: own.get(name, kind) for name, kind in theirs.distributions.items()}
        if (key := repr(distributions)) not in self._advisers:
            (space := SearchSpace()).include(distributions)
            options = {"objectives": len(self._signs), "avoid_repeats": False}
            earlier = self.earlier(distributions)
            swarm = (
                self._make_swarm(space.coordinates, earlier=earlier, **options) if earlier else None
            )
            self._advisers = {key: (space, swarm)}
        return self._advisers[key]


def _nearest(params: dict[Any, Any], name: str, distribution: BaseDistribution) -> float | None:
    """The value of ``name`` in the terms of ``distribution``, or None if it has no counterpart."""
    if name not in params:
        return None
    if isinstance(distribution, CategoricalDistribution):
        index = counterpart(params[name], distribution)
        return None if np.isnan(index) else index
    span = to_coordinate(distribution)
    assert isinstance(span, Range)
    return float(min(max(params[name], span.low), span.high)) if is_number(params[name]) else None
