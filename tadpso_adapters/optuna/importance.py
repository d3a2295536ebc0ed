"""Parameter importances that do not depend on where a sampler spent its trials."""

from collections.abc import Callable
from typing import Any

import numpy as np
from optuna.importance import BaseImportanceEvaluator
from optuna.study import Study
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.analysis.findings import importances
from tadpso_adapters.core.basics.checks import warn_caller
from tadpso_adapters.optuna.outcomes import OutcomeReader
from tadpso_adapters.optuna.trials import finished_trials, read_trials
from tadpso_adapters.reporting.wording import OBSTACLES

Target = Callable[[FrozenTrial], float]


class ImportanceEvaluator(BaseImportanceEvaluator):
    """For ``get_param_importances`` and ``plot_param_importances``, on any sampler's study.

    Args:
        seed: For the points at which the model is read. ``None`` draws new ones each time.

    See Also:
        summarize: Has the same importances, and says when they are no more than noise.

    Notes:
        A parameter's importance is its total effect [1]: the variance of the objective that it
        causes over the whole space, alone or with others, in a Gaussian process of the trials.
        A pruned trial counts with an estimate of its final value. Where the model predicts the
        study too poorly for that, it warns.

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
        """Each parameter's share, from the largest. All are zero if no value differs.

        Args:
            study: A study with at least two trials that have a finite value, or an estimate.
            params: The names to report, by default all. The others are still in the model.
            target: A function of a complete trial, to explain in place of the objective. It
                is needed with several objectives.

        Raises:
            ValueError: There are too few trials, a name is unknown, or ``target`` is missing.
        """
        if target is None and len(study.directions) > 1:
            raise ValueError("with several objectives, give a target such as lambda t: t.values[0]")
        finished = finished_trials(study)
        results, objectives, objective = _results(study, finished, target)
        space, trials = read_trials(finished, results, objectives)
        if trials.valued.sum() < 2:
            raise ValueError("importances need at least two completed trials with finite values")
        names = space.names if params is None else params
        if unknown := [name for name in names if name not in space.names]:
            raise ValueError(f"no completed trial has the parameters {unknown}")
        found, obstacle = importances(trials, objective, self._seed)
        if obstacle:  # Optuna would turn zeros into equal shares, so it cannot abstain
            warn_caller(f"Do not trust these importances. {OBSTACLES[obstacle]}", UserWarning)
        shares = dict(zip(space.names, found.tolist(), strict=True))
        return {name: shares[name] for name in sorted(names, key=lambda name: -shares[name])}


def _results(
    study: Study, finished: list[FrozenTrial], target: Target | None
) -> tuple[list[dict[str, Any]], int, int]:
    """The trials' results, their number of objectives, and the one to explain."""
    reader = OutcomeReader(study)
    objective = 0
    if target is not None:
        complete = [trial for trial in finished if trial.state == TrialState.COMPLETE]
        found = {trial.number: float(target(trial)) for trial in complete}
        # A target that only picks an objective gets its direction, and its pruned trials.
        columns = np.transpose([trial.values for trial in complete]).tolist()
        if [*found.values()] not in columns:
            return [{"value": found.get(trial.number, np.nan)} for trial in finished], 1, 0
        objective = columns.index([*found.values()])
    return [reader.read(trial) for trial in finished], len(reader.signs), objective
