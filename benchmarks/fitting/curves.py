"""The prior of the model of learning curves, and how well its intervals cover."""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks.fitting.episodes import Episode, episodes
from tadpso_adapters import Range, minimize
from tadpso_adapters.core.curves.model import CurveModel, CurvePrior, chance_below

_SHARES = (0.04, 0.1, 0.25, 0.5)  # of a curve, at which it is forecast
_LEVELS = np.array([-1.0, -0.3, -0.1, 0.0, 0.0, 0.1, 0.3, 1.0, 3.0])
_FARTHEST = 3.0  # the factor by which one fit may move a number
_EVALUATIONS = 150
_STUDIES = 24
_CHECKED_SHARES = (0.1, 0.25, 0.5)


def fit() -> Iterator[str]:
    """Minimises the log loss of the forecast that a curve ends below each of several levels."""
    sample = episodes(development=True, studies=_STUDIES)
    start = CurvePrior()
    found = minimize(
        lambda x: _loss(CurvePrior(*x), sample),
        [Range(value / _FARTHEST, value * _FARTHEST, log=True) for value in start],
        x0=start,
        sigma=0.5,
        budget=_EVALUATIONS,
        seed=0,
    )
    yield f"{len(sample)} episodes. Log loss: {_loss(start, sample):.4f} now, {found.fun:.4f} with"
    yield from (f"{name}: {value:.2g}" for name, value in zip(start._fields, found.x, strict=True))


def coverage() -> Iterator[str]:
    """By the interval of 90%, on the held-out tasks, stopped trials included."""
    covered: dict[tuple[str, float], list[bool]] = {}
    for episode in episodes(development=False, studies=2 * _STUDIES):
        model = CurveModel(episode.known)
        final = model.warped(np.array(episode.training.final))
        for share in _CHECKED_SHARES:
            chance = chance_below(final, model.forecast(episode.until(share)))[0]
            covered.setdefault((episode.suite, share), []).append(0.05 <= chance <= 0.95)
    for (suite, share), hits in covered.items():
        yield f"{suite}, at {share} of a curve: {np.mean(hits):.0%} of {len(hits)} are covered"


def _loss(prior: CurvePrior, sample: list[Episode]) -> float:
    losses = []
    for episode in sample:
        model, final = CurveModel(episode.known, prior), episode.training.final
        # The levels lie around the best value, in units that do not depend on the prior.
        levels = model.best + _LEVELS * model.unit / prior.unit / 2
        for share in _SHARES:
            chances = chance_below(model.warped(levels), model.forecast(episode.until(share)))
            right = np.where(final < levels, chances, 1 - chances)
            losses.append(-np.log(right + 1e-3).mean())
    return math.fsum(losses) / len(losses)
