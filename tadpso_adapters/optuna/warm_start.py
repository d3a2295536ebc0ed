"""Gives a study's swarm its sources, also for parameters that the study has yet to name."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from optuna.distributions import BaseDistribution, CategoricalDistribution
from optuna.trial import FrozenTrial

from tadpso_adapters.core.engine.earlier import warn_of_cold_start
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.optuna.parameters import (
    SearchSpace,
    as_stored,
    to_coordinate,
)
from tadpso_adapters.optuna.sources import Source, check_objectives

_MOST_AHEAD = 8  # first trials that may start at once, and still differ


class WarmStart:
    def __init__(
        self, sources: list[Source], signs: list[int], make_swarm: Callable[..., Swarm]
    ) -> None:
        check_objectives(sources, len(signs), "this study")
        self._sources = [source for source in sources if source.has_order]
        self._signs, self._make_swarm = signs, make_swarm
        self._owes_check = bool(sources)

    def earlier(self, space: Mapping[Any, BaseDistribution]) -> list[Any]:
        studies = (source.as_earlier(space, self._signs) for source in self._sources)
        varied = [name for name, distribution in space.items() if not distribution.single()]
        columns = [name in varied for name in space]
        return [study for study in studies if not np.isnan(study[0][:, columns]).all()]

    def check_match(self, space: Mapping[Any, BaseDistribution]) -> None:
        """Warns once, when the study has named its first parameters and no source has any."""
        if self._owes_check and space:
            self._owes_check = False
            if not self.earlier(space):
                warn_of_cold_start("has trials that differ, in a parameter that this study has too")

    def hint(
        self, trial: FrozenTrial, name: str, distribution: BaseDistribution, is_first: bool
    ) -> float | None:
        """The sources' own choice of a value, given those that the trial has taken so far."""
        if name not in self._space.names or (swarm := self._swarm) is None:
            return None
        fixed = self._space.point(trial.params, clip=True)
        ahead = trial.number % _MOST_AHEAD if is_first else 0
        asked = [swarm.ask(key=key) for key in range(ahead)]
        asked.append(swarm.ask(key=ahead, fixed=fixed))
        for candidate in asked:
            swarm.discard(candidate)
        value = self._space.params(asked[-1].x)[name]
        if isinstance(distribution, CategoricalDistribution):
            choices = as_stored(distribution.choices)
            return choices.index(as_stored(value)) if as_stored(value) in choices else None
        if type(value) not in (int, float) or math.isnan(value):
            return None
        span: Any = to_coordinate(distribution)
        return float(min(max(value, span.low), span.high))

    @cached_property
    def _space(self) -> SearchSpace:
        space = SearchSpace()
        for source in self._sources:
            space.include({name: column.latest for name, column in source.columns.items()})
        return space

    @cached_property
    def _swarm(self) -> Swarm | None:
        """It is never told anything, and so proposes from the sources alone."""
        if not (earlier := self.earlier(self._space.distributions)):
            return None
        options = {"objectives": len(self._signs), "earlier": earlier, "avoid_repeats": False}
        return self._make_swarm(self._space.coordinates, **options)
