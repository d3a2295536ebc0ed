"""``Swarm``: how it is made, moved into other bounds, and saved. Its bases have the rest."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.engine.arguments import (
    read_options,
    searched_space,
    with_earlier,
    with_init,
)
from tadpso_adapters.core.engine.earlier import warn_of_cold_start
from tadpso_adapters.core.engine.engine import Engine
from tadpso_adapters.core.engine.keywords import refuse_misspelt
from tadpso_adapters.core.engine.reshaping import moved, reshaped
from tadpso_adapters.core.engine.resuming import check_unchanged
from tadpso_adapters.core.saving import snapshot
from tadpso_adapters.core.snapshots import Particles
from tadpso_adapters.core.space.coordinates import read_bounds
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.swarm.asking import Asking
from tadpso_adapters.core.swarm.findings import Findings
from tadpso_adapters.core.swarm.reporting import Reporting
from tadpso_adapters.core.swarm.telling import Telling
from tadpso_adapters.core.swarm.tried import TriedPoints


class Swarm(Asking, Reporting, Telling, Findings, TriedPoints):
    """Minimises by ask and tell, with any of the seven algorithms.

    Args:
        bounds: A ``(low, high)`` pair, ``Range``, ``Categorical`` or
            ``Unbounded`` for each of up to 10,000 coordinates, or a ``scipy.optimize.Bounds``.
        algorithm: TAD-PSO, PSO-G, PSO-L, CLPSO, HPSO-TVAC, OLPSO-G or OLPSO-L.
        budget: The planned number of evaluations. It shapes the schedule, and may be overrun.
        preset: ``"auto"`` suits the search to the budget; ``"paper"`` has the published rules.
        seed: An integer or a ``Generator``, which makes the search repeatable.
        objectives: With more than one, ``tell`` takes a value for each, and ``front`` the place
            of ``best_x``.
        noisy: The same point may give different values. ``recommend`` then tells luck from merit.
        parallel: How many candidates will be out at once.
        x0: Where the default begins its search. NaN leaves a coordinate to it.
        sigma: How widely it begins. On a log scale this is in natural logarithms.
        earlier: ``(x, values)`` or ``(x, values, costs)`` for each earlier study, as a prior for
            the default. Rows of ``x`` may lie outside the bounds, and have NaN where the study
            had no such coordinate. Only the order of the values matters: lower is better.
            A ``Result`` or a swarm stands for the points that it remembers.
        init: The first positions: rows of points, or an earlier swarm's ``particles``. Unless
            ``size`` is given, the swarm has a particle for each row.
        **settings: Overrides of the preset's settings, such as ``size``. One that the search
            will not read gets a warning, as do ``x0`` and ``sigma`` outside the default.

    Notes:
        Any number of candidates may be open, and may be told in any order, or never. A refused
        call changes nothing. A swarm pickles, and goes on identically.

        A batch or a population has at most a million points, and 1e8 numbers in all.

    Examples:
        >>> from tadpso_adapters import Swarm
        >>> swarm = Swarm([(-5, 5)] * 2, algorithm="TAD-PSO", seed=0)
        >>> for _ in range(100):
        ...     candidate = swarm.ask()
        ...     swarm.tell(candidate, sum((candidate.x - 1) ** 2))
        >>> swarm.best_value < 1e-2
        True
    """

    def __init__(
        self,
        bounds: Any,
        *,
        algorithm: str = "TAD-PSO",
        budget: float | None = None,
        preset: str = "auto",
        seed: int | np.random.Generator | None = None,
        objectives: int = 1,
        noisy: bool = False,
        parallel: int = 1,
        x0: ArrayLike | None = None,
        sigma: ArrayLike | None = None,
        earlier: Any = None,
        init: ArrayLike | Particles | None = None,
        **settings: Any,
    ) -> None:
        refuse_misspelt(settings, Swarm, type(self))
        space = Space.of(coordinates := read_bounds(bounds))
        known = objectives, noisy, parallel, x0, sigma
        options = read_options(space, algorithm, preset, budget, seed, settings, *known)
        options = with_init(with_earlier(options, earlier, space), init, space)
        if earlier and not options.earlier:
            warn_of_cold_start("has two points within reach whose values differ")
        starts = [name for name, value in (("x0", x0), ("sigma", sigma)) if value is not None]
        given = [*settings, *starts]
        self._engine = Engine(searched_space(coordinates, options), options, given)
        self.algorithm, self.preset, self.budget = options[:3]

    def reshape(self, bounds: Any, sources: Sequence[int | None], *, earlier: Any = None) -> None:
        """Go on within other bounds, at the same place in the schedule.

        Args:
            bounds: The new bounds, in any form that ``Swarm`` takes.
            sources: For each new coordinate, its old index, or None if it had none.
            earlier: Earlier studies in the new coordinates. By default the present ones stay.

        Notes:
            Points outside the new bounds are forgotten. Report candidates that are still open by
            ``tell_unasked``.

        Examples:
            >>> from tadpso_adapters import Swarm
            >>> swarm = Swarm([(0, 1)] * 2, seed=0)
            >>> swarm.tell_unasked([0.25, 0.75], 1.0)
            >>> swarm.reshape([(0, 2), (10, 20)], sources=[1, None])
            >>> swarm.best_x.tolist()
            [0.75, 15.0]
        """
        options = self._engine.options
        space = searched_space(read_bounds(bounds), options._replace(x0=None))
        old = [-1 if s is None else whole_number("sources", s, 0) for s in sources]
        if len(old) != len(space.table) or max(old) >= self.dimension:
            raise ValueError(f"sources must have an old index or None for each bound: {sources}")
        if earlier is None:
            kept = [(moved(x, np.array(old)), *rest) for x, *rest in options.earlier]
        options = with_earlier(options, kept if earlier is None else earlier, space)
        self._engine = reshaped(self._engine, space, np.array(old), options)

    def _continued(self, evaluations: int, bounds: Any, given: dict[str, Any]) -> "Swarm":
        """A copy with so much more budget. What is ``given`` must be as it was."""
        check_unchanged(self._engine, bounds, given)
        swarm = deepcopy(self)
        swarm._engine.extend_budget(evaluations)
        swarm.budget = swarm._engine.options.budget
        if given.get("seed") not in (None, self._engine.options.entropy):
            swarm._engine.rng = Swarm([(0, 1)], seed=given["seed"])._engine.rng
        return swarm

    def __getstate__(self) -> State:
        own = ("_engine", "algorithm", "preset", "budget")
        added = {name: value for name, value in vars(self).items() if name not in own}
        return snapshot.save(self._engine) | {"attributes": added}

    def __setstate__(self, saved: State) -> None:
        saved = snapshot.upgraded(saved)
        self._engine = snapshot.load(saved)
        self.algorithm, self.preset, self.budget = self._engine.options[:3]
        vars(self).update(saved["attributes"])
