"""What one fit of the model says about positions. Lower ratings are better."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.surrogate.gaussian_process import Process
from tadpso_adapters.core.surrogate.hazards import Penalty
from tadpso_adapters.core.surrogate.warping import unwarped

# A table, as NumPy has no error function.
_Z = np.linspace(-30, 8, 761)
_LOG_IMPROVEMENT = np.log(
    [math.exp(-z * z / 2) / math.sqrt(math.tau) + z * math.erfc(-z / math.sqrt(2)) / 2 for z in _Z]
)


class Fit(NamedTuple):
    """Its scale is one on which the values have a spread of 1."""

    processes: list[Process]  # one for each objective; none if there is nothing to go by
    penalties: list[Penalty]
    features: Callable[[Floats], Floats]
    x: Floats  # the points that have values
    values: Floats
    feasible: Mask
    best: float  # the lowest value that is believed in, or expected of an open candidate
    note: dict[str, Floats]  # for the proposal's data: what the next fit should start from
    slope_of: Callable[[Floats], Floats]

    @property
    def believed(self) -> Floats:
        """The value of each point less its luck; infinite if it is not feasible."""
        return np.where(
            self.feasible, self.processes[0].believed() if self.processes else 0, np.inf
        )

    def rate(self, x: Floats, optimism: float = 0.0) -> Floats:
        z = self.features(x)
        if self.processes and not optimism:
            return self.processes[0].mean(z) + self._penalty(z)
        mean, deviation = self._predict(z)
        return mean - optimism * deviation

    def hopelessness(self, x: Floats, optimism: float, margin: Floats | float) -> Floats:
        """Minus the logarithm of the improvement expected beyond ``margin`` below the best."""
        mean, deviation = self._predict(self.features(x))
        deviation = optimism * deviation + 1e-12
        z = (self.best - margin - mean) / deviation
        beyond = np.log(np.maximum(z / _Z[-1], 1)) + np.minimum(z - _Z[0], 0)
        return -(np.interp(z, _Z, _LOG_IMPROVEMENT) + beyond + np.log(deviation))

    def forecast(self, x: Floats, optimism: float) -> tuple[Floats, Floats]:
        """Hopeful values in the objectives' own units, and the penalty for hazards."""
        z, hopes = self.features(x), np.empty((len(x), len(self.processes)))
        for column, process in enumerate(self.processes):
            mean, deviation = process.mean_and_deviation(z)
            hopes[:, column] = unwarped(
                mean - optimism * deviation, process.y, self.values[:, column]
            )
        return hopes, self._penalty(z)

    def stretched(self, x: Floats) -> Floats:
        """Positions in which a distance of 1 is a length scale."""
        return self.features(x) * (self.processes[0].inverse_lengths if self.processes else 1)

    def _predict(self, z: Floats) -> tuple[Floats, Floats]:
        if not self.processes:
            return self._penalty(z), np.ones(len(z))
        mean, deviation = self.processes[0].mean_and_deviation(z)
        return mean + self._penalty(z), deviation

    def _penalty(self, z: Floats) -> Floats:
        return sum((penalty(z) for penalty in self.penalties), np.zeros(len(z)))
