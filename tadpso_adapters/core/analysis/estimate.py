"""Under noise, the mean value at a point, from the evaluations around it."""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.basics.threads import one_thread
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.contract.strategy import Run
from tadpso_adapters.core.surrogate.model import Model
from tadpso_adapters.core.surrogate.priors import LOCAL

_NEAREST = 400  # a history keeps so many whatever their values
_FITS = 3  # each goes on from the last one's hyperparameters
_FAR_OUT = 6.0  # in interquartile ranges above the upper quartile


def expected_value(run: Run, at: Floats, x: Floats, values: Floats) -> float:
    """The posterior mean at the position ``at``, given ``values`` at the positions ``x``.

    The values must not have been chosen for being good. Unlike the search's own fits, this one
    warps no values and drops no outliers, since either would shift a mean.
    """
    x, values = x[-_NEAREST:], np.clip(values[-_NEAREST:], -1e150, 1e150)
    model = Model(run, learns=True)
    model.history.add(x, Outcomes(values[:, None], ranking.make_scores(values, None, None)), x)
    with one_thread:
        window = model.local_window(at)
        z, near = window.z[window.valued], window.evidence.values[window.valued, 0]
        low, high = np.quantile(near, [0.25, 0.75])
        near = np.minimum(near, high + _FAR_OUT * (high - low)) if high > low else near
        mean, deviation = near.mean(), near.std() or 1.0
        for _ in range(_FITS):
            process = window.fit("estimate", z, (near - mean) / deviation, LOCAL.noisier())
            model.adopt(window.note)
        return float(mean + deviation * process.mean(window.features(at[None]))[0])
