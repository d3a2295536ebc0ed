"""The Nevergrad optimizer."""

import copy
import pickle
from functools import cached_property
from numbers import Integral
from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.optimization import base
from nevergrad.optimization.multiobjective import HypervolumePareto

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.checks import numbers, shown
from tadpso_adapters.core.basics.files import FilePath, write_whole
from tadpso_adapters.core.basics.state import State
from tadpso_adapters.core.candidates import Candidate
from tadpso_adapters.core.engine.keywords import without_removed
from tadpso_adapters.core.engine.presets import has_model, without_unread
from tadpso_adapters.core.space.coordinates import check_dimension
from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.core.variant import Variant
from tadpso_adapters.nevergrad import upgrades
from tadpso_adapters.nevergrad.constraints import cheap_constraints, cheap_violation
from tadpso_adapters.nevergrad.front import Members
from tadpso_adapters.nevergrad.parametrization import Translation

_MOST_REPEATS = 20
_MOST_LATEST = 400  # results that are kept under noise, to estimate the loss of a recommendation


class SwarmOptimizer(base.Optimizer):
    """A swarm behind Nevergrad's ask and tell. A ``ConfiguredSwarm`` makes it."""

    _hypervolume_pareto: Any

    def __init__(
        self,
        parametrization: base.IntOrParameter,
        budget: int | None = None,
        num_workers: int = 1,
        *,
        algorithm: str | Variant,
        preset: str,
        **settings: Any,
    ) -> None:
        if isinstance(parametrization, Integral):  # before Nevergrad makes an array of that size
            check_dimension(int(parametrization), "the parametrization")
        super().__init__(parametrization, budget=budget, num_workers=num_workers)
        # Until the first tell: points that are out, but not as the swarm's.
        self._strays: list[Floats] | None = []
        # Its family has warned of those that are left out.
        self._options = without_unread({"algorithm": algorithm, "preset": preset, **settings})
        self._swarm: Swarm | None = None
        self._members: Members | None = None  # with several objectives
        self._is_noisy = False
        self._latest: list[tuple[Floats, float]] = []
        self._merges_options = True
        self._owes_initial_value = preset == "auto"
        self._offer: tuple[ng.p.Parameter, Candidate] | None = None
        self._open: dict[str, tuple[Candidate, bool]] = {}  # and whether Nevergrad moved it
        self._outcome: tuple[Any, Any] = None, None
        self._best: ng.p.Parameter | None = None

    def __getstate__(self) -> State:
        """Plain data and public classes. The translation is made again when it is needed."""
        state = {name: value for name, value in vars(self).items() if name != "_translation"}
        members = self._members and self._members.state()
        return state | {"format": upgrades.DUMP_FORMAT, "_members": members, "untold": []}

    def __setstate__(self, saved: State) -> None:
        state = upgrades.optimizer(saved)
        self.__dict__.update(
            {n: value for n, value in state.items() if n not in ("format", "untold")}
        )
        self._options = without_removed(self._options, Swarm)
        self._members = state["_members"] and Members(*state["_members"])
        for member in state["untold"]:  # of a front that the saved swarm does not know
            members, (swarm, translation) = self._follow_objectives(), self._start()
            swarm.tell_unasked(translation.point(member), member.losses)
            members.note(swarm, member)

    def dump(self, filepath: FilePath) -> None:
        """Pickles the optimizer into a file. If that fails, an older file stays as it was."""
        write_whole(filepath, pickle.dumps(self))

    @cached_property
    def _translation(self) -> Translation:
        return Translation(self.parametrization, self._merges_options)

    def _start(self) -> tuple[Swarm, Translation]:
        """Late, because users seed the parametrization after making the optimizer."""
        if self._swarm is None:
            self._swarm = self._make_swarm(self._translation)
        return self._swarm, self._translation

    def _make_swarm(self, translation: Translation) -> Swarm:
        options: dict[str, Any] = {"objectives": self._num_objectives or 1}
        if self._options["preset"] == "auto":
            options["noisy"] = not self.parametrization.function.deterministic
            options["parallel"] = self.num_workers
        if has_model(self._options["algorithm"], self._options["preset"]):
            options["x0"], options["sigma"] = translation.start()
        options |= self._options
        self._is_noisy = options.get("noisy", False)
        seed = int(self._rng.randint(2**31 - 1))
        budget = self.budget or None
        swarm = Swarm(translation.coordinates, budget=budget, seed=seed, **options)
        if translation.is_conditional:
            swarm.expect_branches(translation.branch_examples(), running=False)
        still_read = without_unread(options)  # a second swarm must not warn again
        self._options = {name: self._options[name] for name in self._options if name in still_read}
        return swarm

    def _follow_objectives(self) -> Members:
        """Their number shows only at the first tell, when candidates are already out."""
        swarm, translation = self._start()
        if self._members is not None:
            return self._members
        self._members, self._no_hypervolume = Members(), True
        if swarm.objectives != self._num_objectives:
            self._swarm = swarm = self._make_swarm(translation)
            for asked, _ in self._open.values():
                swarm.avoid(asked.x)
            for x in self._strays or ():
                swarm.avoid(x)
            self._open = {}
        return self._members

    def ask(self) -> ng.p.Parameter:
        self._offer = None
        candidate = super().ask()
        is_stray = True  # a suggestion, the initial value, or an offer that Nevergrad moved
        if self._offer is not None:
            offered, asked = self._offer
            is_stray = candidate is not offered
            self._open[candidate.uid] = asked, is_stray
        if is_stray:
            swarm, translation = self._start()
            swarm.avoid(x := translation.point(candidate))
            if self._strays is not None:
                self._strays.append(x)
        swarm, translation = self._start()
        if translation.is_conditional:  # its branch counts before its result comes
            swarm.expect_branches(translation.point(candidate))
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
        """As Nevergrad's, but it reads numbers in any form, and heeds ``constraint_violation``.

        Args:
            candidate: What was evaluated, whether or not it came from ``ask``.
            loss: A number, or one for each objective. NaN and +inf are failures.
            constraint_violation: A number for each constraint, at or below zero where it holds.
                The default models each in its own units, so give negative ones as they are.
            penalty_style: Passed on to Nevergrad. The search uses no penalty.
        """
        losses = numbers("loss", loss).ravel()
        if not losses.size:
            raise ValueError(f"loss must hold a number for each objective, not {shown(loss)}")
        loss = losses.item() if losses.size == 1 else losses
        if constraint_violation is not None:
            constraint_violation = numbers("constraint_violation", constraint_violation)
        if isinstance(candidate, ng.p.MultiobjectiveReference) and self._reference() is None:
            self._hypervolume_pareto = None  # it only served the callbacks
        self._outcome = loss, constraint_violation  # the hook gets them clipped and penalised
        super().tell(candidate, loss, constraint_violation, penalty_style)

    def _preprocess_multiobjective(self, candidate: ng.p.Parameter) -> float:
        """The swarm gets the losses themselves, so no hypervolume need be computed."""
        members = self._follow_objectives()
        if self._hypervolume_pareto is None:
            self._hypervolume_pareto = HypervolumePareto(
                upper_bounds=np.full(len(candidate.losses), np.inf), no_hypervolume=True
            )
        # Callbacks run next, and read the least losses from there.
        shown = list(members.ends)
        if not shown or ((candidate.losses < np.inf).all() and not self._violation(candidate)):
            shown.append(candidate)
        self._hypervolume_pareto._pf._pareto = shown
        return 0.0

    def _reference(self) -> Floats | None:
        given = self._hypervolume_pareto
        if given is None or (given._upper_bounds == np.inf).all():
            return None
        return given._upper_bounds

    def _violation(self, candidate: ng.p.Parameter) -> float:
        cheap = 0.0 if self.skip_constraints else cheap_violation(candidate)
        told = self._outcome[1]
        return cheap if told is None else cheap + float(np.maximum(told, 0.0).sum())

    def _internal_tell_candidate(self, candidate: ng.p.Parameter, loss: float) -> None:
        if candidate.loss is None:  # rejected within an ask, which is dealt with there
            return
        swarm, translation = self._start()
        value, violation, self._strays = self._outcome[0], self._violation(candidate), None
        asked, moved = self._open.pop(candidate.uid, (None, True))
        x = translation.point(candidate) if moved or translation.is_conditional else None
        infeasibility = {"violation": violation or None, "constraints": self._outcome[1]}
        if asked is not None:
            swarm.tell(asked, value, x=x, **infeasibility)
        elif x is not None:
            swarm.tell_unasked(x, value, **infeasibility)
        if self._members is None:
            self._best = candidate if swarm.best_at == swarm.nfev else self._best
            if self._is_noisy and not violation and np.isfinite(value):
                self._keep_latest(candidate, value)
        elif not violation:
            self._members.note(swarm, candidate)

    def _keep_latest(self, candidate: ng.p.Parameter, loss: float) -> None:
        swarm, translation = self._start()
        x, filler = translation.point(candidate), np.asarray(swarm.best_x)
        self._latest = [*self._latest[1 - _MOST_LATEST :], (np.where(np.isnan(x), filler, x), loss)]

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

        The inherited one can be infeasible, a failure or merely lucky. Under noise, ``loss`` is
        the estimated mean at the point. While nothing is feasible, the answer is the least
        infeasible candidate, without a ``loss``.
        """
        inherited = super().recommend()
        if self._best is None:
            return inherited
        swarm, translation = self._start()
        if not swarm.best_is_feasible:  # a stopper would take a finite loss for the one to beat
            return _with_loss(self._best, None) if np.isfinite(swarm.best_value) else self._best
        if not self._is_noisy:
            return self._best
        x, luckiest = np.asarray(swarm.recommend()), np.asarray(swarm.best_x)
        if np.array_equal(x, luckiest) or cheap_violation(believed := translation.candidate(x)):
            x, believed = luckiest, self._best
        latest: Any = tuple(map(np.array, zip(*self._latest, strict=True))) or None
        return _with_loss(believed, swarm._expected_value(x, latest))

    def pareto_front(
        self, size: int | None = None, subset: str = "random", subset_tentatives: int = 12
    ) -> list[ng.p.Parameter]:
        """The feasible candidates that nothing dominates. The arguments are Nevergrad's."""
        if self._members is None:
            return super().pareto_front(size, subset, subset_tentatives)
        how = size, subset, subset_tentatives
        return self._members.choose(self._start()[0], self._reference(), self._rng, *how)


def _with_loss(candidate: ng.p.Parameter, loss: float | None) -> ng.p.Parameter:
    """A copy, so that the candidate keeps the loss that was told."""
    other = copy.copy(candidate)
    other.loss = loss
    return other
