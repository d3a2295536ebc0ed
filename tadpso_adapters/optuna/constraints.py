"""A trial's constraint values, and whether any that apply to it were never measured."""

import math
from dataclasses import dataclass, field
from typing import Any

from optuna.distributions import CategoricalDistribution
from optuna.trial import FrozenTrial

CONSTRAINTS_KEY = "constraints"  # where Optuna's own samplers keep a constraints_func's list
_MOST_COLUMNS = 1000
_STREAK = 5  # complete trials in a row that show a constraint to be added, or dropped


def violation(trial: FrozenTrial) -> float | None:
    if trial.system_attrs.get(CONSTRAINTS_KEY, ()) is None:  # constraints_func raised
        return math.inf
    values = _values(trial).values()
    return sum(max(value, 0.0) for value in values) if values else None


def constraint_row(trial: FrozenTrial, columns: dict[str, int]) -> list[float] | None:
    """Its values, with NaN for those it lacks. A new name gets the next of the ``columns``."""
    values = _values(trial)
    for name in values:
        if len(columns) < _MOST_COLUMNS:
            columns.setdefault(name, len(columns))
    if not values.keys() <= columns.keys():
        return None  # they count by their sum alone
    return [values.get(name, math.nan) for name in columns] if values else None


def _values(trial: FrozenTrial) -> dict[str, float]:
    if hasattr(FrozenTrial, "constraints"):
        return trial.constraints
    return {str(i): v for i, v in enumerate(trial.system_attrs.get(CONSTRAINTS_KEY) or ())}


def _marks(trial: FrozenTrial) -> set[tuple[Any, ...]]:
    """What may tell its branch: the names that it has, and each of its choices."""
    kinds = trial.distributions.items()
    choices = (name for name, kind in kinds if isinstance(kind, CategoricalDistribution))
    return {(frozenset(trial.params),), *((name, repr(trial.params[name])) for name in choices)}


@dataclass
class _Branch:
    first: int
    last: int
    constraints: set[str] = field(default_factory=set)


@dataclass
class _Constraint:
    first: int
    born_with: set[tuple[Any, ...]]  # choices that were new with it, and that it always came with
    is_in_force: bool = False
    streak: int = 0  # trials in a row that say otherwise
    needed: int = _STREAK
    violations: int = 0
    was_met: bool = False


class Coverage:
    """Follows which constraints the complete trials have. One may belong to a branch alone."""

    def __init__(self, has_function: bool) -> None:
        self._has_function = has_function
        self._function_is_in_force = False
        self._constraints: dict[str, _Constraint] = {}
        self._in_play: dict[str, _Constraint] = {}  # in force, or on the way there
        self._branches: dict[tuple[Any, ...], _Branch] = {}
        self._trials: list[FrozenTrial] = []
        self._marked = 0

    def note(self, trial: FrozenTrial, is_ours: bool) -> bool:
        """Returns whether a constraint came into force or left it, and so changed a verdict."""
        self._trials.append(trial)
        values = _values(trial)
        starts = self._has_function and CONSTRAINTS_KEY in trial.system_attrs
        changed = starts and not self._function_is_in_force and len(self._trials) > 1
        self._function_is_in_force |= starts
        if not (values or self._constraints):
            return changed
        marks = self._mark()
        now = len(self._trials) - 1
        for name in values:
            if name not in self._constraints:
                new = {m for m in marks if len(m) > 1 and self._branches[m].first == now}
                self._constraints[name] = _Constraint(now, new)
            self._in_play[name] = constraint = self._constraints[name]
            constraint.born_with &= marks
            constraint.violations += values[name] > 0
            constraint.was_met |= values[name] <= 0
        for mark in marks:
            self._branches[mark].constraints.update(values)
        for name, constraint in list(self._in_play.items()):
            if (name in values) == constraint.is_in_force:
                constraint.streak = 0
            elif name in values or (is_ours and self._applies(name, trial)):
                constraint.streak += 1
            if constraint.streak >= constraint.needed:
                changed |= any(self._lacks(earlier, [name]) for earlier in self._trials)
                constraint.is_in_force, constraint.streak = not constraint.is_in_force, 0
                constraint.needed *= 2  # so that one which comes and goes settles
            if not (constraint.is_in_force or constraint.streak):
                del self._in_play[name]
        return changed

    def is_measured(self, trial: FrozenTrial) -> bool:
        """Whether it has every constraint that is known to apply to it."""
        if self._has_function and CONSTRAINTS_KEY not in trial.system_attrs:
            return False
        return not self._lacks(trial, self._constraints)

    def is_behind(self, trial: FrozenTrial) -> bool:
        """Whether it lacks a constraint that trials now have as a rule."""
        if self._function_is_in_force and CONSTRAINTS_KEY not in trial.system_attrs:
            return True
        return self._lacks(trial, [name for name, c in self._in_play.items() if c.is_in_force])

    def _mark(self) -> set[tuple[Any, ...]]:
        """Returns the latest trial's marks. A study without constraints never pays for them."""
        for index in range(self._marked, len(self._trials)):
            for mark in (marks := _marks(self._trials[index])):
                self._branches.setdefault(mark, _Branch(index, index)).last = index
        self._marked = len(self._trials)
        return marks

    def _lacks(self, trial: FrozenTrial, names: Any) -> bool:
        values = _values(trial) if names else {}
        return any(name not in values and self._applies(name, trial) for name in names)

    def _applies(self, name: str, trial: FrozenTrial) -> bool:
        constraint = self._constraints[name]
        marks = _marks(trial)
        if not constraint.was_met and constraint.violations < len(self._trials) - constraint.first:
            return False  # the objective sets it only where it is violated
        if any(mark[0] in trial.params for mark in constraint.born_with - marks):
            return False
        # Nor on a branch that never had it, although it was taken again since.
        branches = (self._branches[mark] for mark in marks if mark in self._branches)
        return not any(
            name not in branch.constraints and branch.last > max(branch.first, constraint.first)
            for branch in branches
        )
