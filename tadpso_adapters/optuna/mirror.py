"""A swarm that follows a study's storage, which is the only truth."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.candidates import Candidate
from tadpso_adapters.core.space.positions import OutOfBounds
from tadpso_adapters.core.swarm import ForeignTag, Swarm
from tadpso_adapters.optuna.internals import StudyStorage
from tadpso_adapters.optuna.outcomes import OutcomeReader
from tadpso_adapters.optuna.parameters import SearchSpace

TAG_KEY = "tadpso:tag"
_MOST_COLLISIONS = 8


class _Open(NamedTuple):
    tag: Any
    candidate: Candidate | None  # None if the tag is of another space, revision or settings


class StudyMirror:
    """The swarm is a fold over the trials. Each is read once, however the space changes."""

    def __init__(self, make_swarm: Callable[..., Swarm], outcomes: OutcomeReader) -> None:
        self.space = SearchSpace()
        self.swarm: Swarm | None = None
        self.proposed: dict[int, dict[Any, float]] = {}  # for this process's unfinished trials
        self._make_swarm, self._outcomes = make_swarm, outcomes
        self._unread = 0  # the first trial number that has not been seen
        self._unfinished: list[int] = []
        self._open: dict[int, _Open] = {}
        self._witness: FrozenTrial | None = None
        self.caught_up_for = -1

    def follows(self, trials: list[FrozenTrial]) -> bool:
        """False if its study was deleted, and a new one got the same id."""
        witness = self._witness
        return len(trials) >= self._unread and (
            witness is None or trials[witness.number].datetime_start == witness.datetime_start
        )

    def catch_up(self, trials: list[FrozenTrial], own: int = -1) -> list[Candidate]:
        """Learns what has changed, and returns the candidates of others that it had not seen."""
        changed = [trials[number] for number in self._unfinished] + trials[self._unread :]
        self._unread, self.caught_up_for = len(trials), own
        self._unfinished = [trial.number for trial in changed if not trial.state.is_finished()]
        news: list[Candidate] = []
        for trial in changed:
            if trial.state != TrialState.WAITING:
                self._witness = self._witness or trial
                news += self._reopen(trial)  # first, since its tag is of the space before it
                if trial.state.is_finished() or trial.number != own:
                    self._follow(trial)
        return news

    def propose(self, storage: StudyStorage, trial: FrozenTrial, fixed: dict[Any, Any]) -> None:
        for attempt in range(_MOST_COLLISIONS):
            if self.swarm is None:
                return
            key = trial.number * _MOST_COLLISIONS + attempt
            point = self.space.point(fixed, clip=True) if fixed else None
            candidate = self.swarm.ask(key=key, fixed=point)
            entry = _Open(candidate.tag, candidate)
            self._replace(trial.number, entry)
            values = candidate.x.tolist()
            self.proposed[trial.number] = dict(zip(self.space.names, values, strict=True))
            storage.annotate(trial, TAG_KEY, entry.tag)
            # Each worker writes and then reads, so of two that chose one point, one sees it.
            rivals = self.catch_up(storage.read(), trial.number)
            is_taken = any(np.array_equal(rival.x, candidate.x) for rival in rivals)
            if self._open.get(trial.number) is entry and not is_taken:
                return

    def _reopen(self, trial: FrozenTrial) -> Iterator[Candidate]:
        """Restores the trial's tag, if it has a readable one that is not open already."""
        tag, known = trial.system_attrs.get(TAG_KEY), self._open.get(trial.number)
        if self.swarm is None or tag is None or (known is not None and known.tag == tag):
            return
        try:
            candidate = self.swarm.restore(tag)
        except ForeignTag:
            self._replace(trial.number, _Open(tag, None))
        else:
            self._replace(trial.number, _Open(tag, candidate))
            yield candidate

    def _replace(self, number: int, entry: _Open) -> None:
        if self.swarm and (known := self._open.get(number)) and known.candidate:
            self.swarm.discard(known.candidate)
        self._open[number] = entry

    def _follow(self, trial: FrozenTrial) -> None:
        is_ours = TAG_KEY in trial.system_attrs
        if self.space.observe(trial, is_ours):
            self._reshape()
        is_finished, entry = trial.state.is_finished(), self._open.get(trial.number)
        if is_finished:
            self._open.pop(trial.number, None)
            self.proposed.pop(trial.number, None)
        swarm, candidate = self.swarm, entry and entry.candidate
        if swarm is None or (candidate and not is_finished) or not (candidate or trial.params):
            return
        # A value fixed outside its range stands for the bound, where the proposal had it too.
        x = self.space.point(trial.params, clip=bool(candidate))
        with suppress(OutOfBounds):  # its value cannot be had in today's ranges
            if not is_finished:
                swarm.avoid(x)
            elif candidate:
                swarm.tell(candidate, x=x, **self._outcomes.read(trial))
            else:
                swarm.tell_unasked(x, spent=is_ours, **self._outcomes.read(trial))

    def _reshape(self) -> None:
        coordinates, sources = self.space.coordinates, self.space.renumber()
        if self.swarm is None:
            self.swarm = self._make_swarm(coordinates, objectives=len(self._outcomes.signs))
        else:
            self.swarm.reshape(coordinates, sources)
        self._open = {}
