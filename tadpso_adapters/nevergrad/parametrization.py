"""A Nevergrad parametrization as the core's coordinates, and its candidates as points."""

from collections.abc import Iterator
from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.parametrization import _datalayers as layers
from nevergrad.parametrization import _layering
from nevergrad.parametrization.utils import Subobjects

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.space.coordinates import (
    WIDEST,
    Categorical,
    Coordinate,
    Range,
    Unbounded,
    check_dimension,
    opened,
)
from tadpso_adapters.core.space.listings import first_listings
from tadpso_adapters.nevergrad import branches

Path = tuple[Any, ...]
Guards = tuple[tuple[Path, int], ...]  # choices that must be made for a leaf to be used

_CASTS = (_layering.ArrayCasting, _layering._ScalarCasting, _layering.Int)
_DEFAULT_SIGMAS = 6  # in a bounded range, when the user gave no sigma
_REMOTE = 1e6  # sigmas in a range that even the paper's swarms take for no range at all
_MARGIN = 1e-13  # keeps a bound valid after rounding in a logarithm or an arctangent


class _Leaf:
    """An array or scalar, searched by value where its layers allow, or else as raw data."""

    def __init__(self, data: Any, path: Path, guards: Guards, choice: Any, merges: bool) -> None:
        self.path, self.guards, self._reference = path, guards, data
        self._shape = np.shape(data.value)
        self._is_choice = choice is not None
        operations = [layer for layer in data._layers[1:] if not isinstance(layer, _CASTS)]
        is_plain = all(_only_clips(layer) for layer in operations)
        self._is_raw_value = is_plain and not data.integer
        self._by_value = True
        self.size = int(np.prod(self._shape))
        check_dimension(max(self.size, 1), "the parametrization")
        if choice is not None:
            # For each option its value of the coordinate, and for each value its first option.
            options = _options(choice)
            firsts = first_listings(options) if merges else range(len(options))
            self._listed, self.levels = np.unique(firsts, return_inverse=True)
            self.coordinates = [_choice(choice, [options[i] for i in self._listed])] * self.size
            return
        bounds = [-np.inf if data.bounds[0] is None else data.bounds[0]]
        bounds.append(np.inf if data.bounds[1] is None else data.bounds[1])
        kinds = {type(layer) for layer in operations} - {layers.Bound, layers.BoundLayer}
        is_bounded = all(np.isfinite(bound).all() for bound in bounds)
        is_log = kinds == {layers.Exponent}
        if is_plain or (is_bounded and (is_log or kinds <= {layers.Add, layers.Multiply})):
            low, high = np.sort([self._flat(bound) for bound in bounds], axis=0)
            self.coordinates = self._by_bounds(data, low, high, is_log, is_exact=is_plain)
        else:
            self._by_value = False
            self.size = data.dimension
            self.coordinates = [Unbounded()] * self.size

    def _flat(self, values: Any) -> Floats:
        return np.broadcast_to(values, self._shape or (1,)).astype(float).ravel()

    def _by_bounds(
        self, data: Any, low: Floats, high: Floats, log: bool, is_exact: bool
    ) -> list[Coordinate]:
        step = 1 if data.integer else None
        if step:
            low = np.ceil(low - 1e-9)
            high = np.floor(high + 1e-9)
        self._low, self._high = low, high
        if not is_exact:
            margins = (low, high) if log else (high - low + abs(low) + abs(high),) * 2
            self._low, self._high = low + _MARGIN * margins[0], high - _MARGIN * margins[1]
        starts = np.clip(self._flat(data.value), low, high)
        rows = np.array([low, high, starts, self._flat(data.sigma.value)]).T.tolist()
        return [_coordinate(a, b, start, sigma, step, log, is_exact) for a, b, start, sigma in rows]

    def start(self) -> Floats:
        """The initial values and the sigmas. NaN where they say no more than the coordinates."""
        data = self._reference
        start = np.full((2, self.size), np.nan)
        if self._is_choice or not self._by_value:
            return start
        start[0] = np.clip(self._flat(data.value), self._low, self._high)
        operations = [layer for layer in data._layers[1:] if not isinstance(layer, _CASTS)]
        scalings = [layer for layer in operations if not _only_clips(layer)]
        with np.errstate(over="ignore"):
            sigma = self._flat(data.sigma.value)
            width = self._high - self._low
        if all(getattr(coordinate, "log", False) for coordinate in self.coordinates):
            sigma = sigma * abs(np.log(next(s._base for s in scalings if hasattr(s, "_base"))))
            width = np.log(self._high) - np.log(self._low)
        elif scalings:
            return start
        is_range = np.array([isinstance(each, Range) for each in self.coordinates], dtype=bool)
        is_own = is_range & (sigma > 0) & ~np.isclose(width / _DEFAULT_SIGMAS, sigma)
        start[1] = np.where(is_own, sigma, np.nan)
        return start

    def write(self, candidate: Any, x: Floats) -> None:
        data = _descend(candidate, self.path)
        if self._is_raw_value:  # the same as setting `value`, without its copies and checks
            data._value = x.reshape(data._value.shape)
        elif not self._by_value:
            data.set_standardized_data(x, reference=self._reference)
        elif self._is_choice:
            data.value = self._listed[x.astype(int)]
        else:
            value = np.minimum(np.maximum(x, self._low), self._high).reshape(self._shape)
            data.value = value if self._shape else float(value)

    def read(self, candidate: Any) -> Floats:
        for path, option in self.guards:
            if option not in _descend(candidate, path).indices.value:
                return np.full(self.size, np.nan)
        data = _descend(candidate, self.path)
        if not self._by_value:
            return data.get_standardized_data(reference=self._reference)
        if self._is_choice:
            return self.levels.take(np.ravel(data.value), mode="clip").astype(float)
        return np.minimum(np.maximum(np.ravel(data.value), self._low), self._high)


def _coordinate(
    low: float, high: float, start: float, sigma: float, step: int | None, log: bool, is_exact: bool
) -> Coordinate:
    if high - low <= WIDEST or (log and low > 0):
        bounded = Range(low, high, step=step, log=log and low > 0)
        # Behind a scaling, sigma is in other units than the bounds.
        return opened(bounded, start, sigma, _REMOTE) if is_exact and sigma > 0 else bounded
    if sigma * _REMOTE > WIDEST:  # Nevergrad derived it from bounds that only mean "no limit"
        sigma = max(abs(start), 1.0)
    return Unbounded(start, sigma, low=low, high=high, step=step)


def _only_clips(layer: Any) -> bool:
    if type(layer) is layers.Bound:
        return layer._method in ("clipping", "bouncing")
    return type(layer) is layers.BoundLayer


def _options(choice: Any) -> list[Any]:
    """The value of each option that is a constant, and the parameter of any other."""
    options = [choice.choices[index] for index in range(len(choice))]
    return [option.value if isinstance(option, ng.p.Constant) else option for option in options]


def _choice(choice: Any, options: list[Any]) -> Coordinate:
    is_ordered = isinstance(choice, ng.p.TransitionChoice) and choice._ref is None
    return Range(0, len(options) - 1, step=1) if is_ordered else Categorical.of(options)


def _descend(parameter: Any, path: Path) -> Any:
    for key in path:
        parameter = parameter[key]
    return parameter


def _leaves(parameter: Any, path: Path, guards: Guards, merges: bool) -> Iterator[_Leaf]:
    if isinstance(parameter, ng.p.BaseChoice):
        yield _Leaf(parameter.indices, (*path, "indices"), guards, parameter, merges)
        for option, content in enumerate(parameter.choices):
            yield from _leaves(
                content, (*path, "choices", option), (*guards, (path, option)), merges
            )
    elif isinstance(parameter, ng.p.Container):
        for key, content in parameter._content.items():
            yield from _leaves(content, (*path, key), guards, merges)
    elif isinstance(parameter, ng.p.Data):
        yield _Leaf(parameter, path, guards, None, merges)
    elif parameter.dimension:
        raise TypeError(f"cannot optimise a parameter of type {type(parameter).__name__}")


class _NoSubobject:
    """Nothing is of this type."""


class Translation:
    def __init__(self, parametrization: ng.p.Parameter, merges: bool = True) -> None:
        """With ``merges``, an option that a choice lists twice is one value of its coordinate."""
        self._parametrization = parametrization
        self._leaves: list[_Leaf] = []
        self.coordinates: list[Coordinate] = []
        for leaf in _leaves(parametrization, (), (), merges):
            self._leaves.append(leaf)
            self.coordinates += leaf.coordinates
            check_dimension(max(len(self.coordinates), 1), "the parametrization")
        self.is_conditional = any(leaf.guards for leaf in self._leaves)

    def start(self) -> Floats:
        return np.concatenate([leaf.start() for leaf in self._leaves], axis=1)

    def branch_examples(self) -> Floats:
        """Points that take every option of a choice, with NaN in the other options' parameters."""
        ends = np.cumsum([0, *(leaf.size for leaf in self._leaves)]).tolist()
        columns = {leaf.path: slice(*ends[i : i + 2]) for i, leaf in enumerate(self._leaves)}
        leaves = {leaf.path: leaf for leaf in self._leaves}

        def condition(choice: Path, option: int) -> branches.Condition:
            path = (*choice, "indices")
            return columns[path], leaves[path].levels[option]

        parts = [(columns[path], [condition(*g) for g in leaves[path].guards]) for path in leaves]
        return branches.examples(self.coordinates, parts)

    def candidate(self, x: Floats) -> ng.p.Parameter:
        child = self._spawn()
        start = 0
        for leaf in self._leaves:
            leaf.write(child, x[start : start + leaf.size])
            start += leaf.size
        return child

    def _spawn(self) -> ng.p.Parameter:
        """A plain array's children share its sigma: a copy costs as much as the search.

        Sharing is safe only for a raw write. Any other touches the shared part, which is frozen.
        """
        root = self._parametrization
        has_fixed_sigma = isinstance(getattr(root, "sigma", None), ng.p.Constant)
        if not (has_fixed_sigma and self._leaves[0]._is_raw_value):
            return root.spawn_child()
        walker = root._subobjects
        root._subobjects = Subobjects(root, base=_NoSubobject, attribute=walker.attribute)
        try:
            child = root.spawn_child()
        finally:
            root._subobjects = walker
        child._subobjects = walker.new(child)
        return child

    def point(self, candidate: ng.p.Parameter) -> Floats:
        """NaN for the parameters of options that were not chosen."""
        return np.concatenate([leaf.read(candidate) for leaf in self._leaves])
