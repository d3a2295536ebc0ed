"""Every kind of parameter, bare and nested."""

import nevergrad as ng
import numpy as np
import pytest

from tests.nevergrad_adapter.optimizers import drive, every_optimizer, make

pytestmark = pytest.mark.filterwarnings("ignore::nevergrad.common.errors.NevergradWarning")


def array(**options):
    return ng.p.Array(shape=(2,), **options)


# How to make it, and the least and greatest value that it allows.
KINDS = {
    "box": (lambda: array(lower=-1, upper=2), -1, 2),
    "unbounded": (array, -np.inf, np.inf),
    "half-bounded": (lambda: ng.p.Scalar(init=1.0, lower=0), 0, np.inf),
    "scalar": (lambda: ng.p.Scalar(lower=1, upper=2), 1, 2),
    "own sigmas": (lambda: array().set_mutation(sigma=np.array([1, 9.0])), -np.inf, np.inf),
    "mutable sigma": (lambda: array(mutable_sigma=True), -np.inf, np.inf),
    "integers": (lambda: array(lower=0, upper=9).set_integer_casting(), 0, 9),
    "unbounded integers": (lambda: array().set_integer_casting(), -np.inf, np.inf),
    "integer": (lambda: ng.p.Scalar(lower=0, upper=9).set_integer_casting(), 0, 9),
    "log": (lambda: ng.p.Log(lower=1e-3, upper=1), 1e-3, 1),
    "open log": (lambda: ng.p.Log(init=0.1), 0, np.inf),
    "log integer": (lambda: ng.p.Log(lower=1, upper=99).set_integer_casting(), 1, 99),
    "arctan": (lambda: array().set_bounds(-2, 3, method="arctan"), -2, 3),
    "tanh": (lambda: array().set_bounds(-2, 3, method="tanh"), -2, 3),
    "clipping": (lambda: array().set_bounds(-2, 3, method="clipping"), -2, 3),
    "constraint": (lambda: array().set_bounds(-2, 3, method="constraint"), -2, 3),
    "exponent": (lambda: ng.p.Array(init=np.ones(2)).set_mutation(exponent=2.0), 0, np.inf),
    "angles": (lambda: ng.p.Angles(shape=(2,)), -np.pi, np.pi),
    "affine": (lambda: 2 * array(lower=0, upper=1) + 1, 1, 3),
    "modulo": (lambda: ng.p.Scalar() % 3, 0, 3),
    "mutation": (lambda: ng.ops.mutations.Cauchy()(array(lower=-1, upper=1)), -1, 1),
    "choice": (lambda: ng.p.Choice([1, 2, 5]), 1, 5),
    "choices": (lambda: ng.p.Choice([1, 2, 5], repetitions=2), 1, 5),
    "transition": (lambda: ng.p.TransitionChoice([1, 2, 5]), 1, 5),
}
NESTINGS = {
    "bare": (lambda inner: inner, lambda value: value),
    "nested": (lambda inner: ng.p.Instrumentation(ng.p.Dict(a=inner)), lambda v: v[0][0]["a"]),
}


@every_optimizer
@pytest.mark.parametrize("nesting", NESTINGS)
def test_every_kind_varies_within_its_bounds(name, nesting):
    wrap, unwrap = NESTINGS[nesting]
    for kind, (build, least, most) in KINDS.items():
        optimizer = make(name, wrap(build()), 100)
        tried = drive(optimizer, lambda value: float(np.sum(np.square(unwrap(value)))), 12)
        values = np.array([unwrap(value) for value in tried])
        assert least <= values.min() < values.max() <= most, kind


def whole(low, high):
    return ng.p.Scalar(lower=low, upper=high).set_integer_casting()


def nested_models():
    svm = ng.p.Dict(
        kernel=ng.p.Choice(["rbf", ng.p.Dict(degree=whole(1, 3)), "lin"]), c=whole(1, 2)
    )
    return ng.p.Choice(["bayes", svm, ng.p.Dict(k=whole(1, 5))])


def two_switches():
    options = ["a", "b", ng.p.Dict(k=whole(1, 2))]
    return ng.p.Dict(scale=ng.p.Choice(["none", whole(1, 3)]), model=ng.p.Choice(options))


def listed_twice():
    kernel = ng.p.Choice(["rbf", "poly", "rbf", "lin", "poly", (1, 2)])
    return ng.p.Dict(kernel=kernel, width=ng.p.TransitionChoice([16, 32, 32, 64, 128]))


@pytest.mark.parametrize("space", [nested_models, two_switches, listed_twice])
@pytest.mark.parametrize("seed", range(3))
def test_one_batch_holds_each_of_sixteen_points_once(space, seed):
    optimizer = make("TADPSO", space(), budget=16, num_workers=16, seed=seed)
    assert len({str(optimizer.ask().value) for _ in range(16)}) == 16
