"""The one acquisition function. It is a sum of logarithms, and higher is better:

expected improvement + chances of success and feasibility - cost - nearness to tried points

The logarithm of expected improvement follows Ament et al. (2023), https://arxiv.org/abs/2310.20708.
"""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.surrogate import cost, feasibility, normal
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.hypervolume import HypervolumeImprovement
from tadpso_adapters.core.surrogate.model import Term, Window

_ROUGH = 0.03  # less noise than this, as a share of the values' variance, may be only misfit
_FEW_COORDINATES = 8


class Acquisition:
    """``optimism`` multiplies the posterior's deviation."""

    def __init__(self, window: Window, request: Request, optimism: float) -> None:
        self._run, self._window = window.model.run, window
        self._processes: list[GaussianProcess] = []
        attempt = window.model.attempt
        chances = attempt("failures", lambda: feasibility.success_term(window))
        chances += attempt("constraints", lambda: feasibility.constraint_terms(window))
        self._terms = chances + attempt("costs", lambda: cost.cost_term(window))
        self._terms += attempt("values", lambda: self._improvement(request, chances, optimism))

    def __call__(self, x: Floats) -> Floats:
        z = self._window.features(x)
        return sum((term(z, x) for term in self._terms), np.zeros(len(x)))

    @property
    def is_smooth(self) -> bool:
        return any(process.noise <= _ROUGH for process in self._processes[:1])

    def is_mostly_noise(self, x: Floats) -> bool:
        """Whether the value at one row will owe more to noise than to what can still be learned."""
        inputs = self._window.inputs(0, x)
        return any(p.noise > max(p.predict(inputs)[1][0], _ROUGH) for p in self._processes[:1])

    def _improvement(self, request: Request, chances: list[Term], optimism: float) -> list[Term]:
        """Nothing while no point is feasible: the chance to find one is then all that counts."""
        run, window, pending = self._run, self._window, self._window.model.history.pending
        known = window.evidence.take(window.valued)
        if not (allowed := ranking.violations(known.scores) == 0).any():
            return []
        first, *_ = self._processes = [window.fit_values(k) for k in range(run.objectives)]
        # Nothing is to be found out where evaluations are open, or have failed.
        failed = window.evidence.x[window.evidence.scores == ranking.FAILED]
        if len(tried := np.vstack([pending, failed])):
            for objective, process in enumerate(self._processes):
                process.condition_on(window.inputs(objective, tried))
        # What an open candidate is expected to gain counts with its chance to be feasible.
        at_pending = (term(window.features(pending), pending) for term in chances)
        chance = np.exp(sum(at_pending, np.zeros(len(pending))))
        if run.front is not None:
            given = self._processes, window, pending, chance, request.rng, optimism
            return [HypervolumeImprovement(run.front, *given)]
        incumbents = window.model.incumbents(window, first, request.reach)
        if request.reach.fixed is not None:  # what is out of reach need not be beaten
            incumbents = first.mean(window.inputs(0, request.reach.pin(known.x)))
        best = incumbents[allowed].min()
        if len(pending):
            best -= (chance * (best - first.mean(window.inputs(0, pending)))).max(initial=0)

        # Only a smooth neighbourhood is worth polishing. Elsewhere the search explores.
        explores = not (window.is_local and self.is_smooth)
        optimism *= window.model.constants.exploration if explores else 1

        def improvement(z: Floats, x: Floats) -> Floats:
            mean, variance = first.predict(window.inputs(0, x, z))
            deviation = optimism * np.sqrt(variance) + 1e-12
            return normal.log_expected_improvement(best, mean, deviation)

        if explores and window.model.spacing:
            return [improvement, _spacing_term(window, pending)]
        return [improvement]


def _spacing_term(window: Window, pending: Floats) -> Term:
    """Far below 0 for a near copy of a tried or open point, and 0 away from them all.

    Roughness is no fresh luck: a near copy gives much the same value again. This is a local
    penalty, as in González et al. (2016), https://arxiv.org/abs/1505.08052.
    """
    features = window.features
    # Among many coordinates a near copy is no waste: it is how each of them gets refined.
    spacing = window.model.spacing * min(1, _FEW_COORDINATES / features.used) ** 3
    stretch = features.scale / (features.unit * spacing)
    tried = np.vstack([window.z, features(pending)]) * stretch
    squares = (tried * tried).sum(axis=1)

    def term(z: Floats, _: Floats) -> Floats:
        z = z * stretch
        nearest = (squares - 2 * z @ tried.T).min(axis=1) + (z * z).sum(axis=1)
        return np.log(-np.expm1(-np.maximum(nearest, 1e-12)))

    return term
