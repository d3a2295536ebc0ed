"""The first stage: a few particles of each population, whose moves the model chooses."""

import numpy as np

from tadpso_adapters.core.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.auto import local
from tadpso_adapters.core.auto.model import Fit, Model
from tadpso_adapters.core.flight import MOVE
from tadpso_adapters.core.orthogonal import OrthogonalArray
from tadpso_adapters.core.proposal import Proposal
from tadpso_adapters.core.strategy import Request, Run
from tadpso_adapters.core.variants.tadpso import DualPSO

_DRAWS = 200  # of the random factors, for each move
_START_SPREAD = 0.7  # of the range
_MAIN_OPTIMISM, _AUXILIARY_OPTIMISM = 1.5, 1.0  # in standard deviations


class GuidedDualPSO(DualPSO):
    def __init__(self, run: Run, rng: Rng, model: Model) -> None:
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
        return self.placement(request) or self._probe(request) or self._guided_move(request)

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
        particles = self.particles
        if not self.settings.probes or self._model.open_count > 1:
            return None
        best = particles.best_x[particles.leader]
        x = self._probes.at(request.rng, best, self._points - particles.size)
        return self._move_to(x) if x is not None and self.run.novelty.are_new(x)[0] else None

    def _guided_move(self, request: Request) -> Proposal:
        particles, space, rng = self.particles, self.space, request.rng
        row = self.movers()[:1]
        best = particles.best_x[particles.leader]
        fit = self._model.fit(best)
        is_main = row[0] < self.main_size
        if is_main:
            self._exemplar = self._learn_exemplar(rng, row, fit)
        near = _DRAWS // 2 if self.settings.neighbours and not is_main else 0
        x, _ = self.step(rng, row.repeat(_DRAWS - near))
        # Clipped moves can reach an optimum on a bound; reflected ones do not pile up there.
        clipped = len(x) // 4
        x = space.snap(np.concatenate([space.clip(x[:clipped]), space.reflect(x[clipped:])]))
        swarm = particles.best_x[self.main_size :]
        x = np.concatenate([x, local.neighbours(space, rng, best, swarm, near)])
        optimism = self.settings.optimism * (_MAIN_OPTIMISM if is_main else _AUXILIARY_OPTIMISM)
        chosen = self.run.novelty.best_untried(x, fit.rate(x, optimism))
        # Without optimism: uncertainty grows with distance, so its slope leads away for ever.
        for _ in range(0 if is_main else self.settings.downhill_steps):
            x = local.downhill(space, fit.rate, chosen, best)
            chosen = self.run.novelty.best_untried(x, fit.rate(x))
        return self._move_to(chosen, model=fit.parameters[None])

    def _move_to(self, x: Floats, **data: Floats) -> Proposal:
        row = self.movers()[:1]
        turn = self.turn + (row - self.turn) % self.particles.size
        return Proposal(MOVE, x, {"turn": turn, "velocity": x - self.particles.x[row], **data})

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
