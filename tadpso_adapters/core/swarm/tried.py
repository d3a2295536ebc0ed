"""The methods of a swarm that say which points count as tried."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.swarm.base import SwarmBase


class TriedPoints(SwarmBase):
    def avoid(self, x: ArrayLike) -> bool:
        """Note a point that is being evaluated elsewhere, so that ``avoid_repeats`` skips it.

        Args:
            x: A point within the bounds.

        Returns:
            Whether it was untried.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.avoid([0.5, 0.5]), swarm.avoid([0.5, 0.5])
            (True, False)
        """
        untried = self.is_untried(x)
        self._engine.run.novelty.remember(self._engine.space.encode(x, 1))
        return untried

    def _expect_branches(self, points: ArrayLike) -> None:
        """Of points that are still being evaluated, with NaN where they have no value so far."""
        space, run = self._engine.space, self._engine.run
        x = space.encode(points)
        run.novelty.remember(x)
        # As with a failure, what one leaves unused is overruled by any that uses it.
        filled = np.where(np.isnan(x), space.snap(space.centre), x)
        is_weak = np.ones(len(x), bool)
        run.conditions.learn(filled, np.isnan(x), is_weak)

    def is_untried(self, x: ArrayLike) -> bool:
        """Whether a point is none of those that the swarm remembers as tried.

        Args:
            x: A point within the bounds.

        Returns:
            False for a point given to ``avoid``, and with ``avoid_repeats`` for one that was asked
            or told. A space that is not wholly discrete remembers only its recent points.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.is_untried(swarm.ask().x), swarm.is_untried([0.1, 0.2])
            (False, True)
        """
        return bool(self._engine.run.novelty.are_new(self._engine.space.encode(x, 1))[0])

    def used(self, x: ArrayLike) -> Floats:
        """Blank the coordinates that a point is expected not to use.

        Args:
            x: A point within the bounds.

        Returns:
            The point, with NaN where told points with the same choices had NaN.

        Examples:
            >>> from tadpso_adapters import Categorical, Swarm
            >>> swarm = Swarm([Categorical(2), (0, 1)])
            >>> swarm.tell_unasked([[0, 0.5], [1, float("nan")]], [1.0, 2.0])
            >>> swarm.used([1, 0.25]).tolist(), swarm.switched
            ([1.0, nan], [1])
        """
        engine = self._engine
        return engine.space.decode(engine.run.conditions.blank(engine.space.encode(x, 1)))[0]

    @property
    def switched(self) -> list[int]:
        """The coordinates that a choice or an integer has been seen to turn on and off."""
        free = self._engine.space.free_part(np.arange(self.dimension, dtype=float))
        return free[self._engine.run.conditions.switched].astype(int).tolist()

    def expect_ranges(self, varying: Sequence[bool]) -> None:
        """Say which coordinates' ranges depend on the point. Noted ranges are forgotten.

        Args:
            varying: A flag for each coordinate. ``note_ranges`` heeds those that are true.

        Examples:
            >>> from tadpso_adapters import Range, Swarm
            >>> swarm = Swarm([Range(0, 9, step=1)] * 2)
            >>> swarm.expect_ranges([False, True])
            >>> swarm.note_ranges([3, 3], low=[0, 0], high=[9, 3])
            >>> swarm.is_untried([3, 7])
            False
        """
        flags = self._engine.space.free_part(np.array(varying, dtype=float))
        self._engine.run.novelty.narrowings.restart(flags > 0)

    def note_ranges(self, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        """The ranges at a tried point. What differs only by leaving them counts as tried too.

        Args:
            x: The tried point.
            low: The least value that each coordinate could have had there.
            high: The greatest.

        Examples:
            >>> from tadpso_adapters import Range, Swarm
            >>> swarm = Swarm([Range(0, 9, step=1)] * 2)
            >>> swarm.expect_ranges([False, True])
            >>> swarm.note_ranges([3, 3], low=[0, 0], high=[9, 3])
            >>> swarm.is_untried([3, 7]), swarm.is_untried([3, 2])
            (False, True)
        """
        self._engine.run.novelty.narrowings.note(*self._engine.space.encode([x, low, high], 3))
