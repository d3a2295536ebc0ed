"""Every use of a private Optuna name. Samplers have no public way to reach the storage."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import Any

from optuna.pruners import BasePruner, PatientPruner
from optuna.samplers import PartialFixedSampler
from optuna.study import Study
from optuna.trial import FrozenTrial


def fixed_parameters(study: Study, trial: FrozenTrial) -> dict[Any, Any]:
    """The values that Optuna will use in this trial, whatever is proposed."""
    fixed: dict[Any, Any] = {}
    sampler = study.sampler
    while isinstance(sampler, PartialFixedSampler):
        fixed = sampler._fixed_params | fixed
        sampler = sampler._base_sampler
    # A retry inherits those that the failed trial got to. One with a single value is no choice.
    inherited = {n: v for n, v in trial.params.items() if not trial.distributions[n].single()}
    return fixed | trial.system_attrs.get("fixed_params", {}) | inherited


def first_enqueued(trials: list[FrozenTrial]) -> FrozenTrial | None:
    return next((trial for trial in trials if trial.system_attrs.get("fixed_params")), None)


def innermost_pruner(study: Any) -> BasePruner | None:
    """The one that judges the reports, which a ``PatientPruner`` only delays."""
    pruner = getattr(study, "pruner", None)
    while isinstance(pruner, PatientPruner):
        pruner = pruner._wrapped_pruner
    return pruner


class Trials:
    """A storage's list, by number. Optuna 4.1 to 4.5 leave out trials that their cache missed."""

    def __init__(
        self, listed: list[FrozenTrial], fetch: Callable[[int], FrozenTrial | None]
    ) -> None:
        self._listed, self._fetch = listed, fetch
        self.end = listed[-1].number + 1 if listed else 0

    def among(self, numbers: Iterable[int]) -> list[FrozenTrial]:
        listed = self._listed
        count = len(self._listed)
        found = (
            listed[n] if n < count and listed[n].number == n else self._find(n) for n in numbers
        )
        return [trial for trial in found if trial is not None]

    def _find(self, number: int) -> FrozenTrial | None:
        index = bisect_left(self._listed, number, key=lambda trial: trial.number)
        is_listed = index < len(self._listed) and self._listed[index].number == number
        return self._listed[index] if is_listed else self._fetch(number)


class StudyStorage:
    """One study's trials, unfiltered even when a pruner shows the sampler only one bracket."""

    def __init__(self, study: Study) -> None:
        self.backend = study._storage
        self.study_id = study._study_id

    def read(self) -> Trials:
        """On a database this is one query for what changed, however much is open."""
        return Trials(self.backend.get_all_trials(self.study_id, deepcopy=False), self._fetch)

    def _fetch(self, number: int) -> FrozenTrial | None:
        try:
            trial_id = self.backend.get_trial_id_from_study_id_trial_number(self.study_id, number)
            return self.backend.get_trial(trial_id)
        except KeyError:  # its row was deleted
            return None

    def annotate(self, trial: FrozenTrial, key: str, value: Any) -> None:
        self.backend.set_trial_system_attr(trial._trial_id, key, value)
