"""What the default preset adds."""

import itertools

import numpy as np
import pytest

from tadpso_adapters import TADPSO, Categorical, Range, Unbounded, minimize
from tadpso_adapters.core.auto.local import Probes
from tadpso_adapters.core.contract import ranking
from tadpso_adapters.core.space.conditions import Conditions
from tadpso_adapters.core.space.positions import Space
from tadpso_adapters.core.surrogate.gaussian_process import Process, initial_parameters
from tadpso_adapters.core.surrogate.model import Model, targets
from tadpso_adapters.suite import make_function
from tests.common import MIXED, bowl, distinct, drive

BOX = [(-5, 5)] * 5
seeds = pytest.mark.parametrize("seed", range(3))


@seeds
@pytest.mark.parametrize(
    ("func", "tolerance"),
    [
        (bowl, 0.02),
        (lambda x: 1e30 if x[0] < 0.5 else bowl(x), 0.5),
        (lambda x: np.nan if x[0] < 0.5 else bowl(x), 0.5),
        (lambda x: np.floor(bowl(x)), 2),
        (lambda x: 1e-200 * bowl(x), 0.02),
    ],
    ids=["smooth", "diverged", "failing", "plateaus", "tiny"],
)
def test_a_hundred_evaluations_are_enough(func, tolerance, seed):
    swarm = TADPSO(BOX, seed=seed)
    drive(swarm, func, 100)
    assert bowl(swarm.best_x) < tolerance  # random search gets about 9


@seeds
def test_an_optimum_in_a_corner(seed):
    assert minimize(lambda x: bowl(x - 3.6), BOX, budget=100, seed=seed).fun < 0.1


@seeds
def test_a_mixed_space(seed):
    def func(x):
        return (x[0] - 2) ** 2 + (np.log10(x[1]) + 3) ** 2 + abs(x[2] - 14) / 4 + (x[3] != 2)

    assert minimize(func, MIXED, budget=120, seed=seed).fun < 0.05


@seeds
def test_it_travels_far_without_bounds(seed):
    bounds = [Unbounded(), Unbounded(0, 0.1, low=0)]
    assert minimize(lambda x: bowl(x - [-100, 10]), bounds, budget=400, seed=seed).fun < 1e-3


@seeds
def test_without_bounds_it_stays_near_an_optimum_that_it_has_found(seed):
    assert np.abs(drive(TADPSO([Unbounded()] * 4, seed=seed), bowl, 180)).max() < 100


@seeds
@pytest.mark.parametrize("name", ["f1", "f7", "f12", "f15"])
def test_long_budgets_solve_valleys_and_separable_ripples(name, seed):
    function = make_function(name, 6, suite="off-centre", seed=seed)
    options = {"budget": 1e5, "seed": seed, "vectorized": True, "model_trials": 0}
    result = minimize(function, function.bounds, callback=lambda now: now.fun < 1e-8, **options)
    assert result.fun < 1e-8


@seeds
def test_an_optimum_on_a_constraint(seed):
    swarm = TADPSO(BOX, seed=seed)
    for _ in range(100):
        candidate = swarm.ask()
        swarm.tell(candidate, bowl(candidate.x), violation=candidate.x.sum())
    assert swarm.best_is_feasible
    assert swarm.best_value < 5 * 1.3**2 + 1


def test_unbounded_integers_do_not_repeat():
    assert distinct(drive(TADPSO([Unbounded(1, low=0, step=1)], seed=0), bowl, 80)) == 80


def test_after_converging_it_explores_again_and_keeps_its_best():
    swarm = TADPSO([(-5, 5)] * 2, seed=0, model_trials=200)
    points = drive(swarm, bowl, 2500)
    assert swarm.best_value < 1e-20
    assert distinct(points[-1500:]) == 1500
    assert (bowl(points[-1500:]) > 1).sum() > 30


def test_open_candidates_lower_the_uncertainty_around_them():
    z, y, spot = np.array([[-1.0], [0], [0.2]]), np.array([1.0, -1, 0]), np.array([[2.0]])

    def rating(pending, optimism):
        process = Process(z, y, pending, initial_parameters(1), np.array([0]))
        return process.predict(spot, optimism)[0]

    assert rating(spot, 0) == pytest.approx(rating(spot[:0], 0))
    assert rating(spot, 1) > rating(spot[:0], 1) + 1


def test_the_model_learns_which_coordinates_matter():
    z = np.random.default_rng(0).normal(size=(40, 3)) / 2
    parameters = initial_parameters(3)
    for _ in range(20):
        process = Process(z, np.sin(4 * z[:, 1]), z[:0], parameters, np.arange(3))
        parameters = process.improved_parameters()
    assert parameters[1] > parameters[[0, 2]].max() + 1


def test_an_outlier_is_merely_the_worst_value():
    warped = targets(ranking.make_scores(np.array([*range(10), 1e30, np.nan])))
    assert np.all(np.diff(warped) > 0)
    assert warped[9] - warped[0] > 0.2 * (warped[10] - warped[0])


def test_a_singular_fit_falls_back_quietly(monkeypatch):
    def singular(matrix):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(np.linalg, "inv", singular)
    assert distinct(drive(TADPSO(BOX, seed=0, particle_trials=20), bowl, 60)) == 60


def test_a_large_budget_fits_few_models_and_replay_fits_none(monkeypatch):
    fits, fit = [], Model.fit
    monkeypatch.setattr(Model, "fit", lambda *arguments: fits.append(1) or fit(*arguments))
    asker, reader, tags = TADPSO(BOX, budget=1e6, seed=0), TADPSO(BOX, budget=1e6), []
    for _ in range(500):
        candidate = asker.ask()
        tags.append(candidate.tag)
        asker.tell(candidate, bowl(candidate.x))
    assert 0 < len(fits) <= 20
    fits.clear()
    for tag in tags:
        candidate = reader.restore(tag)
        reader.tell(candidate, bowl(candidate.x))
    assert not fits


def test_nested_conditions_are_learned():
    conditions = Conditions(Space.of([Categorical(2), Range(1, 3, step=1), (0, 1), (0, 1)]))
    x = np.array([[a, b, 0.5, 0.5] for a, b in itertools.product([0, 1], [1, 2, 3])])
    unused = np.array([[False, a == 0, a == 0 or b < 3, False] for a, b, _, _ in x])
    conditions.learn(x, unused, failed=np.zeros(6, dtype=bool))
    assert np.array_equal(np.isnan(conditions.blank(x)), unused)


def test_the_main_share_follows_success():
    def main_share(name):
        function = make_function(name, 10, suite="off-centre")
        swarm, designed = TADPSO(function.bounds, seed=0, model_trials=0), 0
        while swarm.nfev < 5000 and not swarm.best_value < 1e-3:
            batch = swarm.ask_ready()
            designed += len(batch) * (batch.tags[0]["role"] in ("row", "prediction"))
            swarm.tell(batch, function(batch.x))
        return designed / swarm.nfev

    assert main_share("f7") > 2 * main_share("f12")


@seeds
@pytest.mark.parametrize("model_trials", [0, 300])
def test_a_descent_converges_on_a_face_of_the_box(model_trials, seed):
    def func(x):
        return 100 * (x[:, :2] + 5).sum(axis=1) + bowl(x[:, 2:].cumsum(axis=1))

    options = {"model_trials": model_trials, "main_share": 0, "restarts": False}
    assert minimize(func, BOX, budget=3000, seed=seed, vectorized=True, **options).fun < 1e-10


@seeds
def test_a_large_descent_finds_the_funnel_near_a_corner(seed):
    function = make_function("f13", 10, suite="strict", seed=seed)
    result = minimize(
        function, [(-1, 9.24)] * 10, budget=5e4, seed=seed, vectorized=True, model_trials=0
    )
    assert result.fun < 3.5


@seeds
def test_thirty_dimensions_in_a_hundred_evaluations(seed):
    optimum = np.random.default_rng(seed).uniform(-4, 4, 30)
    result = minimize(lambda x: sum((x - optimum) ** 2), [(-5, 5)] * 30, budget=100, seed=seed)
    assert result.fun < optimum @ optimum / 20


def test_probes_change_each_coordinate_alone_and_then_try_every_category():
    space = Space.of([(0, 1), Categorical(4), Range(0, 2, step=1), Categorical(2)])
    best, rng, probes = np.array([0.5, 2, 1, 0]), np.random.default_rng(0), Probes(space)
    moves = [probes.at(rng, best, np.zeros(4, dtype=bool), move) for move in range(40)]
    due = [x[0] for x in moves if x is not None]
    assert [np.flatnonzero(x != best).tolist() for x in due[:4]] == [[0], [2], [1], [3]]
    assert {x[1] for x in due} == {0, 1, 2, 3}


@seeds
def test_a_branch_that_is_good_only_in_a_small_part_is_found(seed):
    swarm = TADPSO([Categorical(2), (0, 1), (0, 1)], seed=seed)
    for _ in range(60):
        candidate = swarm.ask()
        branch, easy, hard = candidate.x
        if branch:
            swarm.tell(candidate, min(2, 50 * (hard - 0.15) ** 2), x=[1, np.nan, hard])
        else:
            swarm.tell(candidate, 1 + (easy - 0.5) ** 2, x=[0, easy, np.nan])
    assert swarm.best_value < 1
