"""The particles of a swarm at one moment, for looking at."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tadpso_adapters.core.basics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Particles:
    """A read-only snapshot of a swarm, with a row for each particle that has not been retired.

    Attributes:
        x: The positions, in the coordinates of ``bounds``. A particle may be outside them: it
            then flies on without being evaluated.
        velocity: Each particle's last move. Before its first, this is its initial velocity.
        best_x: The personal bests.
        best_value: Their values. NaN where a particle has none yet.
        population: ``"main"`` or ``"auxiliary"``. Only TAD-PSO has both.
        number: Each particle's own, from 0, which it keeps when others are retired.
        nfev: The results that the swarm had been told.

    Examples:
        >>> from tadpso_adapters import Swarm
        >>> swarm = Swarm([(0, 1)] * 2, preset="paper", size=3, auxiliary_size=1, seed=0)
        >>> swarm.tell(swarm.ask(4), [4.0, 3.0, 2.0, 1.0])
        >>> particles = swarm.particles
        >>> particles.x.shape, particles.best_value.tolist()
        ((4, 2), [4.0, 3.0, 2.0, 1.0])
        >>> particles.population.tolist()
        ['main', 'main', 'main', 'auxiliary']
    """

    x: Floats
    velocity: Floats
    best_x: Floats
    best_value: Floats
    population: NDArray[np.str_]
    number: Ints
    nfev: int

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"<Particles: {len(self)} in {self.x.shape[1]}-D, after {self.nfev} evaluations>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))
