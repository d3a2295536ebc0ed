"""One run's function, as a competitor sees it."""

from collections.abc import Callable

from tadpso_adapters.comparison.cases import Case
from tadpso_adapters.comparison.meter import Meter
from tadpso_adapters.core.basics.arrays import Floats


class Contest:
    """A function in a box. Every evaluation goes through the meter, which ends the run."""

    start: Floats | None = None  # a point to begin at, the same for every competitor
    constraints: Callable[[Floats], Floats] | None = None  # of one point; feasible if <= 0

    def __init__(
        self, case: Case, bounds: Floats, function: Callable[[Floats], Floats], meter: Meter
    ) -> None:
        self.case, self.bounds, self.meter = case, bounds, meter
        self._function = function

    def evaluate(self, points: Floats) -> Floats:
        """A value for each row. Rows beyond the budget never reach the function."""
        values = self._function(self.meter.affordable(points))
        self.meter.record(values)
        return values
