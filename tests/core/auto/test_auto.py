"""What the default preset adds."""

import numpy as np
import pytest

from tadpso_adapters import TADPSO, Categorical, Unbounded, minimize
from tadpso_adapters.core.surrogate.model import Window
from tadpso_adapters.suite import make_function
from tests.common import MIXED, bowl, distinct, drive, seeds

BOX = [(-5, 5)] * 5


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


def test_a_singular_fit_falls_back_quietly(monkeypatch):
    def singular(matrix):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(np.linalg, "inv", singular)
    assert distinct(drive(TADPSO(BOX, seed=0, particle_trials=20), bowl, 60)) == 60


@pytest.mark.parametrize("noisy", [False, True])
def test_a_large_budget_fits_few_models_and_replay_fits_none(noisy, monkeypatch):
    fits, fit = [], Window.fit
    monkeypatch.setattr(
        Window, "fit", lambda *arguments, **kw: fits.append(1) or fit(*arguments, **kw)
    )
    asker, reader = (TADPSO(BOX, budget=1e6, seed=seed, noisy=noisy) for seed in (0, 1))
    tags = []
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
def test_cma_es_converges_on_a_face_of_the_box(model_trials, seed):
    def func(x):
        return 100 * (x[:, :2] + 5).sum(axis=1) + bowl(x[:, 2:].cumsum(axis=1))

    options = {"model_trials": model_trials, "main_share": 0, "restarts": False}
    assert minimize(func, BOX, budget=3000, seed=seed, vectorized=True, **options).fun < 1e-10


@seeds
def test_a_large_population_finds_the_funnel_near_a_corner(seed):
    function = make_function("f13", 10, suite="strict", seed=seed)
    result = minimize(
        function, [(-1, 9.24)] * 10, budget=5e4, seed=seed, vectorized=True, model_trials=0
    )
    assert result.fun < 3.5


@seeds
def test_thirty_dimensions_in_a_hundred_evaluations(seed):
    optimum = np.random.default_rng(seed).uniform(-4, 4, 30)
    result = minimize(lambda x: sum((x - optimum) ** 2), [(-5, 5)] * 30, budget=100, seed=seed)
    assert result.fun < optimum @ optimum / 8  # typically 1/18; random search has 1.3


@seeds
def test_a_bound_is_reached_exactly_and_a_dip_beside_it_is_found(seed):
    swarm = TADPSO([(0, 1000), (0, 1)], seed=seed)
    drive(swarm, lambda x: abs(x[0] - 7.1) + 50 * x[1], 120)
    assert swarm.best_x[1] == 0
    assert swarm.best_value < 2


@seeds
def test_a_good_start_is_refined(seed):
    def func(x):
        return np.abs(x - 1.3).sum()

    x0 = 1.3 + 0.01 * np.random.default_rng(seed).standard_normal(5)
    assert minimize(func, BOX, x0=x0, budget=200, seed=seed).fun < func(x0) / 3


@seeds
@pytest.mark.parametrize("x0", [None, np.zeros(100)], ids=["no start", "the centre"])
def test_ripples_in_many_dimensions_do_not_pass_for_a_good_start(x0, seed):
    optimum = np.random.default_rng(seed).uniform(-20, 20, 100)

    def ackley(x):
        funnel = 20 - 20 * np.exp(-0.2 * np.sqrt(((x - optimum) ** 2).mean(axis=1)))
        return funnel + np.e - np.exp(np.cos(2 * np.pi * (x - optimum)).mean(axis=1))

    options = {"x0": x0, "budget": 3000, "model_trials": 150, "vectorized": True, "seed": seed}
    assert minimize(ackley, [(-32, 32)] * 100, **options).fun < 12  # the nearest ripple has 17


@seeds
def test_one_shot_in_many_dimensions_beats_its_start(seed):
    optimum = np.random.default_rng(seed).standard_normal(30)
    x = TADPSO([Unbounded()] * 30, seed=seed).ask(100).x
    assert ((x - optimum) ** 2).sum(axis=1).min() < 0.95 * optimum @ optimum


@seeds
def test_one_shot_has_tails_where_there_are_no_bounds(seed):
    x = TADPSO([Unbounded(3, 2), (0, 1)], seed=seed).ask(1000).x
    assert np.quantile(x[:, 0], [0.01, 0.16, 0.99]) == pytest.approx([-1.65, 1, 7.65], abs=0.15)
    assert np.quantile(x[:, 1], [0.01, 0.16, 0.99]) == pytest.approx([0.01, 0.16, 0.99], abs=0.01)


@seeds
def test_a_branch_that_is_good_only_in_a_small_part_is_found(seed):
    swarm = TADPSO([Categorical(2), (0, 1), (0, 1)], seed=seed)
    for _ in range(200):  # one run in eight first polishes the other branch for over 60
        candidate = swarm.ask()
        branch, easy, hard = candidate.x
        if branch:
            swarm.tell(candidate, min(2, 50 * (hard - 0.15) ** 2), x=[1, np.nan, hard])
        else:
            swarm.tell(candidate, 1 + (easy - 0.5) ** 2, x=[0, easy, np.nan])
        if swarm.best_value < 1:
            break
    assert swarm.best_value < 1
