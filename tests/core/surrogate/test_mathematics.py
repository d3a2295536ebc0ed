"""The model's formulas, against finite differences and independent libraries."""

import moocore
import numpy as np
import pytest
from scipy import integrate, optimize, stats
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from tadpso_adapters import Categorical, Swarm
from tadpso_adapters.core.analysis.process import SmoothProcess
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.surrogate import normal
from tadpso_adapters.core.surrogate.features import Features
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.hypervolume import HypervolumeImprovement
from tadpso_adapters.core.surrogate.model import Model
from tadpso_adapters.core.surrogate.priors import Prior
from tadpso_adapters.core.surrogate.warping import normal_scores, unwarped, warped
from tests.common import seeds

PRIOR = Prior(0.0, (0.0, -2.0, -2.0, -3.0), 0.7, 0.3, 2.0, 0.5)
OWNERS = np.array([0, 1, 1, 2])


def sample(seed, further_columns=0):
    rng = np.random.default_rng(seed)
    z = rng.normal(size=(30, len(OWNERS) + further_columns)) / 2
    y = np.sin(3 * z[:, 0]) + z[:, 3] + 0.1 * rng.normal(size=30)
    return z, y, PRIOR.mean(3) + rng.normal(size=10) / 2


@seeds
@pytest.mark.parametrize("further_columns", [0, 3])
@pytest.mark.parametrize("kind", [GaussianProcess, SmoothProcess])
def test_the_gradient_matches_finite_differences(kind, further_columns, seed):
    z, y, start = sample(seed, further_columns)
    gradient = kind(z, y, start, OWNERS).derivatives()[0]
    differences = optimize.approx_fprime(
        start, lambda h: kind(z, y, h, OWNERS).log_likelihood(), 1e-6
    )
    assert gradient == pytest.approx(differences, abs=1e-3)


@seeds
def test_outliers_above_are_set_aside_and_those_below_are_believed(seed):
    z = sample(seed)[0]
    y, start = z[:, 3] / 2, PRIOR.mean(3)
    shifts = np.zeros(30)
    rows = np.argsort((z * z).sum(axis=1))[:2]  # where other points say the most
    shifts[rows] = 8, 5
    plain = GaussianProcess(z, y + shifts, start, OWNERS)
    assert np.abs(plain.without_outliers(2).mean(z) - y).max() < 0.2 < 2 < plain.mean(z).max()
    lucky = GaussianProcess(z, y - shifts, start, OWNERS).without_outliers(2)
    assert (lucky.mean(z) - y)[rows].max() < -1


@seeds
@pytest.mark.parametrize(("kind", "nu"), [(GaussianProcess, 1.5), (SmoothProcess, 2.5)])
def test_the_posterior_matches_scikit_learn(kind, nu, seed):
    z, y, hyperparameters = sample(seed)
    hyperparameters[3:6] = 0  # it has no input warping
    smooth, linear, quadratic, noise = np.exp(hyperparameters[6:])
    matern = kernels.Matern(np.exp(hyperparameters[OWNERS]), nu=nu)
    dots = kernels.DotProduct(1e-12)
    kernel = 1.0 + smooth * matern + linear * dots + quadratic * dots**2
    other = GaussianProcessRegressor(kernel, alpha=noise, optimizer=None).fit(z, y)
    process, asked = kind(z, y, hyperparameters, OWNERS), sample(seed + 9)[0]
    mean, deviation = other.predict(asked, return_std=True)
    np.testing.assert_allclose(process.predict(asked), [mean, deviation**2], rtol=1e-4, atol=1e-6)
    assert process.log_likelihood() == pytest.approx(other.log_marginal_likelihood_value_, 1e-5)
    assert process.fitted() == pytest.approx(other.predict(z), abs=1e-5)
    assert process.left_out()[0] == pytest.approx(other.fit(z[1:], y[1:]).predict(z[:1])[0], 1e-4)


@seeds
def test_the_steps_reach_the_mode_of_the_posterior(seed):
    z, y, start = sample(seed)
    precision = np.linalg.inv(PRIOR.times_covariance(np.eye(10)))

    def loss(h):
        drift = h - PRIOR.mean(3)
        return drift @ precision @ drift / 2 - GaussianProcess(z, y, h, OWNERS).log_likelihood()

    found = GaussianProcess(z, y, start, OWNERS).refitted(PRIOR, 30).hyperparameters
    assert found == pytest.approx(optimize.minimize(loss, start).x, abs=0.02)
    assert found[0] < found[1] - 1  # the first coordinate matters, and the second does not


def test_open_candidates_act_as_points_at_the_mean():
    (z, y, h), pending, asked = sample(0), sample(1)[0][:3], sample(2)[0]
    process = GaussianProcess(z, y, h, OWNERS)
    believer = GaussianProcess(np.vstack([z, pending]), np.r_[y, process.mean(pending)], h, OWNERS)
    process.condition_on(pending)
    assert np.allclose(process.predict(asked), believer.predict(asked), atol=1e-4)


@pytest.mark.parametrize(("mean", "deviation"), [(0, 1), (-3, 0.2), (2, 0.5), (1, 3), (5, 0.6)])
def test_expected_improvement_matches_its_integral(mean, deviation):
    def gain(y):
        return (0.5 - y) * stats.norm.pdf(y, mean, deviation)

    expected = integrate.quad(gain, min(mean, 0) - 10 * deviation, 0.5, epsabs=0)[0]
    found = normal.log_expected_improvement(0.5, np.array([mean]), np.array([deviation]))
    assert found == pytest.approx(np.log(expected), abs=1e-3)


def test_the_normal_tables_match_scipy_and_keep_their_order_beyond():
    z, shares = np.linspace(-25, 7, 50), np.linspace(0.001, 0.999, 50)
    assert normal.log_cdf(z) == pytest.approx(stats.norm.logcdf(z), abs=1e-4)
    assert normal.quantile(shares) == pytest.approx(stats.norm.ppf(shares), abs=1e-3)
    far = normal.log_expected_improvement(0, np.array([1e3, 50, 20, -20, -50.0]), np.ones(5))
    assert (np.diff(far) > 0).all()


def test_the_hypervolume_improvement_ranks_points_as_the_exact_one_does():
    def values(x):
        return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])

    rng, swarm = np.random.default_rng(0), Swarm([(0, 1)] * 2, objectives=2)
    known, asked = rng.random((15, 2)), rng.random((60, 2)) * [1, 0.2]
    swarm.tell_unasked(known, values(known))
    model = Model(swarm._engine.run, learns=True)
    model.history.add(*swarm._engine.remembered(), known)
    window, front = model.global_window(known[0]), swarm._engine.run.front
    gain = HypervolumeImprovement(
        front, [*map(window.fit_values, (0, 1))], window, known[:0], np.zeros(0), rng, 0
    )
    exact = [
        moocore.hypervolume(front.scaled(np.vstack([front.values, point])), [1.2, 1.2])
        for point in values(asked)
    ]
    assert stats.spearmanr(gain(window.features(asked), asked), exact).statistic > 0.85


@pytest.mark.parametrize("count", [3, 33, 5000])
def test_all_choices_are_equally_far_apart(count):
    space, known = Space.of([Categorical(count)]), np.array([[0.0], [count - 1]])
    z = Features(space, Conditions(space), known, space.centre)(np.vstack([known, [1]]))
    distances = np.linalg.norm(z - z[[1, 2, 0]], axis=1)
    assert distances == pytest.approx(distances.max())
    assert distances.max() > 0.5
    assert z.shape == (3, 3)


def test_an_outlier_is_merely_the_worst_value():
    values = np.array([*range(10), 1e30])
    y = warped(values, 1.5)
    assert np.all(np.diff(y) > 0)
    assert y[9] - y[0] > 0.2 * (y[10] - y[0])
    assert unwarped(y, y, values) == pytest.approx(values)


def test_ties_share_a_normal_score():
    expected = stats.norm.ppf([0.125, 0.5, 0.5, 0.875])
    assert normal_scores(np.array([-9, 1, 1, 1e30])) == pytest.approx(expected, abs=1e-3)
