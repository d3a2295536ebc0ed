"""The auxiliary population in the first stage: it improves the best point, within a radius."""

import numpy as np

from tadpso_adapters.core.auto.choosing import best_move
from tadpso_adapters.core.auto.moves import Moves
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Mask, Rng
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.flight import MOVE
from tadpso_adapters.core.space.novelty import mutate
from tadpso_adapters.core.surrogate.fit import Fit
from tadpso_adapters.core.surrogate.model import Model

PROBE = "probe"
_RATED = 96  # flights, and as many neighbours
_CHANGED = 3  # coordinates of a neighbour, on average
_LONGEST_FLIGHT = 6  # radii
_DOWNHILL_STEPS, _STRIDES = 2, np.array([0, 0.125, 0.25, 0.5, 1, 2, 4])[:, None]
_MOST_PROBES, _PROBE = 40, 0.2  # with more coordinates, each probe changes several
# Radii, as shares of the range. Under noise a small step shows nothing.
_FIRST, _FRESH, _WIDEST, _FINEST, _FINEST_NOISY = 0.15, 0.1, 0.3, 1e-9, 0.1
_GAINED, _TIED, _MISSED = 1.35, 1.2, 0.9  # what becomes of the radius
# A point that has never been improved on may be a good start, which needs far smaller steps.
_PATIENCE, _PLUNGE = 3, 0.6


class Refiners(Stateful):
    saved = "radius _probed _has_gained _misses"

    def __init__(self, run: Run[AutoSettings], model: Model, spread: Floats) -> None:
        """``spread`` is that of the first points, which steps begin in proportion to."""
        self._run, self._space, self._model, self._moves = run, run.space, model, Moves(run)
        self._shape = spread / run.space.width * 12**0.5
        self.radius = _FIRST
        self._probed = self._misses = 0
        self._has_gained = False

    def claim(self, proposal: Proposal) -> None:
        self._probed += proposal.role == PROBE

    def start_afresh(self) -> None:
        """The best point is now in another place."""
        self.radius, self._has_gained, self._misses = max(self.radius, _FRESH), False, 0

    def absorb(self, improved: bool, tied: bool) -> None:
        if improved:
            self._has_gained, self._misses, factor = True, 0, _GAINED
        elif tied:
            factor = _TIED
        else:
            self._misses += 1
            factor = _MISSED if self._has_gained or self._misses <= _PATIENCE else _PLUNGE
        self.radius = min(self.radius * factor, _WIDEST / self._shape.min())
        if self._run.noisy:
            self.radius = max(self.radius, _FINEST_NOISY)
        elif self.radius < _FINEST:
            self.radius = _FIRST

    def propose(self, request: Request, believed: Floats) -> Proposal:
        """Under noise it starts from the point ``believed`` best, and notes the next such."""
        run, rng, swarm = self._run, request.rng, self._swarm(request)
        best = request.reach.pin(believed) if run.noisy else swarm[0]
        if probe := self._probe(request, best):
            return probe
        fit = self._model.close(best)
        data = dict(fit.note)
        if run.noisy:
            values = np.where(request.reach.holds(fit.x), fit.believed, np.inf)
            best = fit.x[values.argmin()] if np.isfinite(values).any() else best
            data["believed"] = best[None]
        used = ~np.isnan(run.conditions.blank(best[None])[0])
        x = self._flights(rng, swarm, best, used)
        if run.settings.local_moves:
            x = np.concatenate([x, self._neighbours(rng, best, used)])
        chosen = best_move(run, request, x, lambda x: fit.rate(x, run.settings.optimism))
        # Without optimism: uncertainty grows with distance, so its slope leads away for ever.
        for _ in range(_DOWNHILL_STEPS * run.settings.local_moves):
            chosen = best_move(run, request, self._downhill(fit, chosen[0], best), fit.rate)
        return Proposal(MOVE, chosen, data)

    def _swarm(self, request: Request) -> Floats:
        """The best points. The later of two equals leads, so that it can cross a plateau."""
        x, scores = self._model.history.x, self._model.history.scores
        order = np.lexsort((-np.arange(len(x)), scores, ~request.reach.holds(x)))
        order = order[scores[order] != ranking.FAILED]
        return request.reach.pin(x[order[: self._run.settings.auxiliary_size + 1]])

    def _probe(self, request: Request, best: Floats) -> Proposal | None:
        """Changes each coordinate once, alone. Among steps and categories that does not pay."""
        run, space = self._run, self._space
        if not run.settings.probes or space.has_steps or len(self._model.history.pending) > 1:
            return None
        free = np.flatnonzero(request.reach.free(space))
        if self._probed >= min(len(free), _MOST_PROBES) or run.spent > 10 * space.dimension + 20:
            return None
        step, columns = np.zeros((1, len(best))), free[self._probed :: _MOST_PROBES]
        step[0, columns] = _PROBE * request.rng.choice([-1, 1], len(columns))
        return Proposal(PROBE, space.reflect(best + step * self._shape * space.reach(best)), {})

    def _flights(self, rng: Rng, swarm: Floats, best: Floats, used: Mask) -> Floats:
        space, steps = self._space, self._moves.flights(rng, swarm, best, _RATED) - best
        lengths = np.linalg.norm(used * steps / space.reach(best), axis=1, keepdims=True)
        longest = _LONGEST_FLIGHT * self.radius
        return space.snap(best + steps * (longest / np.maximum(lengths, longest)))

    def _neighbours(self, rng: Rng, x: Floats, used: Mask) -> Floats:
        space, shape = self._space, (_RATED, len(x))
        spread = np.minimum(self.radius * self._shape, _WIDEST) * space.reach(x)
        moved = space.snap(space.clip(x + spread * rng.standard_normal(shape)))
        if space.has_steps:
            moved = mutate(space, rng, moved, space.stepped & (space.categorical | (moved == x)))
        # A step cannot be made smaller, so there the radius says how many change.
        share = np.maximum(min(_CHANGED / used.sum(), 0.5), space.stepped * self.radius)
        changed = (rng.random(shape) < share) & used
        changed[:, self._run.conditions.switches] = False
        return np.where(changed, moved, x)

    def _downhill(self, fit: Fit, x: Floats, origin: Floats) -> Floats:
        """Points from ``x`` down the model's slope, in strides set by its way from ``origin``."""
        space, slope = self._space, fit.slope_of(x)
        reach = space.reach(origin)
        stride = np.linalg.norm(np.where(space.categorical, 0, x - origin) / reach)
        slope[((x <= space.low) & (slope > 0)) | ((x >= space.high) & (slope < 0))] = 0
        direction = slope / (np.linalg.norm(slope) or 1)
        return space.snap(space.clip(x - _STRIDES * stride * reach * direction))
