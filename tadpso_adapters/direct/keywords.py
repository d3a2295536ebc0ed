"""SciPy's keywords that are spelled differently here, and its kinds of seed."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from tadpso_adapters.core.basics.checks import closest, warn_caller, whole_number
from tadpso_adapters.core.engine.keywords import keywords

_TIME_LIMITS = "maxtime max_time max_seconds time_limit timelimit time_budget time_budget_s"
_ADVICE = {
    "maxiter max_iter maxfev maxfun maxfevals max_nfev max_evals n_calls niter iters": (
        "use budget, the number of evaluations of func"
    ),
    "popsize": "use size, the number of particles, or leave it to the preset",
    "disp iprint verbose": "use progress=True, or a callback",
    "tol atol ftol xtol gtol fatol xatol": (
        "use patience and min_gain, which stop a run that has stalled, or target"
    ),
    "f_min": "use target",
    _TIME_LIMITS: "use timeout, in seconds",
    "polish no_local_search minimizer_kwargs": (
        "leave it out, as the default refines its best point within the budget"
    ),
    "initial_simplex": "use x0 or init, which take rows of points",
    "options": "pass each option as a keyword, such as budget, cognitive, social or inertia",
    "method strategy": "use algorithm",
    "mutation recombination": "leave it out, or use the swarm's settings, such as inertia",
    "updating": "workers are served as they finish; use batch_size to evaluate in generations",
    "jac hess hessp": "leave it out, as no derivatives are used",
    "random_state": "use seed or rng",
}
_LIMITS = ("maxiter", "maxfev", "maxfun")  # an iteration is one evaluation here
# Options of SciPy's other local methods, which must not be taken for misspellings of ours.
_LOCAL = (
    "adaptive c1 c2 catol direc eps eta f_target finite_diff_rel_step maxcor maxls norm offset "
    "rescale return_all rhobeg scale stepmx"
)


def read_scipy_options(
    options: dict[str, Any], warning: type[Warning], *entrances: Callable[..., Any]
) -> dict[str, Any]:
    """Our keywords. SciPy asks a method to accept any other, but a misspelling is passed on."""
    known = keywords(*entrances)
    foreign = " ".join([*_ADVICE, _LOCAL]).split()
    ours = {
        name: value
        for name, value in options.items()
        if (name in known or (name not in foreign and closest(name, known)))
        and not (name == "init" and isinstance(value, str))  # a design of SciPy's
    }
    given = {name: options[name] for name in _LIMITS if options.get(name) is not None}
    limits = [whole_number(name, value) for name, value in given.items() if value != np.inf]
    if limits:
        budget = ours.get("budget")
        is_open = budget is None or budget in ("auto", np.inf)
        ours["budget"] = min(limits if is_open else [whole_number("budget", budget), *limits])
    refuse_scipy_keywords(options.keys() & set(_TIME_LIMITS.split()))
    if ignored := sorted(options.keys() - ours.keys() - {"tol", "disp", *_LIMITS}):
        warn_caller(f"scipy_method ignores the options {', '.join(ignored)}", warning)
    return ours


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
