"""The one acquisition function. It is a sum of logarithms, and higher is better:

expected improvement + chances of success and feasibility - cost

The logarithm of expected improvement follows Ament et al. (2023), https://arxiv.org/abs/2310.20708.
"""

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Mask
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.strategy import Request
from tadpso_adapters.core.surrogate import cost, feasibility, normal
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.hypervolume import HypervolumeImprovement
from tadpso_adapters.core.surrogate.model import Term, Window

_FORBIDDEN = 1e6  # finite, so that the least bad point is found where a basin fills the space
_ROUGH = 0.03  # less noise than this, as a share of the values' variance, may be only misfit


class Acquisition:
    """``exploration`` multiplies the posterior's deviation.

    With ``basin``, the surroundings of that position are left out, and so are their values.
    """

    def __init__(
        self, window: Window, request: Request, exploration: float, basin: Floats | None = None
    ) -> None:
        self._run, self._window = window.model.run, window
        self._basin = None if basin is None else window.features(basin[None])
        self._best = -np.inf
        self._processes: list[GaussianProcess] = []
        attempt = window.model.attempt
        chances = attempt("failures", lambda: feasibility.success_term(window))
        chances += attempt("constraints", lambda: feasibility.constraint_terms(window))
        self._terms = chances + attempt("costs", lambda: cost.cost_term(window))
        self._terms += attempt("values", lambda: self._improvement(request, chances, exploration))

    def __call__(self, x: Floats) -> Floats:
        z = self._window.features(x)
        worth = sum((term(z, x) for term in self._terms), np.zeros(len(x)))
        return worth if self._basin is None else worth - _FORBIDDEN * self._is_in_basin(z)

    def is_futile(self, x: Floats) -> bool:
        """Whether one row is a near copy of a tried point, with no gain that the model expects."""
        run, window = self._run, self._window
        gaps = np.abs(run.conditions.blank(window.evidence.x) - run.conditions.blank(x))
        is_far = gaps > window.model.constants.near * run.space.width * ~run.space.categorical
        if not self._processes or is_far.any(axis=1).all():
            return False
        [mean] = self._processes[0].mean(window.inputs(0, x))
        return bool(mean >= self._best) or self.is_mostly_noise(x)

    def is_mostly_noise(self, x: Floats) -> bool:
        """Whether the value at one row will owe more to noise than to what can still be learned."""
        inputs = self._window.inputs(0, x)
        return any(p.noise > max(p.predict(inputs)[1][0], _ROUGH) for p in self._processes[:1])

    def _is_in_basin(self, z: Floats) -> Mask:
        assert self._basin is not None
        return np.linalg.norm(z - self._basin, axis=1) < self._window.model.constants.basin

    def _improvement(self, request: Request, chances: list[Term], exploration: float) -> list[Term]:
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
            given = self._processes, window, pending, chance, request.rng, exploration
            return [HypervolumeImprovement(run.front, *given)]
        incumbents = window.model.incumbents(window, first, request.reach)
        if request.reach.fixed is not None:  # what is out of reach need not be beaten
            incumbents = first.mean(window.inputs(0, request.reach.pin(known.x)))
        if self._basin is not None:
            outside = allowed & ~self._is_in_basin(window.z[window.valued])
            allowed = outside if outside.any() else allowed
        best = self._best = incumbents[allowed].min()
        if len(pending):
            best -= (chance * (best - first.mean(window.inputs(0, pending)))).max(initial=0)

        def improvement(z: Floats, x: Floats) -> Floats:
            mean, variance = first.predict(window.inputs(0, x, z))
            deviation = exploration * np.sqrt(variance) + 1e-12
            return normal.log_expected_improvement(best, mean, deviation)

        return [improvement]
