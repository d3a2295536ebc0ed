"""Parameter importances that do not depend on where a sampler spent its trials."""

from collections.abc import Callable

import numpy as np
from optuna.importance import BaseImportanceEvaluator
from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.analysis.findings import importances
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import warn_caller
from tadpso_adapters.optuna.trials import finished_trials, read_trials, signs_of
from tadpso_adapters.reporting.wording import OBSTACLES

Target = Callable[[FrozenTrial], float]


class ImportanceEvaluator(BaseImportanceEvaluator):
    """For ``get_param_importances`` and ``plot_param_importances``, on any sampler's study.

    Args:
        seed: For the points at which the model is read. ``None`` draws new ones each time.

    See Also:
        summarize: Has the same importances, and more findings.

    Notes:
        A parameter's importance is its total effect [1]: the variance of the objective that it
        causes over the whole space, alone or with others, in a Gaussian process of the trials.
        Pruned trials count as in ``summarize``. Where the trials do not show which parameter
        leads, the result is empty, and a warning says why.

    References:
        [1] M. J. W. Jansen, "Analysis of variance designs for model output", Computer Physics
        Communications 117, 1999.

    Examples:
        >>> import optuna
        >>> from tadpso_adapters.optuna import ImportanceEvaluator, TADPSOSampler
        >>> study = optuna.create_study(sampler=TADPSOSampler(seed=0))
        >>> study.optimize(lambda t: t.suggest_float("a", 0, 1) + t.suggest_float("b", 0, 9), 15)
        >>> list(optuna.importance.get_param_importances(study, evaluator=ImportanceEvaluator()))
        ['b', 'a']
    """

    def __init__(self, *, seed: int | None = 0) -> None:
        self._seed = seed

    def evaluate(
        self, study: Study, params: list[str] | None = None, *, target: Target | None = None
    ) -> dict[str, float]:
        """Each parameter's share, from the largest. Empty if the study cannot tell.

        Args:
            study: Of any sampler.
            params: The names to report, by default all. The others are still in the model.
            target: A function of a complete trial, to explain in place of the objective. It
                is needed with several objectives.

        Raises:
            ValueError: A name is unknown, or ``target`` is missing.
        """
        if target is None and len(study.directions) > 1:
            raise ValueError("with several objectives, give a target such as lambda t: t.values[0]")
        finished = finished_trials(study)
        objective, values = _explained(finished, target)
        space, trials = read_trials(finished, signs_of(study), values)
        names = space.names if params is None else params
        if unknown := [name for name in names if name not in space.names]:
            raise ValueError(f"no completed trial has the parameters {unknown}")
        found = importances(trials, objective, self._seed)
        if found.obstacle:  # not zeros, which Optuna would turn into equal shares
            warn_caller(f"There are no importances. {OBSTACLES[found.obstacle]}", UserWarning)
            return {}
        shares = {name: found.shares.get(index, 0.0) for index, name in enumerate(space.names)}
        return {name: shares[name] for name in sorted(names, key=lambda name: -shares[name])}


def _explained(finished: list[FrozenTrial], target: Target | None) -> tuple[int, Floats | None]:
    """The objective to explain, or else each trial's target."""
    if target is None:
        return 0, None
    complete = [trial for trial in finished if trial.state == TrialState.COMPLETE]
    found = {trial.number: float(target(trial)) for trial in complete}
    # A target that only picks an objective gets its direction, and its pruned trials.
    columns = np.transpose([trial.values for trial in complete]).tolist()
    if [*found.values()] in columns:
        return columns.index([*found.values()]), None
    return 0, np.array([found.get(trial.number, np.nan) for trial in finished])
