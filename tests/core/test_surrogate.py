"""The parts of the model."""

import itertools

import numpy as np
import pytest

from tadpso_adapters import Categorical, Range
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.contract.outcomes import Outcomes
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.surrogate import curves
from tadpso_adapters.core.surrogate.bowl import bottom
from tadpso_adapters.core.surrogate.gaussian_process import Prior, Process
from tadpso_adapters.core.surrogate.hazards import failure_penalty
from tadpso_adapters.core.surrogate.history import History
from tadpso_adapters.core.surrogate.warping import unwarped, warped

PRIOR = Prior(-1.0, (-6.0, -1.0, -1.0, -2.0))


def test_open_candidates_lower_the_uncertainty_around_them():
    z, y, spot = np.array([[-1.0], [0], [0.2]]), np.array([1.0, -1, 0]), np.array([[2.0]])
    process = Process(z, y, PRIOR.parameters(1), np.array([0]))
    mean, deviation = process.mean_and_deviation(spot)
    process.expect(spot)
    assert process.mean(spot) == pytest.approx(mean)
    assert process.mean_and_deviation(spot)[1] < deviation / 10


def test_the_model_learns_which_coordinates_matter():
    z, parameters = np.random.default_rng(0).normal(size=(40, 3)) / 2, PRIOR.parameters(3)
    for _ in range(20):
        process = Process(z, np.sin(4 * z[:, 1]), parameters, np.arange(3))
        parameters = process.improved_parameters(PRIOR)
    assert parameters[1] > parameters[[0, 2]].max() + 1


def test_a_freak_value_hardly_bends_the_model():
    z = np.linspace(-1, 1, 21)[:, None]
    y = z[:, 0] + 5 * (np.arange(21) == 10)
    process = Process(z, y, PRIOR.parameters(1), np.array([0]))
    process.doubt_freaks()
    assert abs(process.mean(z[10:11])[0]) < 0.1


def test_an_outlier_is_merely_the_worst_value():
    values = np.array([*range(10), 1e30])
    y = warped(values, 1.5)
    assert np.all(np.diff(y) > 0)
    assert y[9] - y[0] > 0.2 * (y[10] - y[0])
    assert unwarped(y, y, values) == pytest.approx(values)


def test_failures_count_only_where_they_follow_the_place():
    rng = np.random.default_rng(0)
    z, owners = rng.uniform(-1, 1, (80, 2)), np.arange(2)
    assert failure_penalty(z, rng.random(80) < 0.2, owners) is None
    inside, outside = failure_penalty(z, z[:, 0] > 0.5, owners)(np.array([[0.9, 0], [-0.5, 0]]))
    assert inside > 1 > 0.01 > outside


def told(values):
    history = History(Space.of([(0, 100)]), 1)
    for x, value in values:
        x = np.array([[float(x)]])
        history.add(x, Outcomes.of_scores(ranking.make_scores(np.array([value]))), x)
    return history.x[:, 0].tolist()


def test_a_failed_start_an_outage_and_a_retried_failure_are_forgotten():
    outage = [(x, np.nan) for x in range(10, 90)]
    assert told([(0, np.nan), (1, 1.0), *outage, (2, 1.0)]) == [1, 2]
    assert told([(1, 1.0), (5, np.nan), (6, np.nan), (5, 1.0)]) == [1, 6, 5]


def test_a_short_curve_is_compared_at_its_own_step():
    steps = np.arange(10.0)
    whole = [(steps, final + 9 - steps, True) for final in (1.0, 2.0, 3.0)]
    short = [(steps[:n], 2.5 + 9 - steps[:n], True) for n in (1, 8)]
    assert curves.estimates(short, whole, np.array([1.0, 2, 3])) == pytest.approx([2.5, 2.5])


def test_only_a_bowl_has_a_bottom():
    rng = np.random.default_rng(0)
    z = rng.uniform(-1, 1, (30, 2))
    assert bottom(z, ((z - 0.2) ** 2) @ [1, 100]) == pytest.approx([0.2, 0.2])
    assert bottom(z, rng.random(30)) is None


def test_nested_conditions_are_learned():
    conditions = Conditions(Space.of([Categorical(2), Range(1, 3, step=1), (0, 1), (0, 1)]))
    x = np.array([[a, b, 0.5, 0.5] for a, b in itertools.product([0, 1], [1, 2, 3])])
    unused = np.array([[False, a == 0, a == 0 or b < 3, False] for a, b, _, _ in x])
    conditions.learn(x, unused, failed=np.zeros(6, dtype=bool))
    assert np.array_equal(np.isnan(conditions.blank(x)), unused)
