"""Every use of a private Optuna name. Samplers have no public way to reach the storage."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from optuna.study import Study
from optuna.trial import FrozenTrial

_BULK_READ = 16  # unread trials, from which one query for all beats one query each


def trial_id(trial: FrozenTrial) -> int:
    return trial._trial_id


class StudyStorage:
    """One study's trials, unfiltered even when a pruner shows the sampler only one bracket."""

    def __init__(self, study: Study) -> None:
        self.backend = study._storage
        self.study_id = study._study_id

    def read(self, identifier: int) -> FrozenTrial:
        return self.backend.get_trial(identifier)

    def read_from(self, first: int, current: FrozenTrial) -> Iterator[FrozenTrial]:
        """The trials numbered ``first`` and later, at a cost that the earlier ones do not raise."""
        if current.number - first >= _BULK_READ:
            yield from self.backend.get_all_trials(self.study_id, deepcopy=False)[first:]
            return
        for number in count(first):
            if number == current.number:
                yield current
                continue
            try:
                found = self.backend.get_trial_id_from_study_id_trial_number(self.study_id, number)
            except KeyError:
                return
            yield self.read(found)

    def still_holds(self, trial: FrozenTrial) -> bool:
        try:
            stored = self.read(trial._trial_id)
        except KeyError:
            return False
        return (stored.number, stored.datetime_start) == (trial.number, trial.datetime_start)

    def annotate(self, trial: FrozenTrial, key: str, value: Any) -> None:
        self.backend.set_trial_system_attr(trial._trial_id, key, value)
