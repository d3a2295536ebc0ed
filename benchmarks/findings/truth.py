"""What is true of a recorded task, from many more evaluations than a study has."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from benchmarks.findings.bench import Bench, is_conditional
from benchmarks.problems import recorded
from benchmarks.problems.problem import Floats
from benchmarks.problems.space import Space

_DRAWS, _GRID_DRAWS = 4096, 1024


class Truth(NamedTuple):
    shares: dict[str, float]  # total effects (Jansen, 1999), scaled to a sum of 1
    values: Floats  # of uniform draws
    draws: Floats | None  # those draws, in the unit cube; None in a conditional space

    @property
    def span(self) -> float:
        """What tuning can gain: from the median draw to the best."""
        return float(np.median(self.values) - self.values.min())


def truth_of(bench: Bench, task: str) -> Truth:
    def compute() -> Truth:
        space = recorded.make(task).space
        effects, values, draws = _in_box(task, space) if space else _in_grid(task)
        total = sum(effects.values()) or 1
        return Truth({name: effect / total for name, effect in effects.items()}, values, draws)

    return bench.kept(f"truth/{task}", compute)


def varied_tasks(bench: Bench, conditional: bool) -> list[str]:
    """Those on which tuning can gain something. The others have no right answer."""
    tasks = (task for task in bench.tasks() if is_conditional(task) == conditional)
    return [task for task in tasks if truth_of(bench, task).span > 0]


def runs(bench: Bench, conditional: bool) -> list[tuple[str, int]]:
    """Tasks and seeds. The conditional tasks are much alike, so they get one seed."""
    seeds = range(1 if conditional else bench.seeds)
    return [(task, seed) for task in varied_tasks(bench, conditional) for seed in seeds]


def _in_box(task: str, space: Space) -> tuple[dict[str, float], Floats, Floats]:
    first, second = np.random.default_rng(0).random((2, _DRAWS, len(space.parameters)))
    values, effects = recorded.errors(task, space.from_unit(first)), {}
    for column, parameter in enumerate(space.parameters):
        mixed = first.copy()
        mixed[:, column] = second[:, column]
        changes = recorded.errors(task, space.from_unit(mixed)) - values
        effects[parameter.name] = float(np.mean(changes**2))
    return effects, values, first


class _Draw:
    """A trial that draws each parameter when it is first asked for, unless it is ``given``."""

    def __init__(self, rng: np.random.Generator, given: dict[str, Any]) -> None:
        self._rng, self.params = rng, given

    def suggest_categorical(self, name: str, choices: Any) -> Any:
        return self.params.setdefault(name, choices[int(self._rng.random() * len(choices))])

    def suggest_int(self, name: str, low: int, high: int) -> int:
        return self.suggest_categorical(name, range(low, high + 1))

    def set_user_attr(self, name: str, value: Any) -> None:
        pass


def _in_grid(task: str) -> tuple[dict[str, float], Floats, None]:
    objective, rng = recorded.make(task).objective, np.random.default_rng(0)
    effects, values = defaultdict[str, float](float), []
    for _ in range(_GRID_DRAWS):
        values.append(objective(draw := _Draw(rng, {})))
        for name in draw.params:
            others = {key: value for key, value in draw.params.items() if key != name}
            effects[name] += (objective(_Draw(rng, others)) - values[-1]) ** 2
    return dict(effects), np.array(values), None
