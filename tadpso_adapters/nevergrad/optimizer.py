"""The Nevergrad optimizer, and its family of configurations."""

import math
from numbers import Real
from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.optimization import base
from nevergrad.parametrization.utils import float_penalty

from tadpso_adapters.core.candidates import Candidate
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.nevergrad.parametrization import Translation

_MOST_REPEATS = 20
_CLIPPED_LOSS = 5e20  # what Nevergrad makes of NaN and of anything larger


class SwarmOptimizer(base.Optimizer):
    def __init__(
        self,
        parametrization: base.IntOrParameter,
        budget: int | None = None,
        num_workers: int = 1,
        *,
        algorithm: str,
        preset: str,
        **settings: Any,
    ) -> None:
        super().__init__(parametrization, budget=budget, num_workers=num_workers)
        self._options = {"algorithm": algorithm, "preset": preset, **settings}
        self._started: tuple[Swarm, Translation] | None = None
        self._owes_initial_value = preset == "auto"
        self._offer: tuple[ng.p.Parameter, Candidate] | None = None
        self._open: dict[str, tuple[Candidate, bool]] = {}  # and whether Nevergrad moved it
        self._outcome: tuple[Any, Any] = None, None
        self._best: ng.p.Parameter | None = None

    def _start(self) -> tuple[Swarm, Translation]:
        """Late, because users seed the parametrization after making the optimizer."""
        if self._started is None:
            translation = Translation(self.parametrization)
            seed, budget = int(self._rng.randint(2**31 - 1)), self.budget or None
            swarm = Swarm(translation.coordinates, budget=budget, seed=seed, **self._options)
            self._started = swarm, translation
        return self._started

    def ask(self) -> ng.p.Parameter:
        self._offer = None
        candidate = super().ask()
        if self._offer is not None:
            offered, asked = self._offer
            self._open[candidate.uid] = asked, candidate is not offered
        else:  # a suggestion, or the initial value
            swarm, translation = self._start()
            swarm.avoid(translation.point(candidate))
        return candidate

    def _internal_ask_candidate(self) -> ng.p.Parameter:
        swarm, translation = self._start()
        if self._offer is not None:  # a second call within one ask: the offer was rejected
            offered, asked = self._offer
            if violation := _cheap_violation(offered):
                swarm.reject(asked, violation)
            else:
                swarm.discard(asked)
        if self._owes_initial_value:
            self._owes_initial_value = False
            initial = self.parametrization.spawn_child()
            if swarm.avoid(translation.point(initial)):
                return initial
        asked = swarm.ask()
        self._offer = translation.candidate(asked.x), asked
        return self._offer[0]

    def tell(
        self,
        candidate: ng.p.Parameter,
        loss: Any,
        constraint_violation: Any = None,
        penalty_style: Any = None,
    ) -> None:
        self._outcome = loss, constraint_violation  # the hook sees neither as it was given
        super().tell(candidate, loss, constraint_violation, penalty_style)

    def _internal_tell_candidate(self, candidate: ng.p.Parameter, loss: float) -> None:
        if candidate.loss is None:  # rejected within an ask, which is dealt with there
            return
        swarm, translation = self._start()
        (given, violations), value = self._outcome, candidate.loss
        if value >= _CLIPPED_LOSS:
            value = float(given) if isinstance(given, Real) else math.nan
        violation = 0.0 if self.skip_constraints else _cheap_violation(candidate)
        if violations is not None:
            violation += float(np.sum(np.maximum(violations, 0.0)))

        asked, moved = self._open.pop(candidate.uid, (None, True))
        x = translation.point(candidate) if moved or translation.is_conditional else None
        if asked is not None:
            swarm.tell(asked, value, x=x, violation=violation or None)
        elif x is not None:
            swarm.tell_unasked(x, value, violation=violation or None)
        if swarm.best_at == swarm.nfev:
            self._best = candidate

    def _update_archive_and_bests(self, candidate: ng.p.Parameter, loss: float) -> None:
        # A converged swarm's points look alike to Nevergrad's archive, which is searched from
        # end to end at each repeat of a best point. That would slow a run tenfold.
        is_converged = any(best.count > _MOST_REPEATS for best in self.current_bests.values())
        reference = self.parametrization
        if (
            not is_converged
            or candidate.get_standardized_data(reference=reference) not in self.archive
        ):
            super()._update_archive_and_bests(candidate, loss)

    def recommend(self) -> ng.p.Parameter:
        """The best feasible candidate told; the inherited one can be infeasible or a failure."""
        inherited = super().recommend()
        return inherited if self._best is None else self._best


def _cheap_violation(candidate: ng.p.Parameter) -> float:
    if candidate.satisfies_constraints(no_tabu=True):
        return 0.0
    value = candidate.value
    return sum(float_penalty(check(value)) for check in candidate._constraint_checkers) or 1.0


class ConfiguredSwarm(base.ConfiguredOptimizer):
    """Any of the seven algorithms, with any preset and settings.

    >>> SmallRing = ConfiguredSwarm(algorithm="PSO-L", size=8)
    >>> optimizer = SmallRing(parametrization=2, budget=100)
    >>> optimizer.minimize(lambda x: float(sum(x**2))).value.shape
    (2,)
    """

    def __init__(
        self, *, algorithm: str = "TAD-PSO", preset: str = "auto", **settings: Any
    ) -> None:
        # A bad option fails here, not at the first ask.
        Swarm([(0, 1)], algorithm=algorithm, preset=preset, budget=None, seed=0, **settings)
        config = {"algorithm": algorithm, "preset": preset, "settings": settings}
        super().__init__(SwarmOptimizer, config)

    def config(self) -> dict[str, Any]:
        config = super().config()
        settings = config.pop("settings")
        return config | settings


def register(name: str, algorithm: str, preset: str) -> base.ConfiguredOptimizer:
    """Never replaces an entry, whether it is Nevergrad's or ours from an earlier import."""
    configured = ConfiguredSwarm(algorithm=algorithm, preset=preset)
    return configured.set_name(name, register=name not in base.registry)
