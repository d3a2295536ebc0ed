"""A swarm that follows a study's storage, which is the only truth."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.candidates import Candidate
from tadpso_adapters.core.space.positions import OutOfBounds
from tadpso_adapters.core.swarm import ForeignTag, Swarm
from tadpso_adapters.optuna.internals import StudyStorage, trial_id
from tadpso_adapters.optuna.outcomes import outcome
from tadpso_adapters.optuna.parameters import SearchSpace

TAG_KEY = "tadpso:tag"
_MOST_COLLISIONS = 8


class _Open(NamedTuple):
    tag: Any
    candidate: Candidate


class StudyMirror:
    """The swarm is a fold over the trials; when the space changes, it is folded again."""

    def __init__(self, make_swarm: Callable[[Any], Swarm], sign: int) -> None:
        self.space = SearchSpace()
        self._make_swarm, self._sign = make_swarm, sign
        self._swarm: Swarm | None = None
        self._unread = 0  # the first trial number that has not been seen
        self._finished: list[FrozenTrial] = []
        self._unfinished: dict[int, FrozenTrial] = {}
        self._open: dict[int, _Open] = {}
        self._caught_up_for = -1

    def follows(self, storage: StudyStorage) -> bool:
        """False if its study was deleted, and a new one got the same id."""
        started = (t for t in self._unfinished.values() if t.state == TrialState.RUNNING)
        witness = self._finished[0] if self._finished else next(started, None)
        return witness is None or storage.still_holds(witness)

    def catch_up(self, storage: StudyStorage, current: FrozenTrial) -> list[Candidate]:
        """Reads what has changed, and returns the candidates of others that it had not seen."""
        own = trial_id(current)
        trials = [
            trial if identifier == own else storage.read(identifier)
            for identifier, trial in self._unfinished.items()
        ]
        new = list(storage.read_from(self._unread, current))
        trials += new
        reshaped = [self.space.observe(trial) for trial in trials]
        self._unread += len(new)
        self._caught_up_for = own

        finished = [trial for trial in trials if trial.state.is_finished()]
        self._finished += finished
        self._unfinished = {trial_id(t): t for t in trials if not t.state.is_finished()}
        if any(reshaped):
            self._swarm, self._open = self._make_swarm(self.space.coordinates), {}
            finished = self._finished
        if self._swarm is None:
            return []
        news = [self._learn(self._swarm, trial) for trial in finished]
        for identifier, trial in self._unfinished.items():
            if identifier != own and trial.state == TrialState.RUNNING:
                news.append(self._reopen(self._swarm, trial))
                if identifier not in self._open and trial.params:
                    with suppress(OutOfBounds):
                        self._swarm.avoid(self.space.point(trial))
        return [candidate for candidate in news if candidate is not None]

    def propose(self, storage: StudyStorage, trial: FrozenTrial) -> dict[str, float]:
        if self._caught_up_for != trial_id(trial):
            self.catch_up(storage, trial)
        values: dict[str, float] = {}
        for attempt in range(_MOST_COLLISIONS):
            if (swarm := self._swarm) is None:
                break
            candidate = swarm.ask(key=trial.number * _MOST_COLLISIONS + attempt)
            tag, values = candidate.tag, self.space.values(candidate.x)
            self._replace(swarm, trial_id(trial), _Open(tag, candidate))
            storage.annotate(trial, TAG_KEY, tag)
            # Each worker writes and then reads, so of two that chose one point, one sees it.
            rivals = self.catch_up(storage, trial)
            if swarm is self._swarm and not any(np.array_equal(r.x, candidate.x) for r in rivals):
                break
        return values

    def proposed(self, trial: FrozenTrial, name: str) -> float | None:
        entry = self._open.get(trial_id(trial))
        return None if entry is None else self.space.values(entry.candidate.x).get(name)

    def _reopen(self, swarm: Swarm, trial: FrozenTrial) -> Candidate | None:
        """Restores the trial's tag, if it has a readable one that is not open already."""
        tag, known = trial.system_attrs.get(TAG_KEY), self._open.get(trial_id(trial))
        if tag is None or (known is not None and known.tag == tag):
            return None
        try:
            entry = _Open(tag, swarm.restore(tag))
        except ForeignTag:
            entry = None
        self._replace(swarm, trial_id(trial), entry)
        return entry.candidate if entry else None

    def _replace(self, swarm: Swarm, identifier: int, entry: _Open | None) -> None:
        if identifier in self._open:
            swarm.discard(self._open.pop(identifier).candidate)
        if entry is not None:
            self._open[identifier] = entry

    def _learn(self, swarm: Swarm, trial: FrozenTrial) -> Candidate | None:
        restored = self._reopen(swarm, trial)
        entry = self._open.pop(trial_id(trial), None)
        x, result = self.space.point(trial), outcome(trial, self._sign)
        try:
            if entry is not None:
                swarm.tell(entry.candidate, x=x, **result)
            elif trial.params:
                swarm.tell_unasked(x, **result)
        except OutOfBounds:  # its value cannot be had in today's ranges
            if entry is not None:
                swarm.discard(entry.candidate)
        return restored
