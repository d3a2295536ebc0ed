"""Which parameter names are left out of the swarm, since the objective no longer asks for them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from optuna.trial import FrozenTrial, TrialState

_PATIENCE = 30  # complete trials without a name, times the longest wait that it came back from
_THROWAWAYS = 8  # names that were used only once, after which new ones wait for a second use


@dataclass
class _Use:
    trial: int  # the latest that had it
    at: int
    due: int = 0
    wait: int = 1
    is_repeated: bool = False


class Dormancy:
    """Time passes only with complete trials: the others may have ended before they got there."""

    def __init__(self) -> None:
        self.asleep: dict[Any, _Use] = {}
        self._awake: dict[Any, _Use] = {}
        self._clock = self._throwaways = 0

    def note(self, trial: FrozenTrial) -> list[Any]:
        """Returns the names that it woke."""
        self._clock += trial.state == TrialState.COMPLETE
        woken = []
        for name in trial.distributions:
            use = self._awake.get(name) or self.asleep.get(name)
            if use is None:
                use = _Use(trial.number, self._clock)
                (self._awake if self._throwaways < _THROWAWAYS else self.asleep)[name] = use
            elif use.trial != trial.number:
                if name in self.asleep:
                    self._awake[name] = self.asleep.pop(name)
                    self._throwaways *= use.is_repeated
                    woken.append(name)
                use.trial, use.is_repeated = trial.number, True
            use.wait, use.at = max(use.wait, self._clock - use.at), self._clock
            use.due = self._clock + _PATIENCE * use.wait
        return woken

    def idle(self) -> list[Any]:
        names = [name for name, use in self._awake.items() if use.due <= self._clock]
        return names if len(names) < len(self._awake) else []  # a swarm needs a coordinate

    def keep(self, names: Iterable[Any]) -> None:
        for name in names:
            self._awake[name].due = self._clock + _PATIENCE

    def put_to_sleep(self, names: Iterable[Any]) -> None:
        for name in names:
            self.asleep[name] = use = self._awake.pop(name)
            self._throwaways += not use.is_repeated
