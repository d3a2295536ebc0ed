"""Snapshots of a run's particles, generation by generation."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, overload

import numpy as np

from tadpso_adapters.core.snapshots import Particles
from tadpso_adapters.core.swarm import Swarm

_MOST_SNAPSHOTS = 200
_MOST_NUMBERS = 2_000_000  # in the positions of all snapshots together
_ARRAYS = ("x", "velocity", "best_x", "best_value")


class Trace(Sequence[Particles]):
    """A ``Particles`` for each generation of a run, in order.

    Args:
        snapshots: The generations. ``minimize(..., trace=True)`` makes them.

    Notes:
        Of a long run it has 200, at even steps, and fewer if the swarm is very large. The first
        generation and the last are always among them.

    Examples:
        >>> from tadpso_adapters import minimize
        >>> how = {"algorithm": "PSO-G", "preset": "paper", "size": 10, "seed": 0}
        >>> trace = minimize(lambda x: x @ x, [(-5, 5)] * 2, budget=50, trace=True, **how).trace
        >>> trace[0].nfev, trace[-1].nfev
        (10, 50)
        >>> trace.to_arrays()["x"].shape == (len(trace), 10, 2)
        True
    """

    def __init__(self, snapshots: Iterable[Particles] = ()) -> None:
        self._snapshots = tuple(snapshots)

    def __len__(self) -> int:
        return len(self._snapshots)

    @overload
    def __getitem__(self, index: int) -> Particles: ...
    @overload
    def __getitem__(self, index: slice) -> "Trace": ...
    def __getitem__(self, index: int | slice) -> "Particles | Trace":
        return Trace(self._snapshots[index]) if isinstance(index, slice) else self._snapshots[index]

    def __repr__(self) -> str:
        return f"<Trace of {len(self)} snapshots>"

    def to_arrays(self) -> dict[str, np.ndarray[Any, Any]]:
        """The attributes of the snapshots, stacked.

        Returns:
            ``x``, ``velocity`` and ``best_x`` of shape (snapshots, particles, coordinates),
            ``best_value`` of shape (snapshots, particles), ``nfev`` for each snapshot, and
            ``population`` for each particle. A particle that has been retired has NaN.
        """
        if not self:
            raise ValueError("the trace has no snapshots")
        count = max(int(each.number.max()) for each in self) + 1
        shapes = {name: getattr(self[0], name).shape[1:] for name in _ARRAYS}
        arrays = {name: np.full((len(self), count, *shapes[name]), np.nan) for name in _ARRAYS}
        population = np.full(count, "main", dtype="U9")
        for row, snapshot in enumerate(self):
            population[snapshot.number] = snapshot.population
            for name, array in arrays.items():
                array[row, snapshot.number] = getattr(snapshot, name)
        return arrays | {"population": population, "nfev": np.array([each.nfev for each in self])}

    def to_dataframe(self) -> Any:
        """A pandas table with a row for each particle of each snapshot.

        Returns:
            The columns ``nfev``, ``particle``, ``population`` and ``best_value``, and then
            ``x_0``, ``velocity_0``, ``best_x_0`` and so on for each coordinate.
        """
        import pandas as pd

        def stacked(name: str) -> np.ndarray[Any, Any]:
            return np.concatenate([getattr(each, name) for each in self])

        columns = {
            "nfev": np.repeat([each.nfev for each in self], [len(each) for each in self]),
            "particle": stacked("number"),
            "population": stacked("population"),
            "best_value": stacked("best_value"),
        }
        for name in "x", "velocity", "best_x":
            columns |= {f"{name}_{index}": column for index, column in enumerate(stacked(name).T)}
        return pd.DataFrame(columns)


class Tracer:
    """Keeps every generation, then every second, and so on, so that its memory is bounded."""

    def __init__(self, swarm: Swarm, sign: float, before: Trace | None) -> None:
        self._swarm, self._sign = swarm, sign
        self._most = min(max(_MOST_NUMBERS // swarm.particles.x.size, 2), _MOST_SNAPSHOTS)
        self._kept = list(before or ())
        self._stride = max(swarm.generation // max(len(self._kept), 1), 1)
        self._due = swarm.generation + self._stride

    def note(self) -> None:
        if (generation := self._swarm.generation) < self._due:
            return
        self._kept.append(self._snapshot())
        if len(self._kept) > 2 * self._most:
            self._kept = self._kept[::2]
            self._stride *= 2
        self._due = generation + self._stride

    def trace(self) -> Trace:
        kept = self._kept
        if not kept or kept[-1].nfev < self._swarm.nfev:
            kept = [*kept, self._snapshot()]
        rows = np.linspace(0, len(kept) - 1, min(len(kept), self._most)).round().astype(int)
        return Trace(kept[row] for row in rows.tolist())

    def _snapshot(self) -> Particles:
        particles = self._swarm.particles
        return particles if self._sign > 0 else replace(particles, best_value=-particles.best_value)
