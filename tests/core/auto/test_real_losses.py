"""What real losses have and test functions lack: plateaus, luck, branches, failures, units."""

import numpy as np
import pytest

from tadpso_adapters import TADPSO, Categorical, Swarm, Unbounded, minimize
from tests.common import bowl, drive, seeds

UNIT = [(0, 1)] * 4


def nearest_earlier(x):
    return np.array([np.linalg.norm(x[:i] - x[i], axis=1).min() for i in range(1, len(x))])


@seeds
def test_a_plateau_is_covered_as_by_random_points(seed):
    x = drive(TADPSO(UNIT, seed=seed), lambda x: 0.5, 100)
    spots, chance = np.random.default_rng(seed).random((2, 500, 4))

    def gap(points):
        return np.linalg.norm(spots[:, None] - points, axis=2).min(axis=1).mean()

    assert gap(x) < 1.1 * gap(chance[:100])


@seeds
def test_it_polishes_a_smooth_floor_and_not_a_rough_one(seed):
    def steps(roughness):
        rng = np.random.default_rng(seed)
        swarm = TADPSO(UNIT, seed=seed)
        x = drive(swarm, lambda x: np.sum((x - 0.3) ** 2) + roughness * rng.normal(), 80)
        return np.quantile(nearest_earlier(x)[-40:], 0.25)

    assert steps(0.05) > 0.005 > 0.001 > steps(0)


@seeds
def test_many_parameters_do_not_win_a_branch_the_trials(seed):
    # Without the penalty on near copies, which rightly leaves the small branch once that is solved.
    swarm, small = TADPSO([Categorical(2), *UNIT * 2], seed=seed, constants={"spacing": 0}), 0
    for _ in range(60):
        x = (candidate := swarm.ask()).x
        x[slice(1, 3) if x[0] else slice(3, None)] = np.nan
        swarm.tell(candidate, np.nanmean((x[1:] - 0.3) ** 2) + 0.1 * x[0], x=x)
        small += x[0] == 0
    assert small > 30


@seeds
def test_it_finds_and_searches_the_tenth_of_the_space_that_works(seed):
    swarm = TADPSO(UNIT * 2, seed=seed)
    drive(swarm, lambda x: bowl(x) if x[0] < 0.1 else np.nan, 90)
    assert swarm.best_value < 2.3  # the optimum has 2.07, and a random point that works 6.6


@seeds
@pytest.mark.parametrize("fate", ["lost there", "slow there", "lost at random"])
def test_only_a_region_that_never_reports_is_left(fate, seed):
    swarm, rng, late, x = TADPSO(UNIT, seed=seed), np.random.default_rng(seed), {}, []
    for turn in range(80):
        x.append((candidate := swarm.ask()).x)
        is_there = candidate.x[0] > 0.7
        wait = {"lost there": 99 * is_there, "slow there": 8 * is_there}
        due = turn + wait.get(fate, 99 * (rng.random() < 0.2))
        late.setdefault(due, []).append(candidate)
        for each in late.pop(turn, []):
            swarm.tell(each, np.abs(each.x - [0.9, 0.3, 0.3, 0.3]).sum())
    if fate == "lost there":
        assert (np.array(x)[:, 0] > 0.7).sum() < 44  # heedless of them, it has some 70
        assert swarm.best_value < 0.4
    else:
        assert swarm.best_value < 0.15


@seeds
@pytest.mark.parametrize("nothing", [1e9, np.nan])
def test_a_front_leaves_the_cheap_region_that_gives_no_loss(nothing, seed):
    def func(x):
        waste = np.sum((x[1:] - 0.3) ** 2)
        return x[0] + waste, nothing if x[0] < 0.4 else (1 - x[0]) ** 2 + waste

    assert (drive(TADPSO(UNIT, objectives=2, seed=seed), func, 60)[:, 0] < 0.4).sum() < 24


@pytest.mark.parametrize(("count", "settings"), [(25, {}), (200, {"model_trials": 0})])
def test_the_units_of_a_constraint_do_not_matter(count, settings):
    def points(unit):
        swarm, x = TADPSO(UNIT, seed=0, **settings), []
        for _ in range(count):
            x.append((candidate := swarm.ask()).x)
            excess = abs(x[-1][0] - 0.8) - 0.05, unit * (np.sum((x[-1][1:] - 0.2) ** 2) - 0.03)
            swarm.tell(candidate, x[-1].sum(), constraints=excess)
        assert swarm.best_is_feasible
        return np.array(x)

    assert points(2.0**30) == pytest.approx(points(1))


def test_the_best_infeasible_point_is_still_that_of_the_least_sum():
    swarm = TADPSO(UNIT)
    swarm.tell_unasked([[0.1] * 4, [0.2] * 4], [0, 1], constraints=[[1, 900], [5, 800]])
    assert (swarm.best_value, swarm.best_is_feasible) == (1, False)
    with pytest.raises(ValueError, match="a row for each"):
        swarm.tell_unasked([[0.1] * 4, [0.2] * 4], [0, 1], constraints=[1, 2, 3])


@seeds
def test_it_passes_its_first_travel_limit_in_one_dimension(seed):
    found = minimize(lambda x: abs(x[0] - 8) ** 1.5, [Unbounded(1, low=0)], budget=80, seed=seed)
    assert found.fun < 1e-2


@pytest.mark.parametrize("options", [{}, {"preset": "paper"}, {"algorithm": "PSO-L"}])
def test_no_algorithm_recommends_a_lucky_value(options):
    swarm, rng = Swarm([(-5, 5)] * 2, noisy=True, **options), np.random.default_rng(0)
    x = np.vstack([rng.uniform(-5, 5, (80, 2)), [[-1.5, -1.5]] * 5])
    swarm.tell_unasked(x, np.append(bowl(x[:-1]) + rng.normal(size=84), -3))
    assert bowl(swarm.best_x) > 15 > 3 > bowl(swarm.recommend())


@seeds
@pytest.mark.parametrize("count", [25, 60])
def test_a_recommendation_under_noise_is_feasible_and_keeps_what_is_fixed(count, seed):
    swarm = TADPSO([(-3, 3)] * 3, noisy=True, seed=seed, particle_trials=30)
    rng = np.random.default_rng(seed)
    for _ in range(count):
        x = (candidate := swarm.ask(fixed=[np.nan, np.nan, 2])).x
        swarm.tell(candidate, x @ x + 0.3 * rng.normal(), constraints=[1 - x[0]])
    x = swarm.recommend()
    assert x[0] >= 1
    assert x[2] == 2
    assert x @ x < 6.5  # the optimum has 5


@seeds
def test_runs_that_collapse_at_random_do_not_hide_the_slope(seed):
    rng = np.random.default_rng(seed)
    swarm = TADPSO(UNIT, seed=seed)
    drive(swarm, lambda x: 2.0 if rng.random() < 0.1 else np.sum((x - 0.3) ** 2), 80)
    assert swarm.best_value < 3e-4


@seeds
@pytest.mark.parametrize("elsewhere", [np.nan, 50.0], ids=["fails", "ties"])
@pytest.mark.parametrize("sigma", [None, 0.01])
def test_a_start_that_gives_nothing_is_left_for_the_whole_box(sigma, elsewhere, seed):
    swarm = TADPSO([(-5, 5)] * 2, x0=[-4, -4], sigma=sigma, seed=seed)
    drive(swarm, lambda x: bowl(x - 2) if x[0] > 2 else elsewhere, 70)
    assert swarm.best_value < 1


@seeds
def test_an_optimum_in_a_corner_is_not_copied_again_and_again(seed):
    x = drive(TADPSO(UNIT, seed=seed), np.sum, 40)
    assert x.sum(axis=1).min() == 0
    assert (nearest_earlier(x) < 0.05).sum() <= 12  # with local search's usual share, 15


def test_a_wide_batch_does_not_repeat_its_older_points():
    swarm = TADPSO(UNIT * 3, seed=0, parallel=100)
    x = np.array([swarm.ask().x for _ in range(100)])
    assert nearest_earlier(x).min() > 0.25
