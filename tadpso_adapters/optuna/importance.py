"""Parameter importances that do not depend on where a sampler spent its trials."""

import math
from collections.abc import Callable

import numpy as np
from optuna.importance import BaseImportanceEvaluator
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.importance import total_effects
from tadpso_adapters.optuna.parameters import SearchSpace


class ImportanceEvaluator(BaseImportanceEvaluator):
    """For ``get_param_importances`` and ``plot_param_importances``, on any sampler's study.

    A parameter's importance is the variance that it causes over the whole space, alone or
    with others, in a model of the completed trials.
    """

    def __init__(self, *, seed: int | None = 0) -> None:
        self._seed = seed

    def evaluate(
        self,
        study: Study,
        params: list[str] | None = None,
        *,
        target: Callable[[FrozenTrial], float] | None = None,
    ) -> dict[str, float]:
        if target is None and len(study.directions) > 1:
            raise ValueError("with several objectives, give a target such as lambda t: t.values[0]")
        sign = -1 if target is None and study.direction == StudyDirection.MAXIMIZE else 1
        completed = study.get_trials(deepcopy=False, states=[TrialState.COMPLETE])
        valued = [(trial, target(trial) if target else trial.values[0]) for trial in completed]
        valued = [(trial, value) for trial, value in valued if math.isfinite(value)]
        if len(valued) < 2:
            raise ValueError("importances need at least two completed trials with finite values")
        space = SearchSpace()
        for trial, _ in valued:
            space.observe(trial, is_ours=True)
        names = space.names if params is None else params
        if unknown := [name for name in names if name not in space.names]:
            raise ValueError(f"no completed trial has the parameters {unknown}")
        if not names:
            return {}
        points = np.array([space.point(trial.params, clip=True) for trial, _ in valued])
        values = sign * np.array([value for _, value in valued], dtype=float)
        effects = total_effects(space.coordinates, points, values, self._seed)
        found = {name: float(effects[space.names.index(name)]) for name in names}
        return dict(sorted(found.items(), key=lambda item: -item[1]))
