"""State as plain data: built-in types and NumPy's, under names that each class lists."""

from copy import deepcopy
from typing import Any, ClassVar

import numpy as np

State = dict[str, Any]


def checked_format(saved: State, what: str, latest: int) -> int:
    if saved.get("format") not in range(1, latest + 1):
        raise ValueError(
            f"the {what} was saved in format {saved.get('format')}, and this release reads up to "
            f"format {latest}: upgrade tadpso-adapters"
        )
    return saved["format"]


class Stateful:
    """``saved`` names the attributes that change after construction. Subclasses add to it."""

    saved: ClassVar[str] = ""

    def state(self) -> State:
        values = {key: getattr(self, name) for key, name in self._saved_names().items()}
        return {
            key: value.state() if isinstance(value, Stateful) else deepcopy(value)
            for key, value in values.items()
            # An empty array is its first value, and two would break Python 3.11's pure pickler.
            if not (isinstance(value, np.ndarray) and not value.size)
        }

    def load(self, state: State) -> None:
        """Loads into a new object. What ``state`` lacks keeps its first value."""
        for key, name in self._saved_names().items():
            if key in state and isinstance(part := getattr(self, name), Stateful):
                part.load(state[key])
            elif key in state:
                setattr(self, name, deepcopy(state[key]))

    def _saved_names(self) -> dict[str, str]:
        listed = (name for cls in type(self).__mro__ for name in vars(cls).get("saved", "").split())
        return {name.lstrip("_"): name for name in listed}
