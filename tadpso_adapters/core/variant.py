"""A swarm as one velocity rule, and what that rule is shown."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Protocol

from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng
from tadpso_adapters.core.snapshots import Particles


class _WholeSwarm(Protocol):
    """Supplies what few rules read, so that the others do not pay for it."""

    def snapshot(self) -> Particles: ...
    def widths(self, x: Floats) -> Floats: ...


class Flight:
    """What a ``Variant`` is shown of the particles that move now. The swarm makes it.

    Attributes:
        x: The positions, with a row for each particle that moves and a column for each coordinate.
        velocity: The velocities so far, in the same shape.
        best_x: The personal bests, in the same shape.
        guide: The best point of each particle's neighbourhood, in the same shape. With several
            objectives it is a random point of the front.
        number: For each row, the particle's number, which is its row in ``particles``.
        progress: The share of the budget that is spent, from 0 to 1.
        rng: The NumPy ``Generator`` to draw from, so that a seed repeats the run.

    Notes:
        Positions are in the coordinates that the swarm flies in. These are those of ``bounds``,
        except that a log scale holds the logarithm, and that a fixed coordinate is left out.

        The arrays are copies, which the rule may change.

    Examples:
        >>> from tadpso_adapters import Swarm, Variant
        >>> class Talkative(Variant):
        ...     def velocity(self, flight):
        ...         print(flight.x.shape, len(flight.particles), flight.progress)
        ...         return flight.guide - flight.x
        >>> swarm = Swarm([(0, 1)] * 2, algorithm=Talkative(), size=5, budget=50)
        >>> swarm.tell(swarm.ask(5), [1, 2, 3, 4, 5])
        >>> batch = swarm.ask(3)
        (3, 2) 5 0.1
    """

    __slots__ = ("_swarm", "best_x", "guide", "number", "progress", "rng", "velocity", "x")

    def __init__(
        self,
        x: Floats,
        velocity: Floats,
        best_x: Floats,
        guide: Floats,
        number: Ints,
        progress: float,
        rng: Rng,
        _swarm: _WholeSwarm,
    ) -> None:
        self.x = x
        self.velocity = velocity
        self.best_x = best_x
        self.guide = guide
        self.number = number
        self.progress = progress
        self.rng = rng
        self._swarm = _swarm

    @property
    def particles(self) -> Particles:
        """The whole swarm, in the coordinates of ``x``. A lower ``best_value`` is always better."""
        return self._swarm.snapshot()

    @property
    def width(self) -> Floats:
        """The range of each coordinate. Without bounds, it grows with the distance travelled."""
        return self._swarm.widths(self.x)


class Variant(ABC):
    """A swarm of your own: subclass it, write ``velocity``, and give an instance as ``algorithm``.

    The swarm around the rule places the particles, keeps their bests, limits their speed and
    handles the bounds. It takes the settings ``size``, ``topology``, ``boundary``, ``vmax``,
    ``synchronous``, ``horizon`` and ``avoid_repeats``, whose defaults are those of PSO-G.

    Attributes:
        defaults: Other defaults for those settings, such as ``{"topology": "ring"}``.

    Notes:
        A dataclass may hold the rule's own parameters. The rule should keep no other state: it is
        also called for flights that are never evaluated, and an Optuna study does not store it.

        A swarm pickles with its variant, so define the class at the top of a module.

    Examples:
        >>> from tadpso_adapters import Variant, minimize
        >>> class BareBones(Variant):
        ...     def velocity(self, flight):
        ...         middle = (flight.best_x + flight.guide) / 2
        ...         spread = abs(flight.best_x - flight.guide)
        ...         return flight.rng.normal(middle, spread) - flight.x
        >>> result = minimize(lambda x: x @ x, [(-5, 5)] * 2, algorithm=BareBones(), seed=0)
        >>> result.fun < 1e-6
        True
    """

    defaults: ClassVar[Mapping[str, Any]] = {}

    @abstractmethod
    def velocity(self, flight: Flight) -> ArrayLike:
        """The new velocities, before the speed limit. The swarm adds them to the positions.

        Args:
            flight: The particles that move now, which may be one, some or all.

        Returns:
            Finite numbers in the shape of ``flight.x``.
        """

    def __repr__(self) -> str:
        """Shows the constructor's arguments, by which a resumed run knows its variant."""
        names = [name for name in inspect.signature(type(self)).parameters if name in vars(self)]
        arguments = ", ".join(f"{name}={vars(self)[name]!r}" for name in names)
        return f"{type(self).__name__}({arguments})"
