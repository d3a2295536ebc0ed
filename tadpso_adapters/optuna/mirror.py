"""A swarm that follows a study's storage, which is the only truth."""

import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.basics.arrays import Rng
from tadpso_adapters.core.candidates import Candidate
from tadpso_adapters.core.space.coordinates import MAX_DIMENSION
from tadpso_adapters.core.space.positions import OutOfBounds
from tadpso_adapters.core.swarm import ForeignTag, Swarm
from tadpso_adapters.optuna.constraints import Coverage
from tadpso_adapters.optuna.dormancy import Dormancy
from tadpso_adapters.optuna.experience import EXPERIENCE_KEY, HeadStart
from tadpso_adapters.optuna.internals import StudyStorage, Trials
from tadpso_adapters.optuna.outcomes import OutcomeReader
from tadpso_adapters.optuna.parameters import SearchSpace
from tadpso_adapters.optuna.warm_start import WarmStart

TAG_KEY = "tadpso:tag"
_MOST_COLLISIONS = 8
_GROWTH = 1.1  # of the study between two rebuilds, which keeps their cost linear
_RECALLED = 500  # trials whose dependent ranges are noted again when the space changes
_UNMEASURED = sys.float_info.min  # as a violation: behind all that is feasible, ahead of the rest


class _Open(NamedTuple):
    tag: Any
    candidate: Candidate | None  # None if the tag is of another space, revision or settings


class StudyMirror:
    """The swarm is a fold over the trials, of which only those that changed are read."""

    def __init__(
        self,
        make_swarm: Callable[..., Swarm],
        outcomes: OutcomeReader,
        coverage: Coverage,
        warm: WarmStart,
        head_start: HeadStart,
    ) -> None:
        self.space = SearchSpace()
        self.swarm: Swarm | None = None
        self.outcomes, self.coverage, self.warm = outcomes, coverage, warm
        self.head_start = head_start
        self.proposed: dict[int, dict[Any, float]] = {}  # for this process's unfinished trials
        self.finished: list[FrozenTrial] = []
        self.is_outdated = False  # the swarm was told earlier trials otherwise than it would be now
        self.caught_up_for = -1
        self._make_swarm = make_swarm
        self._dormancy = Dormancy()
        self._unread = 0  # the first trial number that has not been seen
        self._unfinished: dict[int, Any] = {}  # and how far each had got when it was last read
        self._running: dict[int, FrozenTrial] = {}
        self._open: dict[int, _Open] = {}
        self._witness: FrozenTrial | None = None
        self._varying: list[Any] = []  # the names that the swarm has as such
        self._rebuilt_at = 0

    def follows(self, trials: Trials) -> bool:
        """False if its study was deleted, and a new one got the same id."""
        if trials.end < self._unread or self._witness is None:
            return trials.end >= self._unread
        same = trials.among([self._witness.number])
        return all(trial.datetime_start == self._witness.datetime_start for trial in same)

    def catch_up(self, trials: Trials, own: int = -1) -> list[Candidate]:
        """Learns what has changed, and returns the candidates of others that it had not seen."""
        numbers = [*self._unfinished, *range(self._unread, trials.end)]
        self._unread, self.caught_up_for = max(trials.end, self._unread), own
        news: list[Candidate] = []
        for trial in (changed := trials.among(numbers)):
            progress = trial.state, len(trial.params), trial.system_attrs.get(TAG_KEY)
            if progress == self._unfinished.get(trial.number):
                continue
            if trial.state != TrialState.WAITING:
                self._witness = self._witness or trial
            if trial.state.is_finished():
                self._unfinished.pop(trial.number, None)
            elif trial.number == own:  # as a retry it has a tag, which is about to be replaced
                self._unfinished[own] = None
                continue
            else:
                self._unfinished[trial.number] = progress
            if trial.state != TrialState.WAITING:
                news += self._reopen(trial)  # first, since its tag is of the space before it
                self._follow(trial)
        for trial in changed:
            self._report(trial)
        self._learn_first_branches()
        return news

    def propose(
        self, storage: StudyStorage, trial: FrozenTrial, fixed: dict[Any, Any], rng: Rng
    ) -> None:
        for attempt in range(_MOST_COLLISIONS):
            if self.swarm is None:
                return
            key = trial.number * _MOST_COLLISIONS + attempt
            offered = self._from_experience(storage, trial, fixed, key, rng)
            candidate = self._ask(key, offered | fixed)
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

    def _ask(self, key: int, fixed: dict[Any, Any]) -> Candidate:
        assert self.swarm is not None
        return self.swarm.ask(key=key, fixed=self.space.point(fixed, clip=True) if fixed else None)

    def _from_experience(
        self, storage: StudyStorage, trial: FrozenTrial, fixed: dict[Any, Any], key: int, rng: Rng
    ) -> dict[Any, Any]:
        """The values that the experience proposes. The search fills in the rest."""

        def preview() -> dict[Any, Any]:
            assert self.swarm is not None
            self.swarm.discard(candidate := self._ask(key, fixed))
            return self.space.params(candidate.x)

        running = [self._as_proposed(t) for t in self._running.values() if t.number != trial.number]
        offered, notes = self.head_start.offer(self.finished, running, fixed, preview, rng)
        if notes:
            storage.annotate(trial, EXPERIENCE_KEY, notes)
        return offered

    def _as_proposed(self, trial: FrozenTrial) -> FrozenTrial:
        """A trial from the experience, with the values that it has yet to ask for."""
        entry = self._open.get(trial.number)
        if entry and entry.candidate and EXPERIENCE_KEY in trial.system_attrs:
            trial = copy(trial)
            trial.params = self.space.params(entry.candidate.x) | trial.params
        return trial

    def _learn_first_branches(self) -> None:
        """Until a trial has finished, the running ones show which parameters go together."""
        if self.swarm and not self.finished:
            started = [trial.params for trial in self._running.values() if trial.params]
            if points := [self.space.point(params, clip=True) for params in started]:
                self.swarm.expect_branches(points)

    def _report(self, trial: FrozenTrial) -> None:
        """A running trial's curve is input to the next ask, and no part of the fold."""
        entry = self._open.get(trial.number)
        if self.swarm and entry and entry.candidate and trial.number != self.caught_up_for:
            self.swarm.report_curve(entry.candidate, self.outcomes.curve_so_far(trial))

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
        self.is_outdated |= bool(self._dormancy.note(trial))
        # A tag may have been copied from another study, with another objective.
        if self.space.observe(trial, trial.number in self.proposed, self._dormancy.asleep):
            self._make_room(trial)
            self._reshape()
        if trial.state == TrialState.COMPLETE:
            self.is_outdated |= self.coverage.note(trial, TAG_KEY in trial.system_attrs)
        entry = self._open.get(trial.number)
        self._tell(trial, entry.candidate if entry else None)
        if trial.state.is_finished():
            for table in self._open, self.proposed, self._running:
                table.pop(trial.number, None)
            self.warm.forget(trial)
            self.finished.append(trial)
            self._retire()
            if self.is_outdated and len(self.finished) >= _GROWTH * self._rebuilt_at:
                self._rebuild()
        else:
            self._running[trial.number] = trial
        self._note_ranges(trial)

    def _tell(self, trial: FrozenTrial, candidate: Candidate | None) -> None:
        swarm = self.swarm
        is_finished = trial.state.is_finished()
        if swarm is None or (candidate and not is_finished) or not (candidate or trial.params):
            return
        # A value fixed outside its range stands for the bound, where the proposal had it too.
        x = self.space.point(trial.params, clip=bool(candidate))
        with suppress(OutOfBounds):  # its value cannot be had in today's ranges
            if not is_finished:
                swarm.avoid(x)
                return
            outcome = self.outcomes.read(trial)
            is_doubtful = trial.state == TrialState.COMPLETE and not outcome["violation"]
            if is_doubtful and self.coverage.is_behind(trial):
                if candidate is None:
                    return  # its point stays untried, so that it can be measured
                outcome["violation"] = _UNMEASURED
            if candidate:
                swarm.tell(candidate, x=x, **outcome)
            else:
                swarm.tell_unasked(x, spent=TAG_KEY in trial.system_attrs, **outcome)

    def _retire(self) -> None:
        """A name that is long unused leaves the space, unless its branch was merely not taken."""
        if self.swarm is None or not (idle := self._dormancy.idle()):
            return
        names = self.space.names
        on_branches = {names[index] for index in self.swarm.switched}
        self._dormancy.keep(name for name in idle if name in on_branches)
        if gone := [name for name in idle if name not in on_branches]:
            self._dormancy.put_to_sleep(gone)
            self.space.drop(gone)
            self._reshape()

    def _make_room(self, trial: FrozenTrial) -> None:
        """Where there are too many names for a swarm, those that were used longest ago leave."""
        if len(self.space.names) > MAX_DIMENSION:
            gone = self._dormancy.oldest(MAX_DIMENSION // 2, but=trial.distributions)
            self._dormancy.put_to_sleep(gone)
            self.space.drop(gone)

    def _note_ranges(self, trial: FrozenTrial) -> None:
        if self.swarm is None:
            return
        trials = [trial]
        varying = self.space.varying
        if varying != self._varying:
            self.swarm.expect_ranges([name in varying for name in self.space.names])
            self._varying, trials = varying, [*self.finished[-_RECALLED:], *self._running.values()]
        for each in trials if varying else ():
            with suppress(OutOfBounds):
                self.swarm.note_ranges(self.space.point(each.params), *self.space.ends(each))

    def _reshape(self) -> None:
        coordinates = self.space.coordinates
        sources = self.space.renumber()
        earlier = self.warm.earlier(self.space.distributions)
        if self.swarm is None:
            self.swarm = self._make_swarm(
                coordinates, objectives=len(self.outcomes.signs), earlier=earlier
            )
        else:
            self.swarm.reshape(coordinates, sources, earlier=earlier)
        self._open, self._varying = {}, []

    def _rebuild(self) -> None:
        self.is_outdated, self._rebuilt_at = False, len(self.finished)
        if self.swarm is not None:
            self.swarm = None
            self._reshape()
            for trial in *self.finished, *self._running.values():
                self._tell(trial, None)
