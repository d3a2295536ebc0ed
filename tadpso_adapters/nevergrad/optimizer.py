"""The Nevergrad optimizer, and its family of configurations."""

import math
from numbers import Real
from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.optimization import base

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.candidates import Candidate
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.nevergrad.constraints import cheap_constraints, cheap_violation
from tadpso_adapters.nevergrad.front import Members
from tadpso_adapters.nevergrad.parametrization import Translation

_MOST_REPEATS = 20
_CLIPPED_LOSS = 5e20  # what Nevergrad makes of NaN and of anything larger


class SwarmOptimizer(base.Optimizer):
    # Dumps of earlier releases lack these.
    _members: Members | None = None
    _is_noisy = False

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
            self._started = self._make_swarm(translation), translation
        return self._started

    def _make_swarm(self, translation: Translation) -> Swarm:
        options: dict[str, Any] = {"objectives": self._num_objectives or 1}
        if self._options["preset"] == "auto":
            options["noisy"] = not self.parametrization.function.deterministic
            options["parallel"] = self.num_workers
            options["x0"], options["sigma"] = translation.start()
        options |= self._options
        self._is_noisy = options.get("noisy", False)
        seed, budget = int(self._rng.randint(2**31 - 1)), self.budget or None
        return Swarm(translation.coordinates, budget=budget, seed=seed, **options)

    def _follow_objectives(self) -> None:
        """Their number shows only at the first tell, when candidates are already out."""
        swarm, translation = self._start()
        if self._members is not None or self._num_objectives == 1:
            return
        self._members, self._no_hypervolume = Members(), True
        if swarm.objectives != self._num_objectives:
            self._started = (swarm := self._make_swarm(translation)), translation
            for asked, _ in self._open.values():
                swarm.avoid(asked.x)
            self._open = {}
        if self._hypervolume_pareto is not None:  # it has members only in an earlier release's dump
            for member in self._hypervolume_pareto._pf.get_raw():
                swarm.tell_unasked(translation.point(member), member.losses)
                self._members.note(swarm, member)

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
            if self._options["preset"] == "paper" and (violation := cheap_violation(offered)):
                swarm.reject(asked, violation)
            else:
                swarm.discard(asked)
        if self._owes_initial_value:
            self._owes_initial_value = False
            initial = self.parametrization.spawn_child()
            if swarm.avoid(translation.point(initial)):
                return initial
        asked = swarm.ask(constraint=self._constraint if self._heeds_constraints() else None)
        self._offer = translation.candidate(asked.x), asked
        return self._offer[0]

    def _heeds_constraints(self) -> bool:
        """Only the first offer of an ask: the swarm's own search for a feasible point is long."""
        is_first = self._offer is None and self._options["preset"] == "auto"
        return is_first and not (
            self.skip_constraints or self.parametrization.can_skip_constraints()
        )

    def _constraint(self, x: Floats) -> Floats:
        return cheap_constraints(self._start()[1].candidate(x))

    def tell(
        self,
        candidate: ng.p.Parameter,
        loss: Any,
        constraint_violation: Any = None,
        penalty_style: Any = None,
    ) -> None:
        self._outcome = loss, constraint_violation  # the hook sees neither as it was given
        super().tell(candidate, loss, constraint_violation, penalty_style)

    def _preprocess_multiobjective(self, candidate: ng.p.Parameter) -> float:
        """The swarm gets the losses themselves, so no hypervolume need be computed."""
        self._follow_objectives()
        return 0.0

    def _internal_tell_candidate(self, candidate: ng.p.Parameter, loss: float) -> None:
        if candidate.loss is None:  # rejected within an ask, which is dealt with there
            return
        swarm, translation = self._start()
        given, violations = self._outcome
        value: Any = candidate.loss if self._members is None else candidate.losses
        if self._members is None and value >= _CLIPPED_LOSS:
            value = float(given) if isinstance(given, Real) else math.nan
        violation = 0.0 if self.skip_constraints else cheap_violation(candidate)
        if violations is not None:
            violation += float(np.sum(np.maximum(violations, 0.0)))

        asked, moved = self._open.pop(candidate.uid, (None, True))
        x = translation.point(candidate) if moved or translation.is_conditional else None
        if asked is not None:
            swarm.tell(asked, value, x=x, violation=violation or None)
        elif x is not None:
            swarm.tell_unasked(x, value, violation=violation or None)
        if self._members is None:
            self._best = candidate if swarm.best_at == swarm.nfev else self._best
        elif not violation:
            self._members.note(swarm, candidate)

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
        """The best feasible candidate told, or under noise the one believed best.

        The inherited one can be infeasible, a failure or merely lucky.
        """
        inherited = super().recommend()
        if self._best is None:
            return inherited
        swarm, translation = self._start()
        if self._is_noisy and (x := swarm.recommend()) is not None:
            believed = translation.candidate(x)
            if not np.array_equal(x, swarm.best_x) and not cheap_violation(believed):  # type: ignore[arg-type]
                return believed
        return self._best

    def pareto_front(
        self, size: int | None = None, subset: str = "random", subset_tentatives: int = 12
    ) -> list[ng.p.Parameter]:
        """The feasible candidates that nothing dominates."""
        if self._members is None:
            return super().pareto_front(size, subset, subset_tentatives)
        given = self._hypervolume_pareto
        reference = None if given is None else given._upper_bounds
        how = size, subset, subset_tentatives
        return self._members.choose(self._start()[0], reference, self._rng, *how)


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
        super().__init__(SwarmOptimizer, config)  # it wants one entry for each argument's name
        self._config = self.config()

    def config(self) -> dict[str, Any]:
        config = super().config()
        settings = config.pop("settings", {})
        return config | settings


def register(name: str, algorithm: str, preset: str) -> base.ConfiguredOptimizer:
    """Never replaces an entry, whether it is Nevergrad's or ours from an earlier import."""
    configured = ConfiguredSwarm(algorithm=algorithm, preset=preset)
    return configured.set_name(name, register=name not in base.registry)
