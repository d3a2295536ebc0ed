"""CMA-ES under noise: its population grows until it shows a trend that luck would not."""

import math

import numpy as np

from tadpso_adapters.core.auto.evaluated.cma_run import CmaRun, smallest_size
from tadpso_adapters.core.basics.arrays import Floats, Scores
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal

_SURE = 2.8  # deviations that a trend must show; it is tested again and again
_GROWTH = 1.5
_MOST_NUMBERS = 2**18  # in one generation


class NoisyRun(CmaRun):
    """``best_x`` is its mean, or the nearest feasible sample where some are not."""

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        if proposal.data["run"][0] != self.serial:
            return
        known = scores != ranking.FAILED
        self._x.append((x + proposal.data["excess"])[known])
        self._scores.append(scores[known])
        self._collected += int(known.sum())
        if self._collected >= self._size:
            self._judge(np.concatenate(self._x), np.concatenate(self._scores))

    def recentre(self, x: Floats, score: np.complex128) -> None:
        """A better value elsewhere is more likely luck."""

    def is_spent(self, record: complex) -> bool:
        return False

    def _judge(self, samples: Floats, scores: Scores) -> None:
        distribution = self._distribution
        ranks = ranking.ranks(scores) - (len(scores) - 1) / 2
        z = distribution.whiten(samples - distribution.mean)
        # Once a trend has been proved, a population that has grown need not prove each step.
        needs_no_proof = distribution.generation and len(z) >= 2 * smallest_size(z.shape[1])
        has_slope = _follows(ranks, z)
        has_bowl = _follows(ranks, (z * z).sum(axis=1, keepdims=True))
        if not has_slope and _follows(np.abs(ranks), z):  # go where the scatter is less
            self._step(samples, np.abs(ranks))
        elif has_slope or has_bowl or (needs_no_proof and _follows(ranks, z, sure=0)):
            # The better half counts alike, or the lucky would lead to where the noise is largest.
            self._step(samples, np.maximum(ranks, 0))
        elif samples.size < _MOST_NUMBERS:
            self._size = int(self._collected * _GROWTH)
        else:
            self._x, self._scores, self._collected = [], [], 0
        feasible = ranking.are_feasible(scores)
        if feasible.all():
            self.best_x = self._space.snap(self._space.clip(distribution.mean))
        elif feasible.any():
            gaps = np.abs(distribution.whiten(samples[feasible] - distribution.mean)).sum(axis=1)
            self.best_x = self._space.snap(self._space.clip(samples[feasible][gaps.argmin()]))

    def _step(self, samples: Floats, key: Floats) -> None:
        """The mean moves by the better half's offset from all samples, which has least scatter."""
        ranked = samples[self._order(samples, key)]
        mean = self._distribution.mean
        self._advance(ranked)
        offset = ranked[: len(ranked) // 2].mean(axis=0) - ranked.mean(axis=0)
        self._distribution.mean = mean + offset
        self._keep_in_range()
        self._size = max(smallest_size(self._space.dimension), int(self._size / _GROWTH**2))


def _follows(key: Floats, z: Floats, sure: float = _SURE) -> bool:
    """A chi-square test of the correlations with all columns, after Wilson and Hilferty."""
    key, z = key - key.mean(), z - z.mean(axis=0)
    squares = (key @ z) ** 2 * len(key) / np.maximum((key @ key) * (z * z).sum(axis=0), 1e-300)
    variance = 2 / (9 * z.shape[1])
    return bool(np.cbrt(squares.mean()) - 1 + variance > sure * math.sqrt(variance))
