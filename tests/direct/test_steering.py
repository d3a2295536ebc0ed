"""Weights, first positions, patience, the sign, and going on from a result."""

import pickle

import numpy as np
import pytest
import scipy.optimize

from tadpso_adapters import PSO, TADPSOSampler, minimize, scipy_method
from tests.common import SEVEN, VARIANTS, bowl, small

BOX = [(-5, 5)] * 2
CLASSIC = {"algorithm": "PSO-G", "preset": "paper", "seed": 0}
ROWS = np.random.default_rng(0).uniform(-5, 5, (6, 2))


def recording(points, func=bowl):
    return lambda x: (points.append(x), func(x))[1]


def test_each_weight_has_its_own_term():
    assert minimize(bowl, BOX, cognitive=2, social=2, **CLASSIC) == minimize(bowl, BOX, **CLASSIC)
    alone = minimize(bowl, BOX, inertia=0, social=0, init=ROWS, budget=60, **CLASSIC)
    assert alone.swarm.particles.x == pytest.approx(ROWS)
    with pytest.warns(UserWarning, match="does not read acceleration"):
        PSO(BOX, cognitive=1, social=1, acceleration=3)


@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_init_is_evaluated_first(algorithm, preset):
    points = []
    minimize(recording(points), BOX, algorithm=algorithm, preset=preset, init=ROWS, budget=12)
    assert np.array(points[:6]) == pytest.approx(ROWS)


def test_init_takes_particles_and_sets_the_size():
    first = minimize(bowl, BOX, init=ROWS, budget=30, **CLASSIC).swarm.particles
    assert len(first) == 6
    assert PSO(BOX, init=first).ask(6).x == pytest.approx(first.x.clip(-5, 5))


def test_patience_counts_from_the_last_gain_that_was_large_enough():
    values = iter([9, 8, 7.9, 7.8, 7.4, *np.linspace(7.3, 7.0, 50)])
    result = minimize(lambda x: next(values), BOX, patience=6, min_gain=0.5, **CLASSIC)
    assert result.nfev == 11 and "stalled" in result.message and result.success


@pytest.mark.parametrize("options", [{"seed": 0}, CLASSIC | {"trace": True}])
def test_maximize_mirrors_every_value(options):
    options = options | {"budget": 40}
    sources = [{"earlier": [(ROWS, s * bowl(ROWS))]} if len(options) == 2 else {} for s in (1, -1)]
    low = minimize(bowl, BOX, target=0.01, **sources[0], **options)
    high = minimize(lambda x: -bowl(x), BOX, target=-0.01, maximize=True, **sources[1], **options)
    assert (high.fun, high.nfev, high.message) == (-low.fun, low.nfev, low.message)
    assert (high.history == low.history * [1, -1]).all() and high.swarm.best_value == low.fun
    assert not high.trace or np.nanmax(high.trace[-1].best_value) == high.fun
    assert minimize(lambda x: -bowl(x), BOX, resume=high, budget=5).fun >= high.fun


@pytest.mark.parametrize("algorithm", SEVEN)
def test_a_stopped_run_goes_on_as_if_it_never_was(algorithm):
    options = small(algorithm, "paper") | {"seed": 0}
    first = minimize(bowl, BOX, budget=200, callback=lambda r: r.nfev > 70, **options)
    again = pickle.loads(pickle.dumps(first))
    rest = minimize(bowl, BOX, budget=200 - first.nfev, resume=again, **options)
    assert rest == minimize(bowl, BOX, budget=200, **options)
    assert again.swarm.nfev == first.nfev


def test_the_default_goes_on_after_ctrl_c_and_serves_as_an_earlier_study():
    points = []

    def interrupted(x):
        if len(points) == 5:  # early, so that there is much left to gain
            raise KeyboardInterrupt
        return recording(points)(x)

    with pytest.raises(KeyboardInterrupt) as stop:
        minimize(interrupted, BOX, seed=0)
    more = minimize(recording(points), BOX, budget=30, resume=stop.value.result)
    assert more.nfev == len(points) == 35 and more.fun < stop.value.result.fun
    assert len(np.unique(points, axis=0)) == 35
    assert minimize(bowl, BOX, budget=3, earlier=[more], seed=1).fun < 0.5


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"init": [1, 2]}, "init must have shape"),
        ({"init": [[1, 2, 3]]}, "init must have shape"),
        ({"init": [[0, 0], [9, 0]]}, "row 1"),
        ({"init": [[np.nan, 0]]}, "NaN"),
        ({"init": "sobol"}, "init must be rows"),
        ({"init": ROWS, "size": 4}, "6 rows, for only 4"),
        ({"patience": 0}, "patience"),
        ({"min_gain": 0.1}, "needs patience"),
        ({"patience": 5, "min_gain": -1}, "min_gain"),
        ({"patience": 5, "objectives": 2}, "one objective"),
        ({"maximize": "yes"}, "maximize"),
        ({"trace": 100}, "trace"),
        ({"resume": "result"}, "resume"),
        ({"cognitive": -1}, "cognitive"),
        ({"n_particles": 5}, "use size"),
        ({"c1": 0.5}, "use cognitive"),
        ({"w": 0.9}, "use inertia"),
        ({"init_pos": ROWS}, "use init"),
        ({"ftol": 1e-8}, "min_gain"),
    ],
)
def test_nonsense_is_refused_before_any_evaluation(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        minimize(lambda x: 1 / 0, BOX, **CLASSIC, **options)


def test_a_resumed_run_must_be_the_same_run():
    first = minimize(bowl, BOX, budget=10, **CLASSIC)
    for bounds, options in (
        (BOX[:1], {}),
        ([(-9, 9)] * 2, {}),
        (BOX, {"size": 3}),
        (BOX, {"maximize": True}),
    ):
        with pytest.raises(ValueError, match="resume: "):
            minimize(bowl, bounds, resume=first, **options)


def test_foreign_keywords_elsewhere():
    with pytest.raises(TypeError, match="use size"):
        TADPSOSampler(n_startup_trials=5)
    options = {"budget": 9, "c1": 0.1, "init": "sobol", "workers": None}
    with pytest.warns(scipy.optimize.OptimizeWarning, match="c1, init"):
        assert scipy.optimize.minimize(bowl, [0], method=scipy_method, options=options).nfev == 9
