"""Which trials the noise leaves level with the best, and what they are worth without luck."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tadpso_adapters.core.analysis.regression import (
    LEVEL,
    WITHIN,
    Regression,
    features_of,
    gap_quantile,
)
from tadpso_adapters.core.analysis.trials import Layout
from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.surrogate import normal
from tadpso_adapters.core.surrogate.priors import Prior

_NEAREST, _LEADING, _FEWEST, _MOST_AVERAGED = 200, 50, 12, 64
# The fit starts from much noise: from little, a few dozen trials are interpolated, luck and all.
_PRIOR = Prior(0.5, (0.0, -2.0, -2.0, -2.0), 0.7, 0.5, 6.0)
_KNEES = 0.5, 3.0, 20.0  # in median gaps
_UNRESOLVED = 1e-3  # noise below this share of the variance needs a closer look
_QUIETER = 0.2  # the ratio of two noises beyond which the larger is only a misfit further away
_UNSURE_FIT = 1.25  # on the deviation: the posterior takes its fitted hyperparameters for certain
# How far a pruner's verdict may follow the noise of the final value. Nothing in a study tells.
_CORRELATIONS = 0.5, 0.9
_BEHIND, _UNLUCKY = 1.28, 2.33  # deviations: one-sided tests at 10% and 1%


class Ties(NamedTuple):
    rows: Ints  # the best, and then the others by the value to expect
    expected: float
    interval: tuple[float, float]
    noise: float  # a standard deviation, near the best


def fit_near_best(
    layout: Layout, values: Floats, best: int, rows: Ints, zoom: bool = False
) -> Regression:
    """The likeliest warp decides whether noise grows with the value."""
    if len(rows) > _NEAREST + _LEADING:
        leading = rows[np.argsort(values[rows], kind="stable")[:_LEADING]]
        rows = np.union1d(_by_distance(layout, best, rows)[:_NEAREST], leading)
    rows = np.union1d(rows, [best])
    median = gap_quantile(values[rows], 0.5)
    knees = [knee * median for knee in _KNEES]
    # Once a search has converged, its median gap is no measure of the space.
    knees[-1] = max(knees[-1], 3 * gap_quantile(values[rows], 0.9))
    fits = (Regression(layout, rows, values, knee, _PRIOR, zoom) for knee in knees)
    return max(fits, key=lambda fit: fit.log_evidence)


def find_ties(
    layout: Layout, values: Floats, eligible: Mask, best: int, near: Regression, stopped: Mask
) -> Ties:
    """A trial is tied unless its own value or the model shows it to be worse.

    ``near`` is a fit near the best, to measured values alone. ``stopped`` trials have none.
    """
    equal = np.flatnonzero(eligible & (values == values[best]))
    model = None if _repeats_agree(layout, values) else _zoomed(layout, values, best, near)
    if model is None:
        return Ties(equal, values[best], (values[best], values[best]), 0.0)
    noise = model.process.noise
    (best_mean, best_variance) = model.posterior(layout.used[[best]])
    limit = np.maximum(
        model.unwarped(best_mean + _UNLUCKY * np.sqrt(noise + best_variance)), values[best]
    )
    rows = np.flatnonzero(eligible & (values <= limit))
    mean, variance = model.posterior(layout.used[rows])
    is_level = mean - best_mean <= _BEHIND * np.sqrt(variance + best_variance)
    is_level &= np.isin(rows, model.rows) | (variance <= noise)  # else the model has no view
    is_level |= np.isin(rows, equal)
    rows, mean, variance = rows[is_level], mean[is_level], variance[is_level]
    survival = _survival(layout, best, stopped)
    low, expected, high = model.unwarped(_true_value(model, layout.used[rows], survival)).tolist()
    ordered = rows[np.lexsort([mean, rows != best])]
    shown = _luck_of_survivors(survival)[1].mean()
    return Ties(ordered, expected, (low, high), model.noise_at(layout.used[[best]]) / shown**0.5)


def _survival(layout: Layout, best: int, stopped: Mask) -> float:
    """The share that ran to their end, of the half of the trials that is nearest to the best."""
    rows = np.flatnonzero(stopped | layout.measured)
    nearest = _by_distance(layout, best, rows)[: len(rows) // 2]
    return float(1 - stopped[nearest].sum() / (len(nearest) + 1))


def _by_distance(layout: Layout, best: int, rows: Ints) -> Ints:
    features = features_of(layout, np.array([best]))
    offsets = features.of_used(layout.used[rows]) - features.of_used(layout.used[[best]])
    return rows[np.argsort((offsets**2).sum(axis=1), kind="stable")]


def _true_value(model: Regression, tied: Floats, survival: float) -> Floats:
    """The median and the interval's ends, for one of the ``tied`` positions taken at random.

    It averages over the levels of noise that the trials allow, and over the luck of survivors.
    """
    tied = tied[:: 1 + len(tied) // _MOST_AVERAGED]
    log_odds, noises, means, variances = map(np.array, zip(*model.by_noise(tied), strict=True))
    luck, shrinkage = _luck_of_survivors(survival)[..., None, None]
    centres = means + luck * np.sqrt(noises[:, None] / shrinkage)
    deviations = _UNSURE_FIT * np.sqrt(variances / shrinkage)
    weights = np.broadcast_to(np.exp(log_odds - log_odds.max())[:, None], centres.shape)
    counts = weights > 1e-3
    return _mixture_quantiles(centres[counts], deviations[counts], weights[counts])


def _luck_of_survivors(survival: float) -> Floats:
    """Their mean noise, in its deviations, and the share of its variance that they show.

    One column for each correlation. These are the moments of Heckman's (1979) selection model.
    """
    if survival == 1:
        return np.array([[0.0], [1.0]])
    cut = float(normal.quantile(np.array(survival)))
    mills_ratio = math.exp(-cut * cut / 2) / math.sqrt(math.tau) / survival
    rho = np.array(_CORRELATIONS)
    return np.array([rho * mills_ratio, 1 - rho**2 * mills_ratio * (mills_ratio + cut)])


def _repeats_agree(layout: Layout, values: Floats) -> bool:
    """Whether at least three trials repeated a point, and each got the same value again."""
    measured = np.isfinite(values)
    points = np.nan_to_num(layout.used[measured], nan=np.inf)
    distinct = len(np.unique(points, axis=0))
    outcomes = len(np.unique(np.column_stack([points, values[measured]]), axis=0))
    return outcomes == distinct <= len(points) - 3


def _zoomed(layout: Layout, values: Floats, best: int, model: Regression) -> Regression | None:
    """Refits to the better half while the noise does not show, or is far smaller there.

    None if that half is all of one value.
    """
    while len(model.rows) >= 2 * _FEWEST:
        rows = model.rows[np.argsort(model.process.fitted(), kind="stable")[: len(model.rows) // 2]]
        if not np.ptp(values[np.r_[rows, best]]):
            return None
        closer = fit_near_best(layout, values, best, rows, zoom=True)
        is_resolved = model.process.noise >= _UNRESOLVED
        at_best = layout.used[[best]]
        if is_resolved and closer.noise_at(at_best) > _QUIETER * model.noise_at(at_best):
            break
        model = closer
    return model


def is_clear_gain(ties: Ties, row: int, value: float) -> bool:
    """Whether a trial's value lies behind the best by more than noise and luck explain."""
    doubt = (ties.interval[1] - ties.interval[0]) / 2
    return row not in ties.rows and value - ties.expected > math.hypot(WITHIN * ties.noise, doubt)


def on_other_rows(ties: Ties, fold_scores: Sequence[Sequence[float]]) -> Ties:
    """Widens the interval by the error of a mean over folds (Nadeau and Bengio, 2003)."""
    with np.errstate(over="ignore"):
        variances = [np.var(s) * (1 / len(s) + 1 / (len(s) - 1)) for s in fold_scores]
    margin = WITHIN * math.sqrt(np.mean(variances))
    (low, high) = ties.interval
    below, above = math.hypot(ties.expected - low, margin), math.hypot(high - ties.expected, margin)
    return ties._replace(interval=(ties.expected - below, ties.expected + above))


def _mixture_quantiles(means: Floats, deviations: Floats, weights: Floats) -> Floats:
    """The median and the interval's ends, for one of these normal laws taken at random."""
    grid = np.linspace((means - 4 * deviations).min(), (means + 4 * deviations).max(), 800)
    below = np.exp(normal.log_cdf((grid[:, None] - means) / deviations)) @ weights / weights.sum()
    return np.interp([(1 - LEVEL) / 2, 0.5, (1 + LEVEL) / 2], below, grid)
