"""The prior of the model of learning curves, and how well its intervals cover."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from benchmarks.fitting.episodes import Episode, episodes
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.curves.regression import LOGISTIC_SCALE, CurvePrior

# Values around the best one, in units of what tuning gains. A pruner asks most about the best.
_LEVELS, _WEIGHTS = np.array([-0.15, -1e-6, 0.15, 0.5, 1.5]), np.array([2, 6, 2, 1, 1]) / 12
_EPISODES = 20  # of each pool
_ITERATIONS = 6
_PULL = 1e-3  # of the present numbers, on the logarithms of the new ones


def fit() -> Iterator[str]:
    """Minimises the log loss of the forecast that a curve ends below each of several levels."""
    sample = episodes(development=True, each=_EPISODES)
    start = CurvePrior()

    def penalised(moves: Floats) -> float:
        loss = _loss(CurvePrior(*np.exp(moves) * start), sample)
        return 100 * (loss + _PULL * float(moves @ moves))

    options = {"maxiter": _ITERATIONS, "eps": 1e-5}
    moves = minimize(penalised, np.zeros(len(start)), method="L-BFGS-B", options=options).x
    found = CurvePrior(*np.exp(moves) * start)
    before, after = _loss(start, sample), _loss(found, sample)
    yield f"{len(sample)} episodes. Log loss: {before:.4f} now, {after:.4f} with"
    yield from (f"{name}: {value:.2g}" for name, value in found._asdict().items())


def coverage() -> Iterator[str]:
    """By the interval of 90%, on the held-out tasks."""
    covered: dict[str, list[bool]] = {}
    for episode in episodes(development=False, each=_EPISODES):
        chances = _chances_below(episode, episode.finals)
        covered.setdefault(episode.source, []).extend(np.abs(chances - 0.5) <= 0.45)
    for source, hits in covered.items():
        yield f"{source}: {np.mean(hits):.0%} of {len(hits)} are covered"


def _chances_below(episode: Episode, values: Floats) -> Floats:
    mean, deviation = episode.model.forecast(episode.standings, episode.trainings)
    return np.asarray(expit((episode.model.warped(values) - mean) / (LOGISTIC_SCALE * deviation)))


def _loss(prior: CurvePrior, sample: list[Episode]) -> float:
    losses = []
    for episode in sample:
        episode.model.set_prior(prior)
        levels = episode.model.best + episode.gain * _LEVELS[:, None]
        chances = _chances_below(episode, levels)
        right = np.where(episode.finals < levels, chances, 1 - chances)
        losses.append(-_WEIGHTS @ np.log(right + 1e-3))
    return float(np.concatenate(losses).mean())
