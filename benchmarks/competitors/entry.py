"""A competitor's name, as ``framework:name[option=value;...]``, and what it is run with."""

import ast
import importlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from benchmarks.cases import GOOD_START, NOISY, STARTS, Case
from benchmarks.front_meter import FrontMeter
from benchmarks.meter import Meter
from benchmarks.problems.fronts.tradeoff import Outcome, Tradeoff
from benchmarks.problems.problem import Floats, Problem

AUTO = "auto"
_NOISE = 0.1
_NEAR = 0.002  # of each range


class Entry(NamedTuple):
    framework: str  # empty for an optimizer that is called directly
    name: str
    options: dict[str, Any]

    @classmethod
    def parse(cls, text: str) -> "Entry":
        match = re.fullmatch(r"(?:(optuna|nevergrad):)?([^\[\]]+)(?:\[(.*)\])?", text)
        pairs = [part.split("=", 1) for part in match[3].split(";")] if match and match[3] else []
        if not match or any(len(pair) != 2 for pair in pairs):
            raise ValueError(f"cannot read {text!r} as framework:name[option=value;...]")
        return cls(match[1] or "", match[2], {key: _literal(value) for key, value in pairs})

    @property
    def is_import_path(self) -> bool:
        return "." in self.name or ":" in self.name

    @property
    def module(self) -> str:
        return self.name.replace(":", ".").rpartition(".")[0]

    def load(self) -> Any:
        try:
            return getattr(importlib.import_module(self.module), self.name[len(self.module) + 1 :])
        except (ImportError, AttributeError, SyntaxError) as error:
            raise ValueError(f"cannot import {self.name!r}: {error}") from error

    @property
    def swarm_options(self) -> dict[str, Any]:
        """Ours are named ``auto``, or by the paper's name for the paper's preset."""
        if self.name == AUTO:
            return self.options
        return {"algorithm": self.name, "preset": "paper", **self.options}


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text


class Contest:
    """A problem as a competitor sees it: metered, offset, and noisy if the case says so."""

    def __init__(self, case: Case, problem: Problem, meter: Meter) -> None:
        self.case, self.problem, self.meter = case, problem, meter
        self._noise = np.random.default_rng(case.problem_seed)

    @property
    def bounds(self) -> Floats:
        assert self.problem.box is not None
        return self.problem.box.bounds

    @property
    def constraints(self) -> Callable[[Floats], Floats] | None:
        assert self.problem.box is not None
        return self.problem.box.constraints

    @property
    def start(self) -> Floats | None:
        """The same for every competitor."""
        if self.case.condition not in STARTS:
            return None
        low, high = self.bounds.T
        rng = np.random.default_rng(self.case.problem_seed)
        if self.case.condition != GOOD_START:
            return rng.uniform(low, high)
        assert self.problem.box is not None and self.problem.box.optimum is not None
        optimum, reach = self.problem.box.optimum, _NEAR * (high - low)
        return rng.uniform(np.maximum(optimum - reach, low), np.minimum(optimum + reach, high))

    def evaluate(self, points: Floats) -> Floats:
        assert self.problem.box is not None
        scores = errors = self.problem.box.errors(points)
        if constraints := self.constraints:
            scores = np.where([(constraints(x) <= 0).all() for x in points], errors, np.inf)
        self.meter.record(scores)
        return self.observed(errors)

    def observed(self, errors: Floats) -> Floats:
        if self.case.condition == NOISY:
            errors = errors * (1 + _NOISE * self._noise.standard_normal(len(errors)))
        return errors + self.problem.offset if self.problem.offset else errors


class FrontContest(NamedTuple):
    """A problem with several objectives, and its meter."""

    case: Case
    problem: Tradeoff
    meter: FrontMeter

    def evaluate(self, points: Floats) -> Outcome:
        assert self.problem.batch is not None
        outcome = self.problem.batch(points)
        self.meter.record_points(*outcome)
        return outcome


@dataclass(frozen=True)
class Competitor:
    run: Callable[[Contest], None] | None  # with one objective
    version: str  # results of different versions are never mixed
    run_front: Callable[[FrontContest], None] | None = None  # with several
    run_experiment: Callable[[Case, Meter], None] | None = None  # on one of Nevergrad's
    takes_start: bool = False
    takes_constraints: bool = False  # as SciPy's objects
