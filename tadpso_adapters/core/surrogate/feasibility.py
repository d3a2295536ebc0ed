"""The chances that an evaluation gives a value, and that it meets each constraint.

They multiply the expected improvement, as in Gelbart, Snoek and Adams (2014):
https://arxiv.org/abs/1403.5607.
"""

from functools import partial

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.surrogate import normal
from tadpso_adapters.core.surrogate.bad_results import are_bad
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.model import Term, Window
from tadpso_adapters.core.surrogate.priors import GLOBAL, LOCAL
from tadpso_adapters.core.surrogate.warping import compressed

_CAUTION = 4  # the power of the chance of success: a failure teaches nothing about the values
_MOST_MODELS = 6  # further constraints share the last one, as their maximum


def success_term(window: Window) -> list[Term]:
    """One term, or none unless some points have been of use and others have not."""
    evidence = window.evidence
    failed = are_bad(evidence.scores, evidence.values, evidence.estimated)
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
    evidence = window.evidence
    columns = []
    is_bare = np.isnan(evidence.constraints).all(axis=1) & (evidence.scores != ranking.FAILED)
    bare = np.where(is_bare, ranking.violations(evidence.scores), np.nan)
    for index, column in enumerate([bare, *evidence.constraints.T]):
        if (column > 0).any():
            columns.append((f"constraint {index}", compressed(column)))
    if rest := [column for _, column in columns[_MOST_MODELS - 1 :]]:
        columns[_MOST_MODELS - 1 :] = [("constraints", np.fmax.reduce(rest))]
    return columns


def _log_chance_below(process: GaussianProcess, limit: float, z: Floats, _: Floats) -> Floats:
    mean, variance = process.predict(z)
    return normal.log_cdf((limit - mean) / np.sqrt(variance))
