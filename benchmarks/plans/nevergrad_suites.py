"""Samples of Nevergrad's own experiments, each against the optimizers that lead it."""

import math
import random
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from benchmarks.cases import Grid
from benchmarks.plans.plan import nevergrad, twins
from benchmarks.problems import experiments as families

_CASES = 42
_WIZARDS = ("NGOpt", "NgIohTuned")
_ONE_SHOT_CORES = ("sphere", "rastrigin", "cigar")
_AFFORDABLE = 100_000  # where a rival takes some 50 µs for each coordinate of each point


class _Family(NamedTuple):
    suite: str
    name_parts: Sequence[Sequence[Any]]
    dimensions: Sequence[int]
    budgets: Sequence[int]
    rivals: Sequence[str]
    most_coordinates: float = math.inf  # dimension times budget


def _cores(development: bool) -> list[str]:
    return [name for i, name in enumerate(families.CORES) if (i % 3 == 2) == development]


def _families(development: bool) -> list[_Family]:
    """Nevergrad's own axes, without their dearest ends."""
    cores = _cores(development)
    bbob = cores, ("", "rotated")
    # Its three discrete functions have no instances, so development takes other sizes.
    arities = families.OTHER_ARITIES if development else families.ARITIES
    return [
        _Family(families.NOISY, bbob, (2, 3, 5, 10, 15, 20, 50), [3200], ["TBPSA"]),
        _Family(
            families.ONE_SHOT,
            [cores if development else _ONE_SHOT_CORES],
            (3, 10, 30, 100, 300, 1000),
            (30, 100, 300, 1000, 3000),
            ["MetaTuneRecentering"],
            _AFFORDABLE,
        ),
        _Family(families.TINY, bbob, (2, 10, 50), (10, 20, 40), _WIZARDS),
        _Family(families.PLAIN, bbob, (2, 10, 50), (50, 200), _WIZARDS),
        _Family(families.HIGH, bbob, (100, 1000), (50, 200), _WIZARDS),
        _Family(
            families.DISCRETE,
            (families.DISCRETE_CORES, families.ENCODINGS, arities, families.WORKERS),
            (15, 40, 150, 800) if development else (10, 50, 200, 1000),
            (50, 500),
            ["DiscreteLenglerOnePlusOne"],
            _AFFORDABLE,
        ),
    ]


def _sample(family: _Family, first_run: int) -> Iterator[Grid]:
    """A Latin hypercube: the values of each axis come equally often, give or take one."""
    rng = random.Random(f"{family.suite} {first_run}")  # only random() is stable across Pythons
    pairs = product(family.dimensions, family.budgets)
    sizes = [pair for pair in pairs if math.prod(pair) <= family.most_coordinates]
    columns = [
        sorted((axis[i * len(axis) // _CASES] for i in range(_CASES)), key=lambda _: rng.random())
        for axis in (sizes, *family.name_parts)
    ]
    algorithms = nevergrad("TADPSO", *family.rivals)
    for run, ((dimension, budget), *parts) in enumerate(zip(*columns, strict=True), first_run):
        name = families.function_name(*parts)
        yield Grid(family.suite, [name], [dimension], [run], [budget], algorithms)


def _grids(development: bool) -> Iterator[Grid]:
    for family in _families(development):
        yield from _sample(family, first_run=1001 if development else 1)


def _noise(development: bool) -> Iterator[Grid]:
    for suite in (name for name in families.NOISE_LEVELS if name != families.NOISY):
        family = _Family(
            suite, (_cores(development), ("", "rotated")), range(2, 9), [800], ["TBPSA"]
        )
        for first_run in 1, 1 + _CASES:
            yield from _sample(family, first_run + 1000 * development)


PLANS = twins("noise", "the default against TBPSA, at two levels of noise", _noise) | twins(
    "nevergrad-suites", "Nevergrad's own noisy, one-shot, BBOB and discrete families", _grids
)
