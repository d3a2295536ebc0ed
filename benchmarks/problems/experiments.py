"""Nevergrad's own families of experiments, each a suite under the name that it has there.

A continuous function is named ``core`` or ``core/rotated``, and a discrete one
``core/encoding/arity/workers``.
"""

from itertools import product
from typing import Any, NamedTuple

from benchmarks.cases import Case

NOISY, ONE_SHOT, TINY, PLAIN, HIGH, DISCRETE = FAMILIES = (
    *("yanoisybbob", "oneshot", "yatinybbob", "yabbob", "yahdbbob", "instrum_discrete"),
)
CORES = (
    *("hm", "rastrigin", "griewank", "rosenbrock", "ackley", "lunacek", "deceptivemultimodal"),
    *("bucherastrigin", "multipeak", "sphere", "doublelinearslope", "stepdoublelinearslope"),
    *("cigar", "altcigar", "ellipsoid", "altellipsoid", "stepellipsoid", "discus", "bentcigar"),
    *("deceptiveillcond", "deceptivepath"),
)
DISCRETE_CORES = ("onemax", "leadingones", "jump")
ENCODINGS = ("Unordered", "Softmax", "Ordered")
ARITIES, OTHER_ARITIES = (2, 3, 7, 30), (2, 4, 5, 20)  # Nevergrad's, and ours for development
WORKERS = (1, 10)
# The noisy family at lower levels of noise than its own.
NOISE_LEVELS = {"noise-level-1": 1, "noise-level-30": 30, NOISY: 100}
SUITES = (*FAMILIES, *(name for name in NOISE_LEVELS if name != NOISY))


class Experiment(NamedTuple):
    function: Any  # Nevergrad's ExperimentFunction
    workers: int

    def true_loss(self, candidate: Any) -> float:
        return float(self.function.evaluation_function(candidate))


def function_name(*parts: object) -> str:
    return "/".join(str(part) for part in parts if part)


def names(family: str) -> tuple[str, ...]:
    axes: Any = CORES, ("", "rotated")
    if family == DISCRETE:
        axes = DISCRETE_CORES, ENCODINGS, sorted({*ARITIES, *OTHER_ARITIES}), WORKERS
    return tuple(function_name(*parts) for parts in product(*axes))


def make(case: Case) -> Experiment:
    from nevergrad.functions import ArtificialFunction

    if case.suite == DISCRETE:
        return _discrete(case)
    core, _, rotated = case.function.partition("/")
    noise = NOISE_LEVELS.get(case.suite, 0)
    function = ArtificialFunction(core, case.dimension, noise_level=noise, rotation=bool(rotated))
    # The instance is drawn from this generator at the first call, and then the noise.
    function.parametrization.random_state.seed(case.problem_seed)
    return Experiment(function, case.budget if case.suite == ONE_SHOT else 1)


def initial_loss(case: Case) -> float:
    experiment = make(case)
    return experiment.true_loss(experiment.function.parametrization)


def _discrete(case: Case) -> Experiment:
    import nevergrad as ng
    from nevergrad.functions import ExperimentFunction, corefuncs

    core, encoding, arity, workers = case.function.split("/")
    choices = range(int(arity))
    if encoding == "Softmax":
        parameter = ng.p.Choice(choices, repetitions=case.dimension)
    else:
        ordered = encoding == "Ordered"
        parameter = ng.p.TransitionChoice(choices, repetitions=case.dimension, ordered=ordered)
    loss = corefuncs.DiscreteFunction(core, int(arity))
    return Experiment(ExperimentFunction(loss, parameter.set_name(encoding)), int(workers))
