"""Which parameter names are left out of the swarm, since the objective no longer asks for them."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from typing import Any

from optuna.trial import FrozenTrial, TrialState

_PATIENCE = 30  # complete trials without a name, times the longest wait that it came back from
# After so many occasions on which a name left with so few uses, new ones must first outlast those.
_THROWAWAYS, _FEW_USES = 8, 10


@dataclass
class _Use:
    trial: int  # the latest that had it
    at: int
    due: int = 0
    wait: int = 1
    count: int = 1
    needed: int = 0  # uses before it enters the swarm


class Dormancy:
    """Time passes only with complete trials: the others may have ended before they got there."""

    def __init__(self) -> None:
        self.asleep: dict[Any, _Use] = {}
        self._awake: dict[Any, _Use] = {}
        self._clock = self._throwaways = self._throwaway_uses = 0

    def note(self, trial: FrozenTrial) -> list[Any]:
        """Returns the names that it woke."""
        self._clock += trial.state == TrialState.COMPLETE
        woken = []
        for name in trial.distributions:
            use = self._awake.get(name) or self.asleep.get(name)
            if use is None:
                needed = self._throwaway_uses + 1 if self._throwaways >= _THROWAWAYS else 0
                use = _Use(trial.number, self._clock, needed=needed)
                (self.asleep if needed else self._awake)[name] = use
            elif use.trial != trial.number:
                use.trial, use.count = trial.number, use.count + 1
                if name in self.asleep and use.count >= use.needed:
                    self._awake[name] = self.asleep.pop(name)
                    woken.append(name)
                    if use.needed:  # it should not have had to wait
                        use.needed = self._throwaways = self._throwaway_uses = 0
            use.wait, use.at = max(use.wait, self._clock - use.at), self._clock
            use.due = self._clock + _PATIENCE * use.wait
        return woken

    def idle(self) -> list[Any]:
        names = [name for name, use in self._awake.items() if use.due <= self._clock]
        return names if len(names) < len(self._awake) else []  # a swarm needs a coordinate

    def oldest(self, count: int, but: Container[Any]) -> list[Any]:
        names = [name for name in self._awake if name not in but]
        return sorted(names, key=lambda name: self._awake[name].trial)[:count]

    def keep(self, names: Iterable[Any]) -> None:
        for name in names:
            self._awake[name].due = self._clock + _PATIENCE

    def put_to_sleep(self, names: Iterable[Any]) -> None:
        gone = {name: self._awake.pop(name) for name in names}
        self.asleep |= gone
        if counts := [use.count for use in gone.values() if use.count <= _FEW_USES]:
            self._throwaways += 1
            self._throwaway_uses = max(self._throwaway_uses, *counts)
