"""What problem a run is about, as plain data, by which a later run knows whether it is the same.

``func`` is no part of it. Nothing shows whether two functions are the same short of evaluating
them, and a user who has mended a crash must be able to go on.
"""

import enum
import math
import os
import zlib
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from numbers import Integral, Real
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.space.coordinates import Categorical, Coordinate
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.direct.constraints import EQUALITY_TOLERANCE, Constraints

_PROBES = 5  # points, at which the constraints' values stand for the constraints
_DEEPEST, _LONGEST_TEXT = 6, 200
_MOST_ITEMS, _MOST_NUMBERS = 10**5, 10**7  # of more, an even sample is read


@dataclass(frozen=True)
class Problem:
    coordinates: list[Coordinate]
    args: tuple[Any, ...]
    constraints: Constraints
    objectives: int
    noisy: bool
    sign: float  # that makes lower values better

    @cached_property
    def description(self) -> dict[str, Any]:
        """Ready for JSON. Checkpoints and pickled results hold it, so it is a stored format."""
        probes = []
        if self.constraints:
            space = Space.of(self.coordinates)
            probes = space.decode(space.uniform(np.random.default_rng(0), _PROBES)).tolist()
        return {
            "bounds": [_limits(coordinate) for coordinate in self.coordinates],
            "objectives": self.objectives,
            "maximize": self.sign < 0,
            "args": described(self.args),
            "constraints": [{"x": x, "excess": self._excess(x).tolist()} for x in probes],
        }

    def note_end(self) -> None:
        """func may have changed its args, such as a list that it logs to. Those are no others."""
        self.description["args at the end"] = described(self.args)

    def difference(self, earlier: dict[str, Any]) -> str:
        """How an earlier description differs, in words. What that one lacks is not compared."""
        if earlier.get("args at the end") == self.description["args"]:
            earlier = earlier | {"args": self.description["args"]}
        plain = {name: each for name, each in self.description.items() if name != "constraints"}
        return difference(earlier, plain) or self._other_constraints(earlier.get("constraints"))

    def allows(self, x: Floats) -> bool:
        """Leniently, since another processor rounds otherwise."""
        return self.constraints.violation(x) <= EQUALITY_TOLERANCE

    def _other_constraints(self, probes: list[dict[str, Any]] | None) -> str:
        if probes is None or not (probes or self.constraints):
            return ""
        if not (probes and self.constraints):
            return "constraints, and this one has none" if probes else "no constraints"
        for probe in probes:
            before, now = probe["excess"], self._excess(probe["x"])
            if len(before) != len(now) or not np.allclose(before, now, rtol=1e-7, atol=1e-9):
                return "other constraints"
        return ""

    def _excess(self, x: list[float]) -> Floats:
        return np.sort(np.nan_to_num(self.constraints(np.array(x, dtype=float))))


def difference(earlier: dict[str, Any], now: dict[str, Any]) -> str:
    for name, value in now.items():
        if earlier.get(name, value) != value:
            return f"{name}={earlier[name]!r:.100}, and this one has {value!r:.100}"
    return ""


def _limits(coordinate: Coordinate) -> list[Any]:
    if isinstance(coordinate, Categorical):
        return [0, coordinate.count - 1, 1]
    ends = [end if math.isfinite(end) else None for end in (coordinate.low, coordinate.high)]
    return [*ends, coordinate.step] if coordinate.step else ends


def described(value: Any, depth: int = 0) -> Any:
    """Data for JSON that is the same in every process. What is long becomes a checksum."""
    if value is None or isinstance(value, (bool, np.bool_)):
        return value if value is None else bool(value)
    if isinstance(value, Real):
        return _number(value)
    if isinstance(value, (str, os.PathLike, enum.Enum, complex, range)):
        return _short(str(value))
    if isinstance(value, (bytes, bytearray)):
        return f"bytes {zlib.crc32(value):08x}"
    if depth >= _DEEPEST:
        return type(value).__name__
    if (array := _as_array(value)) is not None:
        return _of_array(array, depth)
    if isinstance(value, (Sequence, Set)):
        items = [described(item, depth + 1) for item in _sample(list(value))]
        return _short(sorted(items, key=repr) if isinstance(value, Set) else items)
    if isinstance(value, Mapping):
        pairs = _sample(list(value.items()))
        named = {str(described(key, _DEEPEST)): described(item, depth + 1) for key, item in pairs}
        return _short(dict(sorted(named.items())))
    return _of_object(value, depth)


def _number(value: Any) -> Any:
    """2.0 is 2."""
    if isinstance(value, Integral) or (math.isfinite(value) and value == int(value)):
        return int(value)
    return float(value) if math.isfinite(value) else str(float(value))


def _as_array(value: Any) -> np.ndarray[Any, Any] | None:
    """Only what is in memory already: a lazy array could take hours to read."""
    library = type(value).__module__.partition(".")[0]
    if isinstance(value, (np.ndarray, np.generic)) or library in ("pandas", "polars", "jaxlib"):
        return np.asarray(value) if hasattr(value, "__array__") else None
    if library == "torch" and hasattr(value, "detach") and not value.is_sparse:
        return value.detach().cpu().double().numpy()
    return None


def _of_array(array: np.ndarray[Any, Any], depth: int) -> Any:
    most = _MOST_NUMBERS if array.dtype.kind != "O" else _MOST_ITEMS
    items = array.flat[:: array.size // most + 1]
    if array.dtype.kind == "O":
        return described(items.tolist(), depth)
    return f"array {array.shape} {zlib.crc32(items.tobytes()):08x}"


def _of_object(value: Any, depth: int) -> Any:
    """A function's name, or a class's name and the public data of its instance.

    Objects within are only named, unless they are dataclasses: a client or a logger differs from
    process to process.
    """
    if isinstance(name := getattr(value, "__name__", None), str):
        return name
    if is_dataclass(value):
        data = {each.name: getattr(value, each.name, None) for each in fields(value)}
    elif depth <= 2:
        data = {k: v for k, v in getattr(value, "__dict__", {}).items() if not k.startswith("_")}
        depth = max(depth, 1)
    else:
        data = {}
    name = type(value).__name__
    return {name: described(data, depth + 1)} if data else name


def _sample(items: list[Any]) -> list[Any]:
    return items[:: len(items) // _MOST_ITEMS + 1]


def _short(data: Any) -> Any:
    text = ascii(data)
    return data if len(text) <= _LONGEST_TEXT else f"data {zlib.crc32(text.encode()):08x}"
