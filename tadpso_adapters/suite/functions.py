"""Instances of the 19 functions: a formula, its box, and a drawn shift and rotation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.suite import formulas
from tadpso_adapters.suite.formulas import SCHWEFEL_MINIMISER, Floats

SUITES = ("strict", "published", "off-centre")
"""The forms in which ``make_function`` draws the functions."""
_MAX_DIMENSION, _MAX_ROTATED = 10**6, 10**4  # a rotation is a square matrix
_STREAM_KEY = 2**31  # far beyond the keys that SeedSequence.spawn hands to a user's own streams


class _Definition(NamedTuple):
    title: str
    formula: Callable[[Floats], Floats]
    half_width: float
    minimum_at: float = 0.0  # of the formula, in every coordinate
    shifted: bool = False
    rotated: bool = False
    pivot: float = 0.0  # the rotation leaves this point in place


_DEFINITIONS = {
    "f1": _Definition("Schwefel 1.2", formulas.schwefel_1_2, 10),
    "f2": _Definition("Rosenbrock", formulas.rosenbrock, 10, 1),
    "f3": _Definition("Elliptic", formulas.elliptic, 100),
    "f4": _Definition("Sphere", formulas.sphere, 100),
    "f5": _Definition("Rastrigin", formulas.rastrigin, 5.12),
    "f6": _Definition("Ackley", formulas.ackley, 32),
    "f7": _Definition("Schwefel", formulas.schwefel, 500, SCHWEFEL_MINIMISER),
    "f8": _Definition("Alpine", formulas.alpine, 10),
    "f9": _Definition("Griewank", formulas.griewank, 600),
    "f10": _Definition("Generalized penalized", formulas.penalized, 50, -1),
    "f11": _Definition(
        "Rotated Schwefel", formulas.schwefel, 500, SCHWEFEL_MINIMISER, rotated=True, pivot=420.96
    ),
    "f12": _Definition("Rotated Rosenbrock", formulas.rosenbrock, 10, 1, rotated=True),
    "f13": _Definition("Rotated Rastrigin", formulas.rastrigin, 5.12, rotated=True),
    "f14": _Definition("Shifted Rosenbrock", formulas.rosenbrock, 10, 1, shifted=True),
    "f15": _Definition("Shifted Rastrigin", formulas.rastrigin, 5.12, shifted=True),
    "f16": _Definition("Shifted rotated Rastrigin", formulas.rastrigin, 5.12, 0, True, True),
    "f17": _Definition("Shifted rotated HappyCat", formulas.happycat, 100, -1, True, True),
    "f18": _Definition("Shifted rotated Levy", formulas.levy, 100, 1, True, True),
    "f19": _Definition("Shifted rotated HGBat", formulas.hgbat, 100, -1, True, True),
}
FUNCTION_NAMES = tuple(_DEFINITIONS)
"""The functions' names, ``"f1"`` to ``"f19"``."""
TITLES = {name: definition.title for name, definition in _DEFINITIONS.items()}


@dataclass(frozen=True, eq=False)
class Function:
    """One instance of a function, with minimum 0. ``make_function`` makes it.

    Call it on a point ``(D,)`` to get a float, or on a batch ``(n, D)`` to get ``(n,)``.

    Attributes:
        name: ``"f1"`` to ``"f19"``.
        title: Its usual name, such as ``"Rotated Rastrigin"``.
        suite: The suite that it was drawn from.
        bounds: The box, as a row ``(low, high)`` for each coordinate.
        minimiser: A point of the box at which it has its minimum.

    Notes:
        It pickles, so it can go to other processes.

    Examples:
        >>> from tadpso_adapters.suite import make_function
        >>> sphere = make_function("f4", 2)
        >>> sphere([3, 4]), sphere([[3, 4], [0, 1]]).tolist()
        (25.0, [25.0, 1.0])
    """

    name: str
    title: str
    suite: str
    bounds: Floats = field(repr=False)
    minimiser: Floats = field(repr=False)
    _formula: Callable[[Floats], Floats] = field(repr=False)
    _shift: Floats | None = field(repr=False)
    _rotation: Floats | None = field(repr=False)
    _pivot: float = field(repr=False)

    @property
    def dimension(self) -> int:
        """The length of a point."""
        return len(self.bounds)

    def __call__(self, x: ArrayLike) -> Any:
        points = np.asarray(x, dtype=float)
        if points.ndim not in (1, 2) or points.shape[-1] != len(self.bounds):
            size = self.dimension
            raise ValueError(f"x must have shape ({size},) or (n, {size}), not {points.shape}")
        y = points if points.ndim == 2 else points[None]
        if self._shift is not None:
            y = y - self._shift
        if self._rotation is not None:
            y = y @ self._rotation.T
        values = self._formula(y + self._pivot if self._pivot else y)
        return values if points.ndim == 2 else float(values[0])


def make_function(
    name: str, dimension: int, *, suite: str = "strict", seed: int | np.random.Generator | None = 0
) -> Function:
    """Draw an instance of one of the paper's 19 functions.

    Args:
        name: ``"f1"`` to ``"f19"``. f11 to f13 are rotated, f14 and f15 shifted, and the later
            ones both.
        dimension: The length of a point: from 2 to 1,000,000, or to 10,000 if it is rotated.
        suite: ``"strict"`` has uniformly random rotations. ``"published"`` has the weak rotations
            and the f3 that the paper's tables came from. ``"off-centre"`` is the strict suite
            with each box moved, where need be, so that no minimum lies at its centre.
        seed: Decides the shift and the rotation. None draws new ones. A search that is seeded
            with the same integer draws other numbers, and so learns nothing of the shift.
            A ``Generator`` is drawn from as it is.

    Returns:
        A ``Function``, which has its ``bounds`` and its ``minimiser``.

    Raises:
        ValueError: The name or the suite is unknown, or the dimension is out of range.

    Notes:
        To compare optimizers that start at the centre of the box, use the off-centre suite.

    Examples:
        >>> from tadpso_adapters.suite import make_function
        >>> f = make_function("f13", 5, suite="off-centre", seed=1)
        >>> f.title, f.bounds.shape, f(f.minimiser) < 1e-9
        ('Rotated Rastrigin', (5, 2), True)
    """
    check_function(name, dimension, suite)
    spec = _DEFINITIONS[name]
    rng = _stream(seed)
    half = spec.half_width

    rotation = None
    minimiser = np.full(dimension, spec.minimum_at - spec.pivot)
    if spec.rotated:
        rotation = _rotation_within(rng, minimiser, half - spec.pivot, weak=suite == "published")
        minimiser = rotation.T @ minimiser

    shift = np.full(dimension, spec.pivot) if spec.pivot else None
    if spec.shifted:
        shift = _offset(rng, minimiser, half)
    if shift is not None:
        minimiser = minimiser + shift

    bounds = np.tile([-float(half), float(half)], (dimension, 1))
    # The Schwefel functions' minima are near a corner already, and they fall beyond the box.
    if suite == "off-centre" and shift is None and spec.formula is not formulas.schwefel:
        bounds -= _offset(rng, minimiser, half)[:, None]

    formula = formulas.published_elliptic if (name, suite) == ("f3", "published") else spec.formula
    return Function(
        name, spec.title, suite, bounds, minimiser, formula, shift, rotation, spec.pivot
    )


def check_function(name: str, dimension: int, suite: str) -> None:
    if name not in _DEFINITIONS:
        known = ", ".join(f"{key} ({title})" for key, title in TITLES.items())
        raise ValueError(f"a function's name is one of f1 to f19, not {name!r}. There are {known}")
    if suite not in SUITES:
        raise ValueError(f"suite must be one of {', '.join(SUITES)}, not {suite!r}")
    if not isinstance(dimension, Integral) or dimension < 2:
        raise ValueError(f"dimension must be an integer of at least 2, not {dimension!r}")
    most = _MAX_ROTATED if _DEFINITIONS[name].rotated else _MAX_DIMENSION
    whole_number("dimension", dimension, most=most)


def _stream(seed: Any) -> np.random.Generator:
    if isinstance(seed, (Integral, Sequence, np.ndarray)):
        seed = np.random.SeedSequence(cast(Any, seed), spawn_key=(_STREAM_KEY,))
    return np.random.default_rng(seed)


def _offset(rng: np.random.Generator, point: Floats, half: float) -> Floats:
    """Uniform over the offsets within 80% of the box that keep ``point`` inside it."""
    return rng.uniform(np.maximum(-0.8 * half, -half - point), np.minimum(0.8 * half, half - point))


def _rotation_within(rng: np.random.Generator, point: Floats, reach: float, weak: bool) -> Floats:
    """An orthogonal matrix whose inverse keeps each coordinate of ``point`` within ``reach``."""
    dimension = len(point)
    while True:
        if weak:
            matrix = np.eye(dimension)
            matrix[:, 0] = rng.uniform(-1, 1, dimension)
            rotation = np.linalg.qr(matrix)[0]
        else:
            q, r = np.linalg.qr(rng.standard_normal((dimension, dimension)))
            rotation = q * np.sign(np.diag(r))  # without the signs, QR is not Haar-distributed
        if np.abs(rotation.T @ point).max() <= reach:
            return rotation
