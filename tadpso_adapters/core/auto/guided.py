"""The first stage: a few particles of each population, whose moves the model chooses."""

import math

import numpy as np

from tadpso_adapters.core.arrays import Floats, Ints, Rng
from tadpso_adapters.core.auto.model import Fit, Model
from tadpso_adapters.core.flight import MOVE
from tadpso_adapters.core.novelty import mutate
from tadpso_adapters.core.orthogonal import OrthogonalArray
from tadpso_adapters.core.proposal import Proposal
from tadpso_adapters.core.strategy import Request, Run
from tadpso_adapters.core.variants.tadpso import DualPSO

_DRAWS = 200  # of the random factors, for each move
_CLIPPED = _DRAWS // 4
_START_SPREAD = 0.7  # of the range
_MAIN_OPTIMISM, _AUXILIARY_OPTIMISM = 1.5, 1.0  # in standard deviations


class GuidedDualPSO(DualPSO):
    def __init__(self, run: Run, rng: Rng, model: Model) -> None:
        super().__init__(run, rng)
        self._model = model
        self._array = OrthogonalArray(self.space.dimension)
        self._exemplar = self.space.centre
        self._starts = self._latin_hypercube(rng)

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
        return self.placement(request) or self._guided_move(request)

    def placement(self, request: Request) -> Proposal | None:
        proposal = super().placement(request)
        if proposal is not None and self.turn < self.particles.size:
            starts = self._starts[proposal.data["turn"]]
            untried = self.run.novelty.are_new(starts)
            proposal.x[untried] = starts[untried]
        return proposal

    def _guided_move(self, request: Request) -> Proposal:
        particles, space, rng = self.particles, self.space, request.rng
        row = self.movers()[:1]
        best = particles.best_x[particles.leader]
        fit = self._model.fit(best)
        is_main = row[0] < self.main_size
        if is_main:
            self._exemplar = self._learn_exemplar(rng, row, fit)
        x, _ = self.step(rng, row.repeat(_DRAWS))
        # Clipped moves can reach an optimum on a bound; reflected ones do not pile up there.
        x = space.snap(np.concatenate([space.clip(x[:_CLIPPED]), space.reflect(x[_CLIPPED:])]))
        if self.settings.neighbours and not is_main and space.has_steps:
            near = np.tile(best, (_DRAWS // 3, 1))
            changed = rng.random(near.shape) < min(2.5 / space.dimension, 0.5)
            x = np.concatenate([x, mutate(space, rng, near, changed)])
        optimism = _MAIN_OPTIMISM if is_main else _AUXILIARY_OPTIMISM
        rating = fit.rate(x, optimism * self.settings.optimism)
        if self.settings.avoid_repeats:
            rating[~self.run.novelty.are_new(x)] = math.inf
        chosen = x[[rating.argmin()]]
        data = {
            "turn": self.turn + (row - self.turn) % particles.size,
            "velocity": chosen - particles.x[row],
            "model": fit.parameters[None],
        }
        return Proposal(MOVE, chosen, data)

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
