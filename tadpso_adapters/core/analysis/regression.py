"""A Gaussian process of the trials' values, which answers in the objective's own units."""

import numpy as np

from tadpso_adapters.core.analysis.trials import Layout
from tadpso_adapters.core.basics.arrays import Floats, Ints
from tadpso_adapters.core.surrogate.features import Features
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess, Prior

_STEPS = 14
_FARTHEST = 1e3  # in knees: a loss of 1e30 is merely very bad


class Regression:
    """It fits ``log(1 + gap / knee)`` of each gap to the best: a warped process (Snelson, 2003).

    So values are taken as they are up to about the knee, and by their logarithm beyond it.
    """

    def __init__(
        self,
        layout: Layout,
        rows: Ints,
        values: Floats,
        knee: float,
        prior: Prior,
        zoom: bool = False,
    ) -> None:
        """``values`` has one for each trial, of which ``rows`` are fitted.

        With ``zoom`` the prior's lengths refer to the extent of those rows, not of the space.
        """
        self.rows, self._knee, self._least = rows, knee, values[rows].min()
        self._features = features_of(layout, rows)
        logs = np.log1p(np.minimum(values[rows] - self._least, _FARTHEST * knee) / knee)
        self._centre, self._spread, self._most = logs.mean(), logs.std() or 1.0, logs.max()
        z, y = self._features.of_used(layout.used[rows]), (logs - self._centre) / self._spread
        self._origin, self._extent = 0.0, 1.0
        if zoom:
            self._origin, self._extent = z.mean(axis=0), np.sqrt(z.var(axis=0).sum()) or 1.0
        start = prior.mean(layout.space.dimension)
        self.process = GaussianProcess(self._scaled(z), y, start, self._features.owners)
        self.process = self.process.refitted(prior, _STEPS)
        # With the warp's Jacobian, fits with different knees can be compared.
        jacobian = -np.log((values[rows] - self._least + knee) * self._spread).sum()
        self.log_evidence = self.process.log_likelihood() + jacobian

    def unwarped(self, y: Floats) -> Floats:
        """Never worse than the worst trial, since the inverse would magnify any overshoot."""
        logs = np.minimum(y * self._spread + self._centre, self._most)
        return self._least + self._knee * np.where(logs > 0, np.expm1(logs), logs)

    def posterior(self, used: Floats) -> tuple[Floats, Floats]:
        """The warped mean and its variance, at positions that have NaN where they are unused."""
        return self.process.predict(self._scaled(self._features.of_used(used)))

    def __call__(self, x: Floats) -> Floats:
        return self.unwarped(self.process.mean(self._scaled(self._features(x))))

    def skill(self) -> float:
        """The share of the variance that is predicted when each trial is left out in turn."""
        return float(1 - np.mean((self.process.y - self.process.left_out()) ** 2))

    def _scaled(self, z: Floats) -> Floats:
        return (z - self._origin) / self._extent


def features_of(layout: Layout, rows: Ints) -> Features:
    space = layout.space
    return Features.of_space(space, layout.conditions, layout.used[rows], space.centre)


def gap_quantile(values: Floats, share: float) -> float:
    """Of the gaps to the best that are not zero. 1 if all values tie."""
    gaps = values[values > values.min()] - values.min()
    return float(np.quantile(gaps, share, method="lower")) if len(gaps) else 1.0
