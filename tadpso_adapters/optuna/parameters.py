"""Optuna's distributions and parameters, as the core's coordinates and points."""

import math
import warnings
from collections.abc import Container, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.trial import FrozenTrial

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.space.coordinates import Categorical, Range
from tadpso_adapters.core.space.listings import first_listings

# A range widens at once. It narrows when this many finished trials in a row agree, times the
# square of how often it has changed. One that depends on another parameter then stays a union.
_AGREEING_TRIALS = 5


def listed_once(distribution: CategoricalDistribution) -> Sequence[Any]:
    """The choices without repeats. A coordinate's values are indices into these."""
    choices = distribution.choices
    with suppress(TypeError):  # some cannot be hashed
        if len(set(choices)) == len(choices):
            return choices
    return [choices[index] for index in dict.fromkeys(first_listings(choices))]


def to_coordinate(distribution: BaseDistribution) -> Range | Categorical:
    if isinstance(distribution, CategoricalDistribution):
        return Categorical.of(listed_once(distribution))
    if isinstance(distribution, (FloatDistribution, IntDistribution)):
        step, log = distribution.step, distribution.log
        return Range(distribution.low, distribution.high, step=step, log=log)
    raise TypeError(f"TADPSOSampler cannot sample from {distribution!r}")


def to_parameter(distribution: BaseDistribution, value: float, within: bool = True) -> Any:
    if isinstance(distribution, FloatDistribution):
        return value
    if isinstance(distribution, IntDistribution):  # beyond 2**53 a float can miss the range
        return (
            min(max(round(value), distribution.low), distribution.high) if within else round(value)
        )
    assert isinstance(distribution, CategoricalDistribution)
    return listed_once(distribution)[round(value)]


def as_stored(choice: Any) -> Any:
    """A database or a journal gives tuples back as lists, and a dict's keys as strings."""
    if isinstance(choice, dict):
        return {str(key): as_stored(value) for key, value in choice.items()}
    return [as_stored(part) for part in choice] if isinstance(choice, (tuple, list)) else choice


def _stored_choices(distribution: BaseDistribution) -> list[Any] | None:
    """None unless a storage may change them."""
    choices = getattr(distribution, "choices", ())
    return as_stored(choices) if any(isinstance(c, (tuple, list, dict)) for c in choices) else None


def _are_equal(first: BaseDistribution, second: BaseDistribution) -> bool:
    """Optuna's own comparison goes through the choices in Python, so it comes second."""
    return (type(first) is type(second) and vars(first) == vars(second)) or first == second


@dataclass
class _Parameter:
    latest: BaseDistribution
    coordinate: Range | Categorical
    streak: int = 0
    changes: int = 0
    source: int | None = None  # its index in the swarm, if what that knows of it still holds
    is_declared: bool = False  # by this process's objective, and not only by other trials

    def __post_init__(self) -> None:
        self.stored, self.was_single = _stored_choices(self.latest), self.latest.single()

    @property
    def is_varying(self) -> bool:
        """Whether its range has lately differed between trials, and can run out of values."""
        # Nobody declares a range of one value, so one that had it most likely depends on others.
        is_recent = self.streak < _AGREEING_TRIALS * (self.changes + self.was_single) ** 2
        span = self.coordinate
        return is_recent and isinstance(span, Range) and bool(span.step or self.was_single)

    def internal(self, value: Any) -> float:
        """NaN for a value that is not of its kind."""
        try:
            found = self.latest.to_internal_repr(value)
        except ValueError:
            if as_stored(value) not in (stored := self.stored or []):
                return math.nan
            found = stored.index(as_stored(value))
        choices = getattr(self.latest, "choices", ())
        if isinstance(self.coordinate, Categorical) and self.coordinate.count < len(choices):
            return len(set(first_listings(choices[: int(found)])))  # the different ones before it
        return found

    def observe(self, distribution: BaseDistribution, finished: bool) -> bool:
        """Returns whether the coordinate changed."""
        before = self.coordinate
        is_recoded = False
        if not _are_equal(distribution, self.latest) and (
            self.stored is None or self.stored != _stored_choices(distribution)
        ):
            self.stored = _stored_choices(distribution)
            self.was_single |= distribution.single()
            is_recoded = CategoricalDistribution in (type(distribution), type(self.latest))
            self.latest, self.streak, self.changes = distribution, 0, self.changes + 1
            self.coordinate = _union(before, to_coordinate(distribution))
            self.source = None if is_recoded else self.source
        self.streak += finished
        if finished and self.streak == _AGREEING_TRIALS * self.changes**2:
            self.coordinate = to_coordinate(distribution)
        return is_recoded or (self.coordinate is not before and self.coordinate != before)


def _union(old: Range | Categorical, new: Range | Categorical) -> Range | Categorical:
    if not (isinstance(old, Range) and isinstance(new, Range) and old.log == new.log):
        return new
    step = old.step
    if old.step and new.step:
        lengths = old.step, new.step, abs(new.low - old.low)
        if any(abs(math.remainder(length, old.step)) > 1e-8 * old.step for length in lengths):
            is_whole = all(float(length).is_integer() for length in lengths)
            step = math.gcd(*map(int, lengths)) if is_whole else None
    low = min(old.low, new.low)
    high = max(old.high, new.high)
    return replace(new, low=low, high=high, step=new.step and step)


def _with_choices_of(old: _Parameter, new: BaseDistribution) -> BaseDistribution:
    if not (
        isinstance(new, CategoricalDistribution) and isinstance(old.latest, CategoricalDistribution)
    ):
        return new
    added = [choice for choice in new.choices if math.isnan(old.internal(choice))]
    if not added:
        return old.latest
    with warnings.catch_warnings():  # of choices that cannot be stored, as the user was warned
        warnings.simplefilter("ignore")
        return CategoricalDistribution([*old.latest.choices, *added])


class SearchSpace:
    """The parameters that trials have used, sorted by name so that workers agree."""

    def __init__(self) -> None:
        self._parameters: dict[Any, _Parameter] = {}

    def observe(self, trial: FrozenTrial, is_ours: bool, ignored: Container[Any] = ()) -> bool:
        """Returns whether the coordinates changed."""
        changed = False
        finished = trial.state.is_finished()
        for name, distribution in trial.distributions.items():
            if name in ignored:
                continue
            if name not in self._parameters:
                self._parameters[name] = _Parameter(distribution, to_coordinate(distribution))
                changed = True
            changed |= self._parameters[name].observe(distribution, finished)
            self._parameters[name].is_declared |= is_ours
        if changed:
            self.sort()
        return changed

    def include(self, distributions: dict[Any, BaseDistribution]) -> None:
        """Widens the space to hold these, and keeps the choices that they lack."""
        for name, distribution in distributions.items():
            if name not in self._parameters:
                self._parameters[name] = _Parameter(distribution, to_coordinate(distribution))
            elif distribution != (parameter := self._parameters[name]).latest:
                parameter.observe(_with_choices_of(parameter, distribution), finished=False)

    def sort(self) -> None:
        self._parameters = dict(sorted(self._parameters.items(), key=lambda item: str(item[0])))

    def drop(self, names: Iterable[Any]) -> None:
        for name in names:
            del self._parameters[name]

    def renumber(self) -> list[int | None]:
        """Returns each coordinate's index before the latest changes."""
        sources = [parameter.source for parameter in self._parameters.values()]
        for index, parameter in enumerate(self._parameters.values()):
            parameter.source = index
        return sources

    @property
    def names(self) -> list[Any]:
        return list(self._parameters)

    @property
    def distributions(self) -> dict[Any, BaseDistribution]:
        return {name: parameter.latest for name, parameter in self._parameters.items()}

    @property
    def coordinates(self) -> list[Range | Categorical]:
        return [parameter.coordinate for parameter in self._parameters.values()]

    @property
    def settled(self) -> dict[str, BaseDistribution]:
        """Those that can be proposed before the objective names their range."""
        return {
            name: parameter.latest
            for name, parameter in self._parameters.items()
            if parameter.is_declared and not parameter.changes and parameter.stored is None
        }

    @property
    def varying(self) -> list[Any]:
        return [name for name, p in self._parameters.items() if p.changes and p.is_varying]

    def ends(self, trial: FrozenTrial) -> tuple[list[float], list[float]]:
        """The lowest and the highest point of the trial's own ranges."""
        ranges = [(n, d) for n, d in trial.distributions.items() if hasattr(d, "low")]
        low, high = ({n: getattr(d, end) for n, d in ranges} for end in ("low", "high"))
        return self.point(low, clip=True), self.point(high, clip=True)

    def point(self, params: dict[Any, Any], clip: bool = False) -> list[float]:
        """NaN for each parameter that ``params`` lacks, or whose value is not of its kind."""
        point = [math.nan] * len(self._parameters)
        for index, (name, parameter) in enumerate(self._parameters.items()):
            if name in params:
                point[index] = parameter.internal(params[name])
                if clip and isinstance(span := parameter.coordinate, Range):
                    point[index] = min(max(point[index], span.low), span.high)
        return point

    def params(self, point: Floats) -> dict[str, Any]:
        pairs = zip(self._parameters.items(), point.tolist(), strict=True)
        return {
            name: to_parameter(parameter.latest, value, within=not parameter.changes)
            for (name, parameter), value in pairs
            if not math.isnan(value)
        }
