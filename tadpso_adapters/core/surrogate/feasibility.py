"""The chances that an evaluation gives a value, and that it meets each constraint.

They multiply the expected improvement, as in Gelbart, Snoek and Adams (2014):
https://arxiv.org/abs/1403.5607.
"""

from functools import partial

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.surrogate import normal
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.model import Term, Window
from tadpso_adapters.core.surrogate.priors import GLOBAL, LOCAL

_CAUTION = 4  # the power of the chance of success: a failure teaches nothing about the values
_FEWEST_TIED = 3
_TIED_SHARE = 1 / 6  # of the values, from which equal ones make a plateau
_GOOD_SHARE = 0.3  # of the distinct values, the best, among which ties are no plateau to avoid
_MOST_MODELS = 6  # further constraints share the last one, as their maximum


def success_term(window: Window) -> list[Term]:
    """One term, or none unless some points have been of use and others have not."""
    evidence = window.evidence
    failed = evidence.scores == ranking.FAILED
    if window.model.run.objectives == 1:
        failed |= _on_plateau(np.where(evidence.estimated, np.nan, evidence.values[:, 0]))
    # Where something obstructs trainings, a stopped one does not show that it could have ended.
    known = failed | ~(evidence.estimated & evidence.obstructed.any())
    failed = failed[known]
    if failed.all() or not failed.any():
        return []
    y = (failed - failed.mean()) / failed.std()
    process = window.fit("failure", window.z[known], y, GLOBAL.noisier())
    # Measured from the successes, so that failures at random do not steer the search.
    limit = (process.fitted()[~failed].mean() + y.max()) / 2
    return [lambda z, x: _CAUTION * _log_chance_below(process, limit, z, x)]


def _on_plateau(values: Floats) -> Mask:
    """The values no better than one that many share, as when a classifier predicts one class."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    is_shared = counts >= max(_FEWEST_TIED, _TIED_SHARE * counts.sum())
    is_shared[: 1 + int(_GOOD_SHARE * len(distinct))] = False
    return values >= distinct[is_shared].min(initial=np.inf)


def constraint_terms(window: Window) -> list[Term]:
    """One for each constraint that a point has violated."""
    terms: list[Term] = []
    for name, column in _violated_constraints(window):
        known = ~np.isnan(column)
        z, y = window.z[known], column[known]
        if (y > 0).any() and (y == 0).any() and not (y < 0).any():
            # How far inside a feasible point lies is unknown; the trend outside estimates it.
            trend = window.fit(f"{name} outside", z[y > 0], y[y > 0], LOCAL).predict(z)[0]
            y = np.where(y > 0, y, np.minimum(trend, -0.1))
        terms.append(partial(_log_chance_below, window.fit(name, z, y, LOCAL), 0))
    return terms


def _violated_constraints(window: Window) -> list[tuple[str, Floats]]:
    """Each in multiples of its median size, and compressed beyond that."""
    evidence = window.evidence
    columns = []
    is_bare = np.isnan(evidence.constraints).all(axis=1) & (evidence.scores != ranking.FAILED)
    bare = np.where(is_bare, ranking.violations(evidence.scores), np.nan)
    for index, column in enumerate([bare, *evidence.constraints.T]):
        if (column > 0).any():
            unit = min(np.median(np.abs(column[np.abs(column) > 0])), 1e300)
            columns.append((f"constraint {index}", np.arcsinh((column / unit).clip(-1e3, 1e3))))
    if rest := [column for _, column in columns[_MOST_MODELS - 1 :]]:
        columns[_MOST_MODELS - 1 :] = [("constraints", np.fmax.reduce(rest))]
    return columns


def _log_chance_below(process: GaussianProcess, limit: float, z: Floats, _: Floats) -> Floats:
    mean, variance = process.predict(z)
    return normal.log_cdf((limit - mean) / np.sqrt(variance))
