"""Every use of a private Optuna name. Samplers have no public way to reach the storage."""

from typing import Any

from optuna.samplers import PartialFixedSampler
from optuna.study import Study
from optuna.trial import FrozenTrial


def fixed_parameters(study: Study, trial: FrozenTrial) -> dict[Any, Any]:
    """The values that Optuna will use in this trial, whatever is proposed."""
    fixed: dict[Any, Any] = {}
    sampler = study.sampler
    while isinstance(sampler, PartialFixedSampler):
        fixed, sampler = sampler._fixed_params | fixed, sampler._base_sampler
    return fixed | trial.system_attrs.get("fixed_params", {})


class StudyStorage:
    """One study's trials, unfiltered even when a pruner shows the sampler only one bracket."""

    def __init__(self, study: Study) -> None:
        self.backend = study._storage
        self.study_id = study._study_id

    def read(self) -> list[FrozenTrial]:
        """By number. On a database this is one query for what changed, however much is open."""
        return self.backend.get_all_trials(self.study_id, deepcopy=False)

    def annotate(self, trial: FrozenTrial, key: str, value: Any) -> None:
        self.backend.set_trial_system_attr(trial._trial_id, key, value)
