"""The candidates on the swarm's front, as Nevergrad's users expect to get them."""

from collections.abc import Iterable
from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.optimization.multiobjective import HypervolumeIndicator
from nevergrad.optimization.multiobjective.core import ParetoFront

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.swarm import Swarm

_MOST_HELD = 1000


class Members:
    def __init__(
        self, held: Iterable[ng.p.Parameter] = (), ends: tuple[ng.p.Parameter, ...] = ()
    ) -> None:
        self._by_losses = {member.losses.tobytes(): member for member in held}
        self.ends = ends  # the best in each objective

    def state(self) -> tuple[Any, ...]:
        """The arguments that make it again."""
        return list(self._by_losses.values()), self.ends

    def note(self, swarm: Swarm, candidate: ng.p.Parameter) -> None:
        """Call it for each feasible candidate, once the swarm has been told."""
        self._by_losses.setdefault(candidate.losses.tobytes(), candidate)
        if (candidate.losses < np.inf).all():
            ends = self.ends or (candidate,) * len(candidate.losses)
            self.ends = tuple(
                candidate if candidate.losses[index] < end.losses[index] else end
                for index, end in enumerate(ends)
            )
        if len(self._by_losses) > _MOST_HELD:
            self._keep_front(swarm)

    def choose(
        self, swarm: Swarm, reference: Floats | None, rng: Any, *how: Any
    ) -> list[ng.p.Parameter]:
        """Those within the reference point, if any is. ``how`` picks a subset, Nevergrad's way."""
        self._keep_front(swarm)
        members = list(self._by_losses.values())
        if reference is not None:
            members = [
                member for member in members if (member.losses <= reference).all()
            ] or members
        if not members or how[0] is None:
            return members
        front = ParetoFront(seed=rng)
        worst = np.max([member.losses for member in members], axis=0)
        front._pareto = members
        front._hypervolume = HypervolumeIndicator(worst if reference is None else reference)
        return front.get_front(*how)

    def _keep_front(self, swarm: Swarm) -> None:
        keys = (values.tobytes() for values in swarm.front.values)
        known = self._by_losses
        self._by_losses = {key: known[key] for key in keys if key in known}
