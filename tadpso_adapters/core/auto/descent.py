"""One run of the auxiliary population in the second stage: a Gaussian, until it is spent."""

import math
from collections import deque

import numpy as np

from tadpso_adapters.core import ranking
from tadpso_adapters.core.arrays import Floats, Rng, Scores
from tadpso_adapters.core.auto.gaussian import Gaussian
from tadpso_adapters.core.auto.model import Model
from tadpso_adapters.core.novelty import mutate
from tadpso_adapters.core.proposal import Proposal
from tadpso_adapters.core.strategy import Request, Run

SAMPLE, RANKED = "sample", "ranked"
_STEP_SPREAD = 0.3  # in steps: the least spread of a stepped coordinate, so that it can move
_WIDEST = 0.3  # as a share of the range


def smallest_size(dimension: int) -> int:
    return 4 + int(3 * math.log(max(dimension, 2)))


class Descent:
    def __init__(self, run: Run, serial: int, start: Floats, spread: float, size: int) -> None:
        self._run, self._space = run, run.space
        self.serial, self._size = serial, size
        self.best_x, self.best_score = run.space.snap(start), np.complex128(ranking.FAILED)
        scale = spread * run.space.reach(start)
        self._gaussian = Gaussian(start, scale, run.settings.correlations)
        self._keep_in_range()
        self._x: list[Floats] = []
        self._scores: list[Scores] = []
        self._told = self._collected = 0
        window = 25 + math.ceil(25 * run.space.dimension / size)
        self._medians: deque[complex] = deque(maxlen=2 * window)
        self._idle = 0  # generations since the best improved

    def propose(self, request: Request) -> Proposal:
        wanted = request.limit if request.eager else max(self._size - self._collected, 1)
        count = min(wanted, request.limit)
        samples = self._sample(request.rng, count)
        # Learning from reflected samples would bias the search away from the bounds.
        data = {"excess": samples - self._space.reflect(samples), **self._stamp(count)}
        return Proposal(SAMPLE, self._finish(request.rng, samples), data)

    def propose_ranked(self, request: Request, model: Model) -> Proposal:
        """Has the model rank a whole generation, and proposes its most promising member.

        The generation is unbiased, so the Gaussian can learn from the ranking as from real
        values. The proposal carries it as a seed and an order.
        """
        rng, gaussian = request.rng, self._gaussian
        seed = rng.integers(2**62, size=1)
        generation = self._seeded_generation(seed[0], min(3 * self._size, 100))
        x = self._finish(rng, generation)
        centre = np.where(self._space.categorical, self.best_x, gaussian.mean)
        fit = model.fit(centre, gaussian.whiten)
        rating = fit.rate(x)
        order = np.argsort(rating, kind="stable")
        if self._run.settings.avoid_repeats:
            rating[~self._run.novelty.are_new(x)] = math.inf
        data = {"seed": seed, "order": order[None], "model": fit.parameters[None]}
        data["generation"] = np.array([gaussian.generation])
        data["mean"], data["scale"] = np.array([[gaussian.mean], [gaussian.scale]])
        return Proposal(RANKED, x[[rating.argmin()]], data | self._stamp(1))

    def absorb(self, proposal: Proposal, x: Floats, scores: Scores) -> None:
        data = proposal.data
        if data["descent"][0] != self.serial:
            return
        best = scores.argmin()
        if scores[best] < self.best_score:
            self.best_x, self.best_score, self._idle = x[best].copy(), scores[best], 0
        lag = self._told - int(data["told"][0])
        self._told += len(x)
        self._collected += len(x)
        self._x.append(x + data.get("excess", 0))
        self._scores.append(scores)
        if proposal.role == RANKED:
            gaussian, generation = self._gaussian, int(data["generation"][0])
            if generation >= gaussian.generation and self._collected >= max(2, self._size // 6):
                # Workers see results in different orders; this keeps their Gaussians together.
                gaussian.mean, gaussian.scale = data["mean"][0].copy(), data["scale"][0].copy()
                gaussian.generation, order = generation, data["order"][0]
                self._advance(self._seeded_generation(data["seed"][0], len(order))[order])
        # With many candidates open, generations grow so that most samples are not out of date.
        elif self._collected >= max(self._size, min(2 * lag, 20 * self._size)):
            order = np.argsort(np.concatenate(self._scores), kind="stable")
            self._advance(np.concatenate(self._x)[order])

    def recentre(self, x: Floats, score: np.complex128) -> None:
        """Moves to a better point that was found elsewhere."""
        self.best_x, self.best_score, self._idle = x, score, 0
        self._gaussian.mean = x.copy()

    def is_spent(self, record: complex) -> bool:
        """Whether it has converged, has stalled, or is settling well above ``record``."""
        gaussian, medians = self._gaussian, self._medians
        if self._collected or not medians:  # only a new generation changes the answer
            return False
        resolution = 1e-14 * np.abs(gaussian.mean) + 1e-16 * self._space.width
        if (gaussian.scale < resolution).all():
            return True
        if len(medians) < 6:
            return False
        recent, best = [medians[-i] for i in range(1, 7)], self.best_score
        if all(median.real == best.real < math.inf for median in recent):
            highest, lowest = max(median.imag for median in recent) / 2, float(best.imag) / 2
            behind = lowest - float(record.imag) / 2 if record.real == best.real else 0
            if not highest - lowest > max(1e-12 * abs(lowest), behind / 100):
                return True
        window = len(medians) // 2
        if len(medians) != medians.maxlen or self._idle < window:
            return False
        older, newer = np.sort(np.array(medians).reshape(2, window))[:, window // 2]
        return not newer < older

    def _advance(self, ranked: Floats) -> None:
        scores = np.sort(np.concatenate(self._scores))
        self._medians.append(complex(scores[len(scores) // 2]))
        self._x, self._scores, self._collected = [], [], 0
        self._idle += 1
        self._gaussian.update(np.where(self._space.categorical, self._gaussian.mean, ranked))
        self._keep_in_range()

    def _keep_in_range(self) -> None:
        space, gaussian = self._space, self._gaussian
        gaussian.mean = space.clip(gaussian.mean)
        reach = space.reach(gaussian.mean)
        least = 1e-30 * reach + 1e-300
        if space.has_steps:
            level = space.level(gaussian.mean)
            gap = (space.at_level(level + 1) - space.at_level(level - 1)) / 2
            least = np.where(space.stepped, np.maximum(_STEP_SPREAD * gap, least), least)
        gaussian.scale = np.maximum(np.minimum(gaussian.scale, reach * _WIDEST), least)

    def _seeded_generation(self, seed: int, count: int) -> Floats:
        return self._sample(np.random.default_rng(seed), count)

    def _sample(self, rng: Rng, count: int) -> Floats:
        normal = rng.standard_normal((count, self._space.dimension))
        return self._gaussian.points(normal)

    def _finish(self, rng: Rng, x: Floats) -> Floats:
        """Snaps. Categories are those of the best point, now and then redrawn."""
        space, x = self._space, self._space.reflect(x)
        if space.has_categories:
            redrawn = space.categorical & (rng.random(x.shape) < 1 / max(space.dimension, 3))
            x = mutate(space, rng, np.where(space.categorical, self.best_x, x), redrawn)
        return space.snap(x)

    def _stamp(self, count: int) -> dict[str, np.ndarray]:
        return {"descent": np.full(count, self.serial), "told": np.full(count, self._told)}
