import math
from math import cos, exp, pi, sin, sqrt

import numpy as np
import pytest

from tadpso_adapters.suite import FUNCTION_NAMES, SUITES, make_function

K = 418.9828872724338


def rastrigin(y):
    return sum(v * v - 10 * cos(2 * pi * v) + 10 for v in y)


def rosenbrock(y):
    return sum(100 * (y[i + 1] - y[i] ** 2) ** 2 + (y[i] - 1) ** 2 for i in range(len(y) - 1))


def levy(y):
    a, b, c = (1 + (v - 1) / 4 for v in y)
    middle = sum((w - 1) ** 2 * (1 + 10 * sin(pi * w + 1) ** 2) for w in (a, b))
    return sin(pi * a) ** 2 + middle + (c - 1) ** 2 * (1 + sin(2 * pi * c) ** 2)


# Worked out by hand at (1, 2, -3), except where another point is given.
BY_HAND = {
    "f1": 1 + 9 + 0,
    "f2": 100 + (100 * 49 + 1),
    "f3": 1 + 4e3 + 9e6,
    "f4": 14,
    "f5": 14,
    "f6": 20 - 20 * exp(-0.2 * sqrt(14 / 3)),
    "f7": 3 * K - sin(1) - 2 * sin(sqrt(2)) + 3 * sin(sqrt(3)),
    "f8": (sin(1) + 0.1) + (2 * sin(2) + 0.2) + abs(3 * sin(3) - 0.3),
    "f9": 1 + 14 / 4000 - cos(1) * cos(sqrt(2)) * cos(sqrt(3)),
    "f10": pi / 3 * (10 + 0.25 * 6 + 0.5625 * 11 + 0.25),
}
Y = [1, 2, -3]
OF_TRANSFORMED = {  # the value where the shifted and rotated point is Y, and its minimiser there
    "f12": (rosenbrock(Y), 1),
    "f13": (rastrigin(Y), 0),
    "f14": (rosenbrock(Y), 1),
    "f15": (rastrigin(Y), 0),
    "f16": (rastrigin(Y), 0),
    "f17": (11**0.25 + 7 / 3 + 0.5, -1),
    "f18": (levy(Y), 1),
    "f19": (14 + 7 / 3 + 0.5, -1),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_plain_functions_at_a_known_point(name):
    assert make_function(name, 3)(Y) == pytest.approx(BY_HAND[name])


@pytest.mark.parametrize("suite", SUITES)
@pytest.mark.parametrize("name", OF_TRANSFORMED)
def test_transformed_functions_at_a_known_point(name, suite):
    function, (value, minimum_at) = make_function(name, 3, suite=suite), OF_TRANSFORMED[name]
    rotation = np.eye(3) if name in ("f14", "f15") else function._rotation
    x = function.minimiser + rotation.T @ (np.array(Y) - minimum_at)
    assert function(x) == pytest.approx(value)


def test_penalties():
    f11 = make_function("f11", 2)
    x = f11._rotation.T @ (np.array([600, 4]) - 420.96) + 420.96
    assert f11(x) == pytest.approx(2 * K + 10 - 4 * sin(2))
    assert make_function("f10", 2)([-1, 15]) == pytest.approx(pi / 2 * 16 + 100 * 5**4)


@pytest.mark.parametrize("suite", SUITES)
@pytest.mark.parametrize("dimension", [2, 7, 100])
@pytest.mark.parametrize("name", FUNCTION_NAMES)
def test_the_minimiser_is_inside_and_lowest(name, dimension, suite):
    function = make_function(name, dimension, suite=suite, seed=dimension)
    low, high = function.bounds.T
    assert np.all((low <= function.minimiser) & (function.minimiser <= high))
    tolerance = 2e-3 if name in ("f17", "f19") else 1e-9  # roots magnify rounding
    assert abs(function(function.minimiser)) < tolerance
    points = np.random.default_rng(0).uniform(low, high, (20, dimension))
    assert function(points).min() > tolerance
    assert function(points) == pytest.approx([function(point) for point in points])


def test_the_published_suite_rotates_weakly_and_weights_one_coordinate():
    weak, strict = (make_function("f13", 30, suite=s)._rotation for s in ("published", "strict"))
    for rotation in weak, strict:
        assert np.allclose(rotation @ rotation.T, np.eye(30))
    assert np.median(np.abs(weak).max(axis=1)) > 0.8 > np.abs(strict).max()
    assert make_function("f3", 3, suite="published")(Y) == 5 + 9e6


@pytest.mark.parametrize("name", FUNCTION_NAMES)
def test_off_centre_minima_are_away_from_the_centre(name):
    function = make_function(name, 30, suite="off-centre")
    low, high = function.bounds.T
    assert math.dist((function.minimiser - low) / (high - low), [0.5] * 30) > 0.8


@pytest.mark.parametrize(
    ("call", "word"),
    [
        (lambda: make_function("f20", 3), "name"),
        (lambda: make_function("f1", 1), "dimension"),
        (lambda: make_function("f1", 3, suite="cec"), "suite"),
        (lambda: make_function("f1", 3)([1, 2]), "shape"),
    ],
)
def test_bad_input(call, word):
    with pytest.raises(ValueError, match=word):
        call()


def test_a_search_with_the_same_seed_does_not_draw_the_shift():
    shift = make_function("f15", 30, seed=3).minimiser
    for stream in np.random.default_rng(3), *np.random.default_rng(3).spawn(2):
        assert abs(np.corrcoef(shift, stream.random(30))[0, 1]) < 0.6
