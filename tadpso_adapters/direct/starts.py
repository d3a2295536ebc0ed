"""The points that the user asked to have evaluated, and which of them still wait."""

from collections import Counter
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats


class Starts:
    """Points are known by their bytes. One that is given twice is evaluated twice."""

    def __init__(self, x0: Floats, init: Floats, saved: dict[str, Any] | None) -> None:
        """``saved`` is the state of the run that goes on. What that was given counts as given."""
        saved = saved or {"given": {}, "waiting": {}, "raised": [], "guess": None}
        new = Counter(row.tobytes() for row in [*x0, *init]) - Counter(saved["given"])
        self.new_count = new.total()
        self._given = Counter(saved["given"]) + new
        self._waiting = Counter(saved["waiting"]) + new
        self._raised = set(saved["raised"])
        self._dimension = x0.shape[1]
        is_first_guess = saved["guess"] is None and len(x0)
        self.guess: Floats | None = x0[0] if is_first_guess else saved["guess"]

    @property
    def waiting(self) -> Floats:
        rows = bytearray().join(self._waiting.elements())
        return np.frombuffer(rows).reshape(-1, self._dimension)

    def note_evaluated(self, points: Floats) -> None:
        for point in points if self._waiting else ():
            if (key := point.tobytes()) in self._waiting:
                self._waiting[key] -= 1
                if not self._waiting[key]:
                    del self._waiting[key]

    def note_raised(self, point: Floats) -> None:
        """A start gets a second try: it comes first, and so it meets any bug in func."""
        if (key := point.tobytes()) in self._raised:
            self.note_evaluated(point[None])
        elif key in self._waiting:
            self._raised.add(key)

    def state(self) -> dict[str, Any]:
        lists = {"waiting": dict(self._waiting), "raised": list(self._raised)}
        return {"given": self._given, "guess": self.guess, **lists}
