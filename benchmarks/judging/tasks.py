"""The tasks on which a change is judged."""

from typing import NamedTuple

from benchmarks.cases import Case
from benchmarks.problems import make_problem, recorded, training, yahpo
from benchmarks.problems.problem import Problem
from benchmarks.problems.yahpo.scenarios import SCENARIOS

SOURCES = ("recorded", "yahpo", "training", "bbob")
# More tasks than the plans have: with few, a setting is fitted to their quirks. The strides are
# multiples of 3, so that all of these tasks are for development.
_STRIDES = {"openml_random_forest": 6, "openml_adaboost": 6, "oboe": 12}
_MOST_INSTANCES = 8  # of one scenario of YAHPO Gym
_BBOB_DIMENSIONS = 5, 10
_BBOB_INSTANCES = {True: 1, False: 12}  # for development, and held out


class Task(NamedTuple):
    source: str
    suite: str
    function: str
    dimension: int = 0
    instance: int = 0

    @property
    def name(self) -> str:
        return " ".join(map(str, filter(None, self[1:])))

    @property
    def kind(self) -> str:
        """The model that is tuned, or else the suite."""
        return self.function.partition("/")[0] if "/" in self.function else self.suite

    def problem(self) -> Problem:
        return make_problem(Case(*self[1:], "plain", 0, 0, ""))


def tasks(source: str, development: bool) -> list[Task]:
    if source == "recorded":
        names = recorded.chosen_names(False)
        if development:
            names = [
                f"{name}/{number}"
                for name, (count, _) in recorded.SETS.items()
                for number in range(0, count, _STRIDES.get(name, 3))
            ]
        return [Task(source, recorded.SUITE, name) for name in names]
    if source == "training":
        names = [*training.chosen_names(development), *training.harder_names(development)]
        return [Task(source, training.SUITE, name) for name in names]
    if source == "yahpo":
        return [
            Task(source, scenario, instance)
            for scenario in SCENARIOS
            for instance in yahpo.chosen_instances(scenario, development)[:_MOST_INSTANCES]
        ]
    return [
        Task(source, "bbob", f"f{number}", dimension, _BBOB_INSTANCES[development])
        for number in range(1, 25)
        for dimension in _BBOB_DIMENSIONS
    ]
