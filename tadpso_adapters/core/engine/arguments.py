"""Checks what users pass to a swarm and to its asks."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import (
    MAX_EVALUATIONS,
    constraint_values,
    numbers,
    point_count,
    shown,
    whole_number,
)
from tadpso_adapters.core.engine import presets
from tadpso_adapters.core.engine.earlier import read_earlier
from tadpso_adapters.core.engine.engine import Options
from tadpso_adapters.core.snapshots import Particles
from tadpso_adapters.core.space.coordinates import Coordinate, opened
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.space.reach import ANYWHERE, Reach
from tadpso_adapters.core.variant import Variant

Constraint = Callable[[Floats], ArrayLike]
MAX_OBJECTIVES = 10_000


def read_options(
    space: Space,
    algorithm: str | Variant,
    preset: str,
    budget: float | None,
    seed: int | np.random.Generator | None,
    settings: dict[str, Any],
    objectives: int,
    noisy: bool,
    parallel: int,
    x0: ArrayLike | None,
    sigma: ArrayLike | None,
) -> Options:
    algorithm = presets.read_algorithm(algorithm)
    total = None if budget is None else whole_number("budget", budget, most=MAX_EVALUATIONS)
    for name, least in ("size", 2), ("auxiliary_size", 0):
        if name in settings and whole_number(name, settings[name], least):
            point_count(name, settings[name], space.dimension)
    if isinstance(seed, np.random.Generator):
        seed = int(seed.integers(2**63))
    seeds = np.random.SeedSequence(None if seed is None else whole_number("seed", seed, 0))
    if noisy not in (True, False):
        raise ValueError(f"noisy must be True or False, not {noisy!r}")
    x0, sigma = _each_coordinate("x0", x0, space), _each_coordinate("sigma", sigma, space)
    if x0 is not None and not space.holds(x0[None])[0]:
        raise ValueError(f"x0 must lie within the bounds, not at {x0}")
    if sigma is not None and ((sigma <= 0) | np.isinf(sigma)).any():
        raise ValueError(f"sigma must be positive and finite, not {sigma}")
    known = (
        whole_number("objectives", objectives, most=MAX_OBJECTIVES),
        bool(noisy),
        whole_number("parallel", parallel),
    )
    return Options(algorithm, preset, total, seeds.entropy, settings, *known, x0, sigma)


def require_model(keyword: str, algorithm: str | Variant, preset: str) -> None:
    if not presets.has_model(algorithm := presets.read_algorithm(algorithm), preset):
        raise ValueError(
            f"{keyword} needs a model, and {algorithm} with preset={preset!r} has none: "
            "only TAD-PSO with preset='auto' has a model"
        )


def with_earlier(options: Options, earlier: Any, space: Space) -> Options:
    studies = read_earlier(earlier, space, options.objectives)
    if earlier:
        require_model("earlier", options.algorithm, options.preset)
    return options._replace(earlier=tuple(map(tuple, studies)))


def read_init(init: Any, space: Space) -> Floats:
    if isinstance(init, str):
        raise TypeError(f"init must be rows of points or a swarm's particles, not {shown(init)}")
    rows = numbers("init", init.x if isinstance(init, Particles) else init)
    dimension = len(space.table)
    if rows.ndim != 2 or rows.shape[1] != dimension or not len(rows):
        raise ValueError(f"init must have shape (particles, {dimension}), not {rows.shape}")
    if isinstance(init, Particles):  # some may have been flying outside
        rows = rows.clip(*space.table[:, :2].T)
    if not np.isfinite(rows).all():
        raise ValueError("init must hold no NaN or infinity")
    if not (inside := space.holds(rows)).all():
        raise ValueError(f"init must lie within the bounds, and row {inside.argmin()} does not")
    return rows


def with_init(options: Options, init: Any, space: Space) -> Options:
    """Unless a size is given, the swarm has a particle for each row."""
    if init is None:
        return options
    rows = read_init(init, space)
    options = options._replace(init=rows)
    if presets.has_model(options.algorithm, options.preset):
        return options
    sizes = presets.sizes_for(len(rows), options.algorithm, options.settings)
    if sum(sizes.values()) < len(rows):
        raise ValueError(f"init has {len(rows)} rows, for only {sum(sizes.values())} particles")
    return options._replace(settings=options.settings | sizes)


def searched_space(coordinates: list[Coordinate], options: Options) -> Space:
    """For the default, numeric choices have an order, and remote bounds are mere limits."""
    if not presets.has_model(options.algorithm, options.preset):
        return Space.of(coordinates)
    if options.x0 is not None and options.sigma is not None:
        given = zip(coordinates, options.x0.tolist(), options.sigma.tolist(), strict=True)
        coordinates = [opened(*each) for each in given]
    return Space.of(coordinates, orders_choices=True)


def read_reach(space: Space, fixed: ArrayLike | None, constraint: Constraint | None) -> Reach:
    if fixed is None and constraint is None:
        return ANYWHERE
    if constraint is not None and not callable(constraint):
        raise TypeError(f"constraint must be callable, not {shown(constraint)}")
    pinned = None if fixed is None else space.encode(_each_coordinate("fixed", fixed, space))[0]

    users_errors: Any = np.geterr()

    def at_position(x: Floats) -> Floats:
        assert constraint is not None
        with np.errstate(**users_errors):
            returned = constraint(space.decode(x[None])[0])
        return constraint_values("the constraint's result", returned)

    is_free = pinned is None or np.isnan(pinned).all()
    return Reach(None if is_free else pinned, None if constraint is None else at_position)


def _each_coordinate(name: str, given: ArrayLike | None, space: Space) -> Floats | None:
    if given is None:
        return None
    values = numbers(name, given)
    count = len(space.table)
    if values.shape not in ((), (count,)):
        raise ValueError(f"{name} must have {count} coordinates, not shape {values.shape}")
    return np.broadcast_to(values, count).copy()
