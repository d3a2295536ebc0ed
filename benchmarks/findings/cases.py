"""Studies with a known answer: a range that was cut short, or noise of a known size."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from optuna import Study

from benchmarks.findings.bench import TRUE_VALUE, Bench, seed_of
from benchmarks.findings.shapes import Shape, shapes

LEVEL, PURE_NOISE = "level", "pure-noise"
_EACH = 3  # shapes of a formula
_NOISES = 0.0, 0.01, 0.05  # as shares of what tuning can gain


class Case(NamedTuple):
    group: str  # cases of one group are resampled together
    study: Study
    edge: tuple[str, str] | None = None  # the name that was cut, and at which end


def shape_cases(bench: Bench, cut: bool) -> Iterator[Case]:
    """A cut range ends a tenth of the whole before the optimum, and keeps its width."""
    for index, (label, shape) in enumerate(shapes(bench.development, _EACH).items()):
        rng = np.random.default_rng(seed_of(label) + 1)
        column, end = int(rng.integers(len(shape.optimum))), str(rng.choice(["low", "high"]))
        low = shape.optimum[column] + (0.1 if end == "low" else -1.1)
        ranges = {f"x{column}": (low, low + 1)} if cut else {}
        objective = partial(_noisy_shape, shape, ranges, _NOISES[index % 3] * shape.span, rng)
        study = bench.study(f"{'cut' if cut else 'inside'}/{label}", objective)
        yield Case(label, study, (f"x{column}", end) if cut else None)


def _noisy_shape(shape: Shape, ranges: Any, noise: float, rng: Any, trial: Any) -> float:
    trial.set_user_attr(TRUE_VALUE, value := shape.value(shape.suggest(trial, ranges)))
    return float(value + noise * rng.normal())


def cases_without_gain(bench: Bench, kind: str) -> Iterator[Case]:
    """Under ``LEVEL`` the first trial is enqueued at the optimum, and the noise is 5%."""
    for label, shape in shapes(bench.development, _EACH).items():
        rng = np.random.default_rng(seed_of(label) + 2)
        noise = shape.span * (0.05 if kind == LEVEL else 1e6)
        optimum = {f"x{i}": x for i, x in enumerate(shape.optimum.tolist())}
        objective = partial(_noisy_shape, shape, {}, noise, rng)
        yield Case(
            label, bench.study(f"{kind}/{label}", objective, optimum if kind == LEVEL else {})
        )
