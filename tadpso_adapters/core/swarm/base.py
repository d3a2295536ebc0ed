"""What every part of a swarm has: its engine, and the shape of its problem."""

from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.engine.engine import Engine


class SwarmBase:
    _engine: Engine

    @property
    def dimension(self) -> int:
        """The length of a point."""
        return len(self._engine.space.table)

    @property
    def objectives(self) -> int:
        """The number of values that ``tell`` takes for a point."""
        return self._engine.options.objectives

    def snap(self, x: ArrayLike) -> Floats:
        """Move points to the nearest steps.

        Args:
            x: A point within the bounds, or rows of such points.

        Returns:
            A row for each point.

        Examples:
            >>> from tadpso_adapters import Range, Swarm
            >>> swarm = Swarm([Range(0, 10, step=2), (0, 1)])
            >>> swarm.snap([4.9, 0.25]).tolist()
            [[4.0, 0.25]]
        """
        return self._engine.space.decode(self._engine.space.encode(x))
