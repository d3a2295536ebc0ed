"""One run of CMA-ES in a box, by ask and tell, with its stopping rules."""

import math

import numpy as np

from tadpso_adapters.core.auto.evaluated.cma import SearchDistribution
from tadpso_adapters.core.auto.settings import AutoSettings
from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng, Scores
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.proposal import Proposal
from tadpso_adapters.core.contract.strategy import Request, Run
from tadpso_adapters.core.space.novelty import mutate

SAMPLE = "sample"
_STEP_SPREAD = 0.3  # in steps: the least spread of a stepped coordinate, so that it can move
_WIDEST = 0.3  # as a share of the range
_FARTHEST_OUTSIDE = 3  # spreads
_OUTSIDE_PENALTY = 0.3  # as a share of a generation's ranks


def smallest_size(dimension: int) -> int:
    """The default population size (Hansen, 2016, equation 48)."""
    return 4 + int(3 * math.log(max(dimension, 2)))


class CmaRun(Stateful):
    saved = (
        "serial _size is_large best_x best_score _distribution _x _scores _told _collected _window "
        "_medians _idle"
    )

    def __init__(
        self, run: Run[AutoSettings], serial: int, start: Floats, spread: float, size: int
    ) -> None:
        self._run, self._space = run, run.space
        self.serial, self._size = serial, size
        self.is_large = size > smallest_size(run.space.dimension)
        self.best_x = run.space.snap(start)
        self.best_score = ranking.NO_SCORE
        scale = spread * run.space.reach(start)
        self._distribution = SearchDistribution(start, scale, run.settings.correlations)
        self._keep_in_range()
        self._x: list[Floats] = []
        self._scores: list[Scores] = []
        self._told = self._collected = 0
        self._window = 25 + math.ceil(25 * run.space.dimension / size)
        self._medians: list[complex] = []  # of the last two windows of generations
        self._idle = 0  # generations since the best improved

    @property
    def generation(self) -> int:
        return self._distribution.generation

    def propose(self, request: Request) -> Proposal:
        wanted = request.limit if request.eager else max(self._size - self._collected, 1)
        count = min(wanted, request.limit)
        samples = self._distribution.points(
            request.rng.standard_normal((count, self._space.dimension))
        )
        inside = self._space.clip(samples)
        # Learning from clipped samples would bias the search away from the bounds.
        data = {"excess": samples - inside}
        data |= {"run": np.full(count, self.serial), "told": np.full(count, self._told)}
        return Proposal(SAMPLE, self._finish(request.rng, inside), data)

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        data = proposal.data
        if data["run"][0] != self.serial:
            return
        best = scores.argmin()
        if scores[best] < self.best_score:
            self._idle = 0
        if scores[best] <= self.best_score and scores[best] != ranking.FAILED:  # a tie drifts on
            self.best_x, self.best_score = x[best].copy(), scores[best]
        lag = self._told - int(data["told"][0])
        self._told += len(x)
        self._collected += len(x)
        self._x.append(x + data["excess"])
        self._scores.append(scores)
        # With many candidates open, generations grow so that most samples are not out of date.
        if self._collected >= max(self._size, min(2 * lag, 20 * self._size)):
            samples = np.concatenate(self._x)
            self._advance(samples[self._order(samples, np.concatenate(self._scores))])

    def recentre(self, x: Floats, score: np.complex128) -> None:
        """Moves to a better point that was found elsewhere."""
        self.best_x, self.best_score, self._idle = x, score, 0
        self._distribution.mean = x.copy()

    def is_spent(self, record: complex) -> bool:
        """Whether it has converged, has stalled, or is settling well above ``record``."""
        distribution, medians = self._distribution, self._medians
        if self._collected or not medians:  # only a new generation changes the answer
            return False
        resolution = 1e-14 * np.abs(distribution.mean) + 1e-16 * self._space.width
        if (distribution.scale < resolution).all():
            return True
        if self._is_within(1e-12 * abs(ranking.value_of(self.best_score)), 6):
            return True
        behind = ranking.gap(self.best_score, record)
        if 0 < behind < math.inf and self._is_within(behind / 100, self._window // 2):
            return True
        if len(medians) < 2 * self._window or self._idle < self._window:
            return False
        older, newer = np.sort(np.array(medians).reshape(2, -1))[:, self._window // 2]
        return not newer < older

    def _is_within(self, gap: float, generations: int) -> bool:
        """Whether the latest generations' medians all exceed the best by at most ``gap``."""
        best = self.best_score
        recent = self._medians[: -generations - 1 : -1]
        return len(self._medians) >= generations and all(
            ranking.gap(median, best) <= gap < math.inf or median == best != ranking.FAILED
            for median in recent
        )

    def _order(self, samples: Floats, scores: Floats | Scores) -> Ints:
        """Best first. A sample outside the box loses ranks, as nothing else there leads back."""
        space = self._space
        order = np.argsort(scores, kind="stable")
        excess = np.where(space.categorical, 0, samples - space.clip(samples))
        if not np.count_nonzero(excess):
            return order
        outside = ((excess / self._distribution.scale) ** 2).sum(axis=1) / math.sqrt(
            space.dimension
        )
        ranks = np.arange(len(order)) / len(order) + _OUTSIDE_PENALTY * outside[order]
        return order[np.argsort(ranks, kind="stable")]

    def _advance(self, ranked: Floats) -> None:
        scores = np.sort(np.concatenate(self._scores))
        self._medians.append(scores[len(scores) // 2])
        del self._medians[: -2 * self._window]
        self._x, self._scores, self._collected = [], [], 0
        self._idle += 1
        self._distribution.update(
            np.where(self._space.categorical, self._distribution.mean, ranked)
        )
        self._keep_in_range()
        if self.is_large and self._run.left:  # it decays, so that it converges within the budget
            dimension = self._space.dimension
            affordable = self._run.left // (30 + 2 * dimension)
            self._size = max(smallest_size(dimension), min(self._size, affordable))

    def _keep_in_range(self) -> None:
        space, distribution = self._space, self._distribution
        inside = space.clip(distribution.mean)
        reach = space.reach(inside)
        least = 1e-30 * reach + 1e-300
        if space.has_steps:
            level = space.level(inside)
            gap = (space.at_level(level + 1) - space.at_level(level - 1)) / 2
            least = np.where(space.stepped, np.maximum(_STEP_SPREAD * gap, least), least)
        distribution.scale = np.maximum(np.minimum(distribution.scale, reach * _WIDEST), least)
        # Held on a bound, the mean would push against it for ever, and the steps not shrink.
        slack = _FARTHEST_OUTSIDE * distribution.scale
        distribution.mean = np.minimum(
            np.maximum(distribution.mean, inside - slack), inside + slack
        )

    def _finish(self, rng: Rng, x: Floats) -> Floats:
        """Snaps. Categories are those of the best point, now and then redrawn."""
        space = self._space
        if space.has_categories:
            redrawn = space.categorical & (rng.random(x.shape) < 1 / max(space.dimension, 3))
            x = mutate(space, rng, np.where(space.categorical, self.best_x, x), redrawn)
        return space.snap(x)
