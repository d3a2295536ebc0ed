"""The settings that the paper's algorithms share, and the sizes and budgets that it gives."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tadpso_adapters.core.contract.settings import RandomFactor, Schedule, Settings
from tadpso_adapters.core.paper.limits import Boundary
from tadpso_adapters.core.paper.topology import Topology, read_topology

# The paper gives the middle three. The outer two continue its trend.
_DIMENSIONS = (1, 10, 30, 100, 10_000)
_BUDGETS = (5e3, 5e4, 2e5, 5e5, 5e7)
_SIZES = (16, 30, 40, 50, 100)


def at_dimension(anchors: tuple[float, ...], dimension: int) -> int:
    """Interpolates, on log scales, between values at 1, 10, 30, 100 and 10,000 dimensions."""
    return round(math.exp(np.interp(math.log(dimension), np.log(_DIMENSIONS), np.log(anchors))))


def paper_budget(dimension: int) -> int:
    return at_dimension(_BUDGETS, dimension)


@dataclass(frozen=True)
class FlightSettings(Settings):
    vmax: float = 0.2  # as a share of the range
    topology: Topology = "global"
    boundary: Boundary = "fly"
    synchronous: bool = True  # whether a generation moves together, unaware of its own results

    @classmethod
    def defaults(cls, preset: str, dimension: int, budget: int | None) -> dict[str, Any]:
        size = at_dimension(_SIZES, dimension)
        if preset == "paper":
            return {"size": size, "horizon": budget or paper_budget(dimension)}
        horizon = budget or max(300, 100 * dimension)
        affordable = min(size, cls.affordable_size(dimension, horizon))
        return {"size": affordable, "horizon": horizon, "avoid_repeats": True}

    @classmethod
    def affordable_size(cls, dimension: int, horizon: int) -> int:
        """Leaves each particle about twice as many moves as there are particles."""
        return max(4, round(math.sqrt(horizon / cls.move_cost(dimension)) / 1.5))

    @classmethod
    def implied(cls, given: dict[str, Any]) -> dict[str, Any]:
        topology = read_topology("topology", given.get("topology", "global"))
        return {} if isinstance(topology, str) else cls.sizes_for(len(topology), given)

    @classmethod
    def sizes_for(cls, count: int, given: dict[str, Any]) -> dict[str, int]:
        """The sizes that make so many particles, as far as the given ones allow."""
        return {"size": given.get("size", max(count, 2))}

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.topology, str) and len(self.topology) != self.particle_count:
            raise ValueError(
                f"topology must have a row for each of the {self.particle_count} particles, "
                f"not {len(self.topology)} rows"
            )

    @classmethod
    def move_cost(cls, dimension: int) -> float:
        """Evaluations for each move."""
        return 1

    @property
    def particle_count(self) -> int:
        return self.size


@dataclass(frozen=True)
class PullSettings(FlightSettings):
    random_factor: RandomFactor = "particle"

    @classmethod
    def defaults(cls, preset: str, dimension: int, budget: int | None) -> dict[str, Any]:
        textbook = {} if preset == "paper" else {"random_factor": "coordinate"}
        return super().defaults(preset, dimension, budget) | textbook


@dataclass(frozen=True)
class InertiaSettings(PullSettings):
    inertia: Schedule = (0.9, 0.4)
    acceleration: Schedule = (2.0, 2.0)
