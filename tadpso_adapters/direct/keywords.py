"""SciPy's keywords that are spelled differently here, and its kinds of seed."""

from collections.abc import Iterable
from typing import Any

import numpy as np

_ADVICE = {
    "maxiter maxfev maxfun maxfevals max_nfev niter iters": (
        "use budget, the number of evaluations of func"
    ),
    "popsize": "use size, the number of particles, or leave it to the preset",
    "disp iprint verbose": "use progress=True, or a callback",
    "tol atol ftol xtol gtol fatol xatol": (
        "a run spends its budget, unless target, timeout or a callback stops it"
    ),
    "f_min": "use target",
    "maxtime": "use timeout, in seconds",
    "polish no_local_search minimizer_kwargs": (
        "leave it out, as the default refines its best point within the budget"
    ),
    "init initial_simplex": "use x0, which takes one point or rows of points",
    "options": "pass each option as a keyword, such as budget=300",
    "method strategy": "use algorithm",
    "mutation recombination": "leave it out, or use the swarm's settings, such as inertia",
    "updating": "workers are served as they finish; use batch_size to evaluate in generations",
    "jac hess hessp": "leave it out, as no derivatives are used",
    "random_state": "use seed or rng",
}


def refuse_scipy_keywords(given: Iterable[str]) -> None:
    faults = [
        f"{name!r}: {advice}"
        for name in given
        for names, advice in _ADVICE.items()
        if name in names.split()
    ]
    if faults:
        raise TypeError("minimize has no " + ". It has no ".join(faults))


def read_seed(seed: Any, rng: Any) -> Any:
    if seed is not None and rng is not None:
        raise TypeError("give seed or rng, not both: they are two names for one thing")
    seed = rng if seed is None else seed
    if isinstance(seed, np.random.RandomState):
        return int(seed.randint(2**63, dtype=np.int64))
    if isinstance(seed, (np.random.SeedSequence, np.random.BitGenerator)):
        return np.random.default_rng(seed)
    return seed
