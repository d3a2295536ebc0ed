"""Studies with a known answer: a range that was cut short, or noise of a known size."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from optuna.trial import FixedTrial, FrozenTrial

from benchmarks.findings.bench import TRIALS, Bench, seed_of
from benchmarks.findings.shapes import Shape, shapes
from benchmarks.findings.truth import truth_of, varied_tasks
from benchmarks.problems import recorded
from benchmarks.problems.problem import Floats
from benchmarks.problems.space import Space

TRUE_VALUE = "true value"
COLLAPSES, HEAVY_TAILS, LEVEL, PURE_NOISE = "collapses", "heavy-tails", "level", "pure-noise"
_EACH = 6  # shapes of a formula
_NOISES = 0.0, 0.01, 0.05  # as shares of what tuning can gain


class Case(NamedTuple):
    group: str  # cases of one group are resampled together
    trials: list[FrozenTrial]
    edge: tuple[str, str] | None = None  # the name that was cut, and at which end
    noise: float = 0.0
    space: Space | None = None  # of a recorded task, as it was cut

    @property
    def values(self) -> Floats:
        return np.array([trial.value for trial in self.trials])


def shape_cases(bench: Bench, cut: bool) -> Iterator[Case]:
    """A cut range ends a tenth of the whole before the optimum, and keeps its width."""
    for index, (label, shape) in enumerate(shapes(bench.development, _EACH).items()):
        rng = np.random.default_rng(seed_of(label) + 1)
        draws = rng.random((200, len(shape.optimum)))
        span = np.median([shape.formula(shape.weights * (x - shape.optimum)) for x in draws])
        column, end = int(rng.integers(len(shape.optimum))), str(rng.choice(["low", "high"]))
        low = shape.optimum[column] + (0.1 if end == "low" else -1.1)
        ranges, noise = {f"x{column}": (low, low + 1)} if cut else {}, _NOISES[index % 3]
        objective = partial(_noisy_shape, shape, ranges, noise * span, rng)
        trials = bench.trials(f"{'cut' if cut else 'inside'}/{label}", objective, TRIALS)
        yield Case(label, trials, (f"x{column}", end) if cut else None, noise)


def _noisy_shape(shape: Shape, ranges: Any, noise: float, rng: Any, trial: Any) -> float:
    return _with_noise(trial, shape.value(shape.suggest(trial, ranges)), noise, rng)


def _with_noise(trial: Any, value: float, noise: float, rng: np.random.Generator) -> float:
    trial.set_user_attr(TRUE_VALUE, value)
    return value + noise * rng.normal()


def noisy_recorded_cases(bench: Bench) -> Iterator[Case]:
    """Normal noise of 5% or 20% of what tuning can gain."""
    for index, task in enumerate(varied_tasks(bench, conditional=False)):
        noise, rng = (0.05, 0.2)[index % 2], np.random.default_rng(seed_of(task))
        objective = partial(_noisy_task, task, noise * truth_of(bench, task).span, rng)
        yield Case(task, bench.trials(f"noisy/{task}", objective, TRIALS), noise=noise)


def _noisy_task(task: str, noise: float, rng: np.random.Generator, trial: Any) -> float:
    return _with_noise(trial, recorded.make(task).objective(trial), noise, rng)


def cut_recorded_cases(bench: Bench) -> Iterator[Case]:
    """Cuts the most important number whose best 1% of draws leave room for that.

    The range stops a tenth of its width before nine in ten of those, and keeps a quarter or more.
    """
    for task in varied_tasks(bench, conditional=False):
        truth, space = truth_of(bench, task), recorded.make(task).space
        assert space is not None and truth.draws is not None
        leaders = truth.draws[np.argsort(truth.values)[: len(truth.values) // 100]]
        lows, highs = np.quantile(leaders, [0.1, 0.9], axis=0) + np.array([[-0.1], [0.1]])
        for p in sorted(space.parameters, key=lambda p: -truth.shares[p.name]):
            column = space.parameters.index(p)
            below, above = lows[column], 1 - highs[column]
            if p.choices or max(below, above) < 0.25:
                continue
            end, at = ("high", below) if below > above else ("low", 1 - above)
            short = replace(p, **{end: p.value_at(at)})
            if short.integer and short.high - short.low < 2:
                continue
            cut = Space(tuple(short if other is p else other for other in space.parameters))
            trials = bench.trials(f"cut/{task}", partial(in_space, task, cut), TRIALS)
            yield Case(task, trials, (p.name, end), space=cut)
            break


def in_space(task: str, space: Space, trial: Any) -> float:
    """Beyond the recorded ranges nothing is known, so a value there counts as at their end."""
    problem, params = recorded.make(task), space.suggest(trial)
    assert problem.space is not None
    for p in (p for p in problem.space.parameters if not p.choices):
        params[p.name] = min(max(params[p.name], p.low), p.high)
    return problem.objective(FixedTrial(params))


def troubled_cases(bench: Bench, trouble: str) -> Iterator[Case]:
    """Shapes with a noise of 5% of the gain, and one trouble.

    Under ``LEVEL`` the first trial is enqueued at the optimum, so no other truly gains on it.
    """
    for label, shape in shapes(bench.development, _EACH).items():
        rng = np.random.default_rng(seed_of(label) + 2)
        draws = rng.random((200, len(shape.optimum)))
        values = [shape.formula(shape.weights * (x - shape.optimum)) for x in draws]
        objective = partial(_troubled_shape, shape, trouble, values, rng)
        first = (
            {f"x{i}": x for i, x in enumerate(shape.optimum.tolist())} if trouble == LEVEL else {}
        )
        yield Case(label, bench.trials(f"{trouble}/{label}", objective, TRIALS, first), noise=0.05)


def _troubled_shape(shape: Shape, trouble: str, values: list[float], rng: Any, trial: Any) -> float:
    trial.set_user_attr(TRUE_VALUE, value := shape.value(shape.suggest(trial, {})))
    if trouble == PURE_NOISE:
        return float(rng.normal())
    if trouble == COLLAPSES and rng.random() < 0.1:
        return 2 * max(values)
    noise = rng.standard_t(2.5) if trouble == HEAVY_TAILS else rng.normal()
    return float(value + 0.05 * np.median(values) * noise)
