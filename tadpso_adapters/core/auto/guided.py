"""The first stage: a few particles of each population, whose moves the model chooses."""

import numpy as np

from tadpso_adapters.core.auto import local
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask, Rng, Scores
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.paper.flight import MOVE
from tadpso_adapters.core.paper.orthogonal import OrthogonalArray
from tadpso_adapters.core.paper.tadpso import DualPSO
from tadpso_adapters.core.surrogate.model import Fit, Model

_DRAWS = 200  # of the random factors, for each move
_DOWNHILL_STEPS = 2
_START_SPREAD = 0.7  # of the range
_MAIN_OPTIMISM, _AUXILIARY_OPTIMISM = 1.5, 1.0  # in standard deviations


class GuidedDualPSO(DualPSO):
    settings: AutoSettings
    saved = "_exemplar _starts _points"

    def __init__(self, run: Run[AutoSettings], rng: Rng, model: Model) -> None:
        super().__init__(run, rng)
        self._model = model
        self._array = OrthogonalArray(self.space.dimension)
        self._exemplar = self.space.centre
        self._starts = self._latin_hypercube(rng)
        self._probes = local.Probes(self.space)
        self._points = 0  # proposed, or told unasked

    def _latin_hypercube(self, rng: Rng) -> Floats:
        size, space = self.particles.size, self.space
        strata = rng.permuted(np.tile(np.arange(size)[:, None], space.dimension), axis=0)
        unit = (strata + rng.random(strata.shape)) / size
        if self.settings.central_start:
            # Wherever the optimum lies, central points are nearer to it on average.
            unit = np.where(space.levels <= 4, unit, 0.5 + (unit - 0.5) * _START_SPREAD)
            unit = np.where(space.categorical, (strata + 0.5) % space.levels / space.levels, unit)
            unit[1] = np.where(space.categorical, unit[1], 0.5)
        return space.from_unit(unit)

    def propose(self, request: Request) -> Proposal:
        proposal = self.placement(request) or self._probe(request) or self._local_move(request)
        return proposal or self._guided_move(request)

    def claim(self, proposal: Proposal) -> None:
        super().claim(proposal)
        self._points += len(proposal.x)

    def welcome(self, x: Floats, scores: Scores) -> None:
        super().welcome(x, scores)
        self._points += len(x)

    def placement(self, request: Request) -> Proposal | None:
        proposal = super().placement(request)
        if proposal is not None and self.turn < self.particles.size:
            starts = self._starts[proposal.data["turn"]]
            untried = self.run.novelty.are_new(starts)
            proposal.x[untried] = starts[untried]
        return proposal

    def _probe(self, request: Request) -> Proposal | None:
        """Probes build on one another, so they are left out while many candidates are open."""
        particles, rng, novelty = self.particles, request.rng, self.run.novelty
        if not self.settings.probes or self._model.open_count > 1:
            return None
        best = particles.best_x[particles.leader]
        unused = self._unused(best)
        x = self._probes.at(rng, best, unused, self._points - particles.size)
        if x is None:
            return None
        if (unused & ~self._unused(x[0])).any():
            # Another branch: the best point's values for its coordinates were never tested.
            x = np.where(unused, self.space.uniform(rng, _DRAWS), x)
            optimism = _MAIN_OPTIMISM * self.settings.optimism
            x = novelty.best_untried(x, self._model.fit(best).rate(x, optimism))
        return self._by_leader(x) if novelty.are_new(x)[0] else None

    def _unused(self, x: Floats) -> Mask:
        return np.isnan(self.run.conditions.blank(x[None])[0])

    def _local_move(self, request: Request) -> Proposal | None:
        """Two moves in three at first, and later one in seven, follow the model's slope."""
        particles, space, rng, count = self.particles, self.space, request.rng, self._points
        is_due = count % 3 > 0 if count < 20 + 4 * space.dimension else count % 7 == 0
        if not (is_due and self.settings.local_moves):
            return None
        best, swarm = particles.best_x[particles.leader], particles.best_x[self.main_size :]
        fit, novelty = self._model.fit(best), self.run.novelty
        flights = self._flights(rng, np.array([self.main_size + count % len(swarm)]), _DRAWS // 2)
        x = np.concatenate([flights, local.neighbours(space, rng, best, swarm, _DRAWS // 2)])
        chosen = novelty.best_untried(x, fit.rate(x, _AUXILIARY_OPTIMISM * self.settings.optimism))
        # Without optimism: uncertainty grows with distance, so its slope leads away for ever.
        for _ in range(_DOWNHILL_STEPS):
            x = local.downhill(space, fit.rate, chosen, best)
            chosen = novelty.best_untried(x, fit.rate(x))
        return self._by_leader(chosen, model=fit.parameters[None])

    def _by_leader(self, x: Floats, **data: Floats) -> Proposal:
        """An extra move. If the others took turns at these, all would gather in one basin."""
        turn = np.array([self.particles.leader])
        return Proposal(MOVE, x, {"turn": turn, "velocity": np.zeros_like(x), **data})

    def _guided_move(self, request: Request) -> Proposal:
        particles, rng, row = self.particles, request.rng, self.movers()[:1]
        fit = self._model.fit(particles.best_x[particles.leader])
        is_main = row[0] < self.main_size
        if is_main:
            self._exemplar = self._learn_exemplar(rng, row, fit)
        x = self._flights(rng, row, _DRAWS)
        optimism = self.settings.optimism * (_MAIN_OPTIMISM if is_main else _AUXILIARY_OPTIMISM)
        chosen = self.run.novelty.best_untried(x, fit.rate(x, optimism))
        data = {
            "turn": self.turn + (row - self.turn) % particles.size,
            "velocity": chosen - particles.x[row],
            "model": fit.parameters[None],
        }
        return Proposal(MOVE, chosen, data)

    def _flights(self, rng: Rng, row: Ints, count: int) -> Floats:
        space, (x, _) = self.space, self.step(rng, row.repeat(count))
        # Clipped moves can reach an optimum on a bound; reflected ones do not pile up there.
        clipped, reflected = space.clip(x[: count // 4]), space.reflect(x[count // 4 :])
        return space.snap(np.concatenate([clipped, reflected]))

    def _learn_exemplar(self, rng: Rng, row: Ints, fit: Fit) -> Floats:
        """Orthogonal learning, with the design evaluated on the model, where it is free."""
        own, donated = self.particles.best_x[row], self.particles.read(self.donors(rng, row))
        mixtures = np.where(self._array.rows(np.arange(self._array.size)), donated, own)
        values = fit.rate(mixtures)
        levels = self._array.best_levels(np.minimum(values, 1e100)[None])
        predicted = np.where(levels, donated, own)
        return predicted[0] if fit.rate(predicted)[0] <= values.min() else mixtures[values.argmin()]

    def donors(self, rng: Rng, rows: Ints) -> Ints:
        return self.particles.tournaments(rng, rows, np.arange(self.particles.size))

    def guides(self, rows: Ints) -> Floats:
        return self._exemplar if rows[0] < self.main_size else super().guides(rows)
