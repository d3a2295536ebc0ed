"""The model under declared noise, and the evaluated point that it believes best."""

import math

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.surrogate.features import Features
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.history import Evidence
from tadpso_adapters.core.surrogate.model import MOST_POINTS, Model, Window
from tadpso_adapters.core.surrogate.priors import Prior

BELIEVED = "believed"  # a proposal carries the point that was believed best
_SURE = 3.0  # deviations by which the model must beat a coin


class NoisyModel(Model):
    spacing = 0.0  # near copies average the noise out

    def value_prior(self, is_local: bool) -> Prior:
        return super().value_prior(is_local).noisier()

    def thinned(self, evidence: Evidence, features: Features) -> Ints:
        """The latest points, since the better ones are only the luckier."""
        return np.arange(len(evidence.x))[-MOST_POINTS:]

    def incumbents(self, window: Window, process: GaussianProcess, reach: Reach) -> Floats:
        if (believed := _believed_best(window, process, reach)) is not None:
            window.note[BELIEVED] = believed[None]
        return process.fitted()

    def recommended(self, around: Floats, reach: Reach, start: Floats | None) -> Floats | None:
        """``start`` is an evaluated point, which stands until the values show a pattern."""
        if not len(self.history.x):
            return None
        with one_thread:
            window = self.global_window(around)
            if not window.valued.any():
                return None
            process = window.fit_values(0)
            if start is not None and not _has_skill(process):
                return start
            return _believed_best(window, process, reach)


def _has_skill(process: GaussianProcess) -> bool:
    """Whether it tells good points from bad, when they are left out, better than a coin."""
    y, guess = process.y, process.left_out()
    hits = (np.sign(y - np.median(y)) * np.sign(guess - np.median(guess))).sum()
    return bool(hits >= _SURE * math.sqrt(len(y)))


def _believed_best(window: Window, process: GaussianProcess, reach: Reach) -> Floats | None:
    """The feasible point with the lowest upper confidence bound, if there is one.

    While the model has no skill, the search's own start is kept.
    """
    run = window.model.run
    known = window.evidence.take(window.valued)
    feasible = ranking.are_feasible(known.scores)
    has_start = run.space.has_unbounded or not np.isnan(run.start).any()
    if has_start and feasible.all() and window.valued.all() and not _has_skill(process):
        start = reach.pin(run.space.snap(run.origin))
        # A window that lies far from the start was reached on evidence, and may be a flat bottom.
        if (window.features(start[None]) ** 2).sum() <= (window.z**2).sum(axis=1).max():
            return start
    if not (allowed := known.x[feasible & reach.holds(known.x)]).size:
        return None
    mean, variance = process.predict(window.inputs(0, allowed))
    return allowed[(mean + np.sqrt(variance)).argmin()]
