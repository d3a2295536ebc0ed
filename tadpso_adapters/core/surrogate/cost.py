"""What an evaluation will cost, as a term of the acquisition function.

Improvement is divided by a power of the cost (Snoek et al., 2012; Lee et al., 2020). Their
cooling needs a budget. Here a cost that is small beside all that has been spent stops counting.
See https://arxiv.org/abs/1206.2944 and https://arxiv.org/abs/2003.10870.
"""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.surrogate.model import Term, Window
from tadpso_adapters.core.surrogate.priors import GLOBAL

_PRIOR = GLOBAL._replace(length=0.7, weights=(-1.0, 0.0, -3.0, -4.0))  # mostly a power law
_NEGLIGIBLE = 0.01  # as a share of all that has been spent


def cost_term(window: Window) -> list[Term]:
    """One term, or none if no cost is known."""
    evidence, earlier = window.evidence, window.model.earlier.log_cost
    power = window.model.constants.cost_power
    logs = np.log(evidence.costs).sum(axis=1) if evidence.costs.size else np.zeros(0)
    known = ~np.isnan(logs)
    if known.sum() < 2:
        return [lambda _, x: -power * earlier(x)] if earlier else []

    def inputs(z: Floats, x: Floats) -> Floats:
        return np.column_stack([z, earlier(x)]) if earlier else z

    z = inputs(window.z, evidence.x)[known]
    y = logs[known] - logs[known].mean()
    partial = (evidence.scores == ranking.FAILED) | ranking.were_stopped(evidence.scores)
    if (partial := partial[known]).any() and not partial.all():
        # A partial cost is a lower bound, which counts only where it exceeds the forecast.
        whole = window.fit("cost", z[~partial], y[~partial], _PRIOR)
        y = np.where(partial, np.maximum(y, whole.mean(z)), y)
    process = window.fit("cost", z, y, _PRIOR)
    spent = np.logaddexp.reduce(y) + np.log(max(window.model.run.spent / len(y), 1))
    negligible = spent + np.log(_NEGLIGIBLE)
    return [lambda z, x: -power * np.logaddexp(process.mean(inputs(z, x)), negligible)]
