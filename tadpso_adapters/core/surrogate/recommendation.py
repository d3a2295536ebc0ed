"""Under noise, the evaluated point that the model believes best."""

import math

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.model import Model, Window

_SURE = 3.0  # deviations by which the model must beat a coin


def recommended(model: Model, around: Floats, reach: Reach) -> Floats | None:
    if not len(model.history.x):
        return None
    with one_thread:
        window = model.global_window(around)
        return believed_best(window, window.fit_values(0), reach) if window.valued.any() else None


def believed_best(window: Window, process: GaussianProcess, reach: Reach) -> Floats | None:
    """The feasible point with the lowest upper confidence bound, if there is one.

    While the model cannot tell good points from bad when they are left out, a start is kept.
    """
    run = window.model.run
    known = window.evidence.take(window.valued)
    feasible = ranking.are_feasible(known.scores)
    y = process.y
    guess = process.left_out()
    hits = (np.sign(y - np.median(y)) * np.sign(guess - np.median(guess))).sum()
    has_start = run.space.has_unbounded or not np.isnan(run.start).any()
    if has_start and feasible.all() and window.valued.all() and hits < _SURE * math.sqrt(len(y)):
        start = reach.pin(run.space.snap(run.origin))
        # A window that lies far from the start was reached on evidence, and may be a flat bottom.
        if (window.features(start[None]) ** 2).sum() <= (window.z**2).sum(axis=1).max():
            return start
    if not (allowed := known.x[feasible & reach.holds(known.x)]).size:
        return None
    mean, variance = process.predict(window.inputs(0, allowed))
    return allowed[(mean + np.sqrt(variance)).argmin()]
