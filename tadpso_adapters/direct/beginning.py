"""How a run begins: with a new swarm or an earlier result's, and with which points."""

from numbers import Integral
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.engine.arguments import read_init
from tadpso_adapters.core.engine.presets import has_model
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.direct.books import Books
from tadpso_adapters.direct.problem import Problem, described
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.starts import Starts


class Beginning:
    def __init__(
        self,
        problem: Problem,
        x0: Floats,
        init: Any,
        resume: Result | None,
        budget: int | None,
        search: dict[str, Any],
        settings: dict[str, Any],
    ) -> None:
        """``search`` has keywords of ``Swarm``, and with ``resume`` only those that were given."""
        self._problem, self._x0, self._init, self._resume = problem, x0, init, resume
        self._budget, self._search, self._settings = budget, search, settings
        self._places_init = False  # whether the swarm proposes the rows of `init` by itself
        rows = x0[:0]
        if init is not None:
            space = Space.of(problem.coordinates)
            rows = space.decode(space.encode(read_init(init, space)))
        self.starts = Starts(x0, rows, None if resume is None else resume._carried.get("starts"))
        if budget is not None and self.starts.new_count > budget:
            raise ValueError(
                f"x0 and init have {self.starts.new_count} points to evaluate, "
                f"and budget is only {budget}"
            )

    def swarm(self, parallel: int) -> Swarm:
        coordinates, x0, given = self._problem.coordinates, self._x0, self._search | self._settings
        _ = self._problem.description  # now, before func can change its args
        if self._resume is not None:
            swarm = self._resume.swarm._continued(self._budget, coordinates, given)
            _check_same_problem(self._problem, self._resume)
            return swarm
        if has_model(given["algorithm"], given["preset"]):
            given["x0"] = x0[0] if len(x0) == 1 else None
        else:
            given["init"], self._places_init = self._init, not len(x0)
        return Swarm(coordinates, budget=self._budget, parallel=parallel, **given)

    def described_search(self, swarm: Swarm) -> dict[str, Any]:
        """What a checkpoint must share, or a comparison of searches would read one run for all."""
        search = {
            "algorithm": described(swarm.algorithm),
            "preset": swarm.preset,
            "noisy": bool(self._problem.noisy),
            "settings": described(self._settings),
        }
        seed = self._search["seed"]
        return search | ({"seed": int(seed)} if isinstance(seed, Integral) else {})

    def start(self, books: Books) -> None:
        """After any checkpoint has been replayed."""
        is_replayed = self._resume is None and books.swarm.nfev > 0
        if is_replayed:
            # The seed would draw the file's points again, and then any that killed the program.
            books.swarm._reseed(np.random.default_rng())
        waiting = self.starts.waiting
        books.begin(waiting[:0] if self._places_init and not is_replayed else waiting)


def _check_same_problem(problem: Problem, resume: Result) -> None:
    """The swarm has checked the bounds. A result of an early release describes no problem."""
    earlier = resume._carried.get("problem", {})
    other = problem.difference({name: earlier[name] for name in earlier.keys() - {"bounds"}})
    if not other and resume.success and not all(map(problem.allows, np.atleast_2d(resume.x))):
        other = "a best point that breaks these constraints"
    if other:
        raise ValueError(
            f"resume: that run has {other}. Give the same args and constraints again. "
            "For a problem that has changed, give earlier=[result] instead"
        )
