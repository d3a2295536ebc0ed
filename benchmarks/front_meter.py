"""The meter for several objectives, and the fronts that it keeps beside a results file."""

import json
from pathlib import Path

import moocore
import numpy as np

from benchmarks.cases import Case
from benchmarks.problems.problem import Floats
from tadpso_adapters.comparison.meter import CHECKPOINTS, Meter

_DRAWN_POINTS = 40


class FrontMeter(Meter):
    """The error is the share of the box from ``low`` to ``reference`` that no point dominates."""

    def __init__(self, budget: int, low: Floats, reference: Floats) -> None:
        super().__init__(budget)
        self._low, self._reference = low, reference
        self._points = [np.empty((0, len(low)))]

    def record_points(self, values: Floats, constraints: Floats) -> None:
        usable = np.asarray(np.isfinite(values).all(axis=1) & (constraints <= 0).all(axis=1))
        while len(values):
            mark = min(n for n in (*CHECKPOINTS, self.budget) if n > self.evaluations)
            count = min(mark - self.evaluations, len(values))
            self._points.append(values[:count][usable[:count]])
            errors = np.full(count, np.inf)
            if self.evaluations + count == mark:  # hypervolumes are dear, and only marks are kept
                scaled = (self.front() - self._low) / (self._reference - self._low)
                errors[-1] = 1 - moocore.hypervolume(scaled, ref=1) if len(scaled) else 1
            self.record(errors)
            values, usable = values[count:], usable[count:]

    def front(self) -> Floats:
        points = np.concatenate(self._points)
        self._points = [moocore.filter_dominated(points) if len(points) else points]
        return self._points[0]

    def sketch(self) -> list[list[float]]:
        """Enough of the front to draw it."""
        front = self.front()
        front = front[(front < self._reference).all(axis=1)]
        picks = np.linspace(0, len(front) - 1, min(len(front), _DRAWN_POINTS)).round().astype(int)
        return [[float(f"{x:.4g}") for x in row] for row in front[np.argsort(front[:, 0])][picks]]


def append_sketch(results: Path, case: Case, points: list[list[float]]) -> None:
    results.parent.mkdir(parents=True, exist_ok=True)
    with _sketch_file(results).open("a", encoding="utf-8") as file:
        # The newline goes first, so a line that a kill cut short spoils no other.
        file.write("\n" + json.dumps([case, points], separators=(",", ":")))


def read_sketches(results: Path) -> dict[Case, Floats]:
    """The latest for each case."""
    path, sketches = _sketch_file(results), {}
    for line in path.read_bytes().splitlines() if path.exists() else ():
        try:
            case, points = json.loads(line)
        except ValueError:
            continue
        sketches[Case(*case)] = np.array(points)
    return sketches


def _sketch_file(results: Path) -> Path:
    return results.with_suffix(".fronts.jsonl")
