"""Positions as the model sees them."""

from collections.abc import Callable

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.positions import Space

_MOST_ONE_HOT, _MOST_COLUMNS = 32, 1000
_CATEGORY_DISTANCE = 0.4  # for each one-hot column, where a whole range is 1
_WHITENED_DISTANCE = 0.1  # of one standard deviation, in the same units


class Features:
    """``owners`` names each column's coordinate: a category has a column for each choice."""

    def __init__(self, space: Space, conditions: Conditions) -> None:
        self._space, self._conditions = space, conditions
        widths = np.where(space.categorical, np.minimum(space.levels, _MOST_ONE_HOT), 1).astype(int)
        # With too many columns, a category has one: whether it differs from the centre's.
        self._is_brief = widths.sum() > space.dimension + _MOST_COLUMNS
        widths = np.ones_like(widths) if self._is_brief else widths
        self.owners = np.repeat(np.arange(space.dimension), widths)
        self._choices = np.concatenate([np.arange(width) for width in widths])
        self._is_choice = space.categorical[self.owners]

    def offsets(
        self, x: Floats, centre: Floats, whiten: Callable[[Floats], Floats] | None = None
    ) -> Floats:
        """Offsets from the centre as shares of the range, and zero in unused coordinates."""
        space, blanked = self._space, self._conditions.blank(x)
        if blanked is not x:
            x = np.where(np.isnan(blanked), centre, x)
        z = (
            _WHITENED_DISTANCE * whiten(x - centre)
            if whiten
            else (x - centre) / space.reach(centre)
        )
        if not space.has_categories:
            return z
        if self._is_brief:
            return np.where(space.categorical, _CATEGORY_DISTANCE * (x != centre), z)
        if len(self._choices) >= _MOST_ONE_HOT:
            x, centre = np.fmod(x, _MOST_ONE_HOT), np.fmod(centre, _MOST_ONE_HOT)
        here, there = x[:, self.owners] == self._choices, centre[self.owners] == self._choices
        return np.where(
            self._is_choice, _CATEGORY_DISTANCE * (here * 1.0 - there), z[:, self.owners]
        )
