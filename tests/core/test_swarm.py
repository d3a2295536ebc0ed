import pickle
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from scipy.optimize import Bounds

from tadpso_adapters import PSO, TADPSO, Categorical, Range, Swarm, Unbounded
from tests.common import MIXED, SEVEN, VARIANTS, bowl, distinct, drive, small

BOX = [(-5, 5)] * 2


@pytest.mark.parametrize(
    ("bounds", "options", "words"),
    [
        ([(0, 1), (1, 0)], {}, r"bounds\[1\].*exceed"),
        ([(0, np.nan)], {}, r"bounds\[0\].*finite"),
        ([(0, np.inf)], {}, r"bounds\[0\].*finite"),
        ([(0, None)], {}, r"bounds\[0\]"),
        ([(-1e308, 1e308)], {}, r"bounds\[0\]"),
        ((0, 1), {}, r"bounds\[0\].*pair"),
        ([], {}, "bounds"),
        (5, {}, "bounds"),
        (np.broadcast_to([0, 1], (10**9, 2)), {}, "10000"),
        (BOX, {"budget": 0}, "budget"),
        (BOX, {"budget": 2.5}, "budget"),
        (BOX, {"budget": np.inf}, "budget"),
        (BOX, {"algorithm": "ABC"}, "PSO-G.*TAD-PSO.*'ABC'"),
        (BOX, {"preset": "best"}, "preset"),
        (BOX, {"seed": -1}, "seed"),
        (BOX, {"size": 1}, "size"),
        (BOX, {"auxiliary_size": 0}, "auxiliary_size"),
        (BOX, {"inertia": "high"}, "inertia"),
        (BOX, {"random_factor": "both"}, "random_factor"),
        (BOX, {"popsize": 5}, "no setting 'popsize'.*size"),
        (BOX, {"algorithm": "PSO-G", "refresh_gap": 3}, "no setting 'refresh_gap'"),
    ],
)
def test_bad_arguments_are_named(bounds, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        Swarm(bounds, **options)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Range(0, 1, log=True),
        lambda: Range(0, 1, step=0),
        lambda: Categorical(0),
        lambda: Unbounded(5, 1, high=0),
        lambda: Unbounded(0, 0),
        lambda: PSO(BOX, topology="star"),
    ],
)
def test_bad_coordinates_and_topology(make):
    with pytest.raises(ValueError, match="must"):
        make()


@pytest.mark.parametrize("name", ["olpso-l", "OLPSOL", "OlPso-L"])
def test_algorithm_names_in_any_spelling(name):
    assert Swarm(BOX, algorithm=name).algorithm == "OLPSO-L"


def test_a_refused_call_changes_nothing():
    swarm = TADPSO(BOX, seed=0)
    told, candidate, batch = swarm.ask(), swarm.ask(), swarm.ask(3)
    swarm.tell(told, 1.0)
    before = pickle.dumps(swarm)
    for call, words in [
        (lambda: swarm.tell(told, 0.0), "already told"),
        (lambda: swarm.tell(batch, [1, 2]), "expected 3"),
        (lambda: swarm.tell(candidate, None), "value"),
        (lambda: swarm.tell(candidate, "1"), "value"),
        (lambda: swarm.tell(candidate, 1j), "value"),
        (lambda: swarm.tell(candidate, 1, x=[9, 0]), r"outside bounds\[0\]"),
        (lambda: swarm.tell(candidate, 1, x=[0]), "2 coordinates"),
        (lambda: swarm.tell(candidate, 1, violation=[1, 2]), "violation"),
        (lambda: swarm.tell(candidate, 1, stopped_at=-1), "stopped_at"),
        (lambda: swarm.tell(candidate.x, 1), "tell_unasked"),
        (lambda: swarm.tell(TADPSO([(0, 1)]).ask(), 1), "another space"),
        (lambda: swarm.reject(candidate, 0), "violation"),
        (lambda: swarm.restore({**candidate.tag, "version": 2}), "version 2"),
        (lambda: swarm.restore({**candidate.tag, "role": "move"}), "damaged"),
        (lambda: swarm.restore("tag"), "not a candidate's tag"),
        (lambda: swarm.ask(0), "n must"),
    ]:
        with pytest.raises((ValueError, TypeError), match=words):
            call()
    assert pickle.dumps(swarm) == before
    swarm.tell(batch, [3, 0.5, 2])
    swarm.tell(swarm.restore(told.tag), 0.25)  # a retry
    assert (swarm.nfev, swarm.best_value, swarm.best_at) == (5, 0.25, 5)


@pytest.mark.parametrize(
    "bounds", [((-5, 5), (-5, 5)), np.array(BOX), Bounds([-5, -5], [5, 5]), iter(BOX)]
)
def test_forms_of_bounds(bounds):
    assert np.array_equal(TADPSO(bounds, seed=0).ask(5).x, TADPSO(BOX, seed=0).ask(5).x)


@pytest.mark.parametrize(
    "bounds",
    [[(2, 2)], [(0, 1)], [(0, 1e-9), (3, 3), (-1e9, 1e9)], [(-4e299, 4e299)], [(1, 1 + 1e-15)]],
)
@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_awkward_boxes(algorithm, preset, bounds):
    points = drive(Swarm(bounds, seed=0, **small(algorithm, preset)), np.sum, 120)
    low, high = np.array(bounds).T
    assert np.all((points >= low) & (points <= high))


@pytest.mark.parametrize(
    "values", [[np.nan], [np.inf], [-np.inf, 0], [3.0], [1.7e308, -1.7e308, 1]]
)
@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_awkward_values(algorithm, preset, values):
    swarm, rng = Swarm(BOX, seed=0, **small(algorithm, preset)), np.random.default_rng(0)
    assert np.all(np.abs(drive(swarm, lambda x: rng.choice(values), 150)) <= 5)
    np.testing.assert_equal(swarm.best_value, min(values))


@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_tell_believes_the_evaluated_point(algorithm, preset):
    swarm = Swarm(BOX, algorithm=algorithm, preset=preset, seed=0)
    swarm.tell(swarm.ask(), 1.0, x=[1, 2])
    assert swarm.best_x.tolist() == [1, 2]
    swarm.tell_unasked([[3, 4], [0, 0]], [0.5, -1], violation=[0, 1])
    assert swarm.best_x.tolist() == [3, 4]
    assert swarm.best_is_feasible


@pytest.mark.parametrize("algorithm", SEVEN)
def test_no_discrete_point_comes_twice_while_others_are_untried(algorithm):
    bounds = [Range(1, 5, step=1, log=True), Range(0, 0.3, step=0.1), Categorical(6)]
    swarm = Swarm(bounds, algorithm=algorithm, seed=0)
    points = [*swarm.ask(10).x, *drive(swarm, bowl, 100), *swarm.ask(10).x]
    assert distinct(points) == 120
    assert distinct([*points, *drive(swarm, bowl, 20)]) == 120


def test_end_steps_are_as_likely_as_the_others():
    points = PSO([Range(0, 2, step=1)], preset="paper", size=3000, seed=0).ask(3000).x
    assert np.bincount(points[:, 0].astype(int)) == pytest.approx([1000] * 3, abs=120)


@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_state_does_not_grow_with_evaluations(algorithm, preset):
    swarm, sizes = Swarm(MIXED, seed=0, **small(algorithm, preset), avoid_repeats=False), []
    for _ in range(2):
        for _ in range(20):
            batch = swarm.ask(40)
            swarm.tell(batch, bowl(batch.x))
        sizes.append(len(pickle.dumps(swarm)))
    assert sizes[1] < sizes[0] + 4000  # the 800 further points would take 25,600 bytes


@pytest.mark.parametrize("preset", ["paper", "auto"])
def test_ten_thousand_dimensions_need_no_whole_array(preset):
    tracemalloc.start()
    swarm = TADPSO([(-5, 5)] * 10_000, preset=preset, size=4, auxiliary_size=2, seed=0)
    for _ in range(10):
        batch = swarm.ask_ready()
        swarm.tell(batch, bowl(batch.x))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6  # the array alone has 164e6 entries


def test_a_swarm_from_a_later_release_is_refused():
    with pytest.raises(ValueError, match=r"format 5.*upgrade"):
        TADPSO(BOX).__setstate__({"format": 6})


def test_frameworks_are_optional():
    script = """
import sys, numpy as np
state = np.random.get_state()[1].copy()
from tadpso_adapters import *
minimize(sum, [(0, 1)], budget=20)
assert not {"optuna", "nevergrad", "scipy"} & set(sys.modules)
assert (np.random.get_state()[1] == state).all()
sys.modules["optuna"] = sys.modules["nevergrad"] = None
for line in "from tadpso_adapters import TADPSOSampler", "import tadpso_adapters.nevergrad":
    try:
        exec(line)
    except ImportError as error:
        print(error)
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert 'pip install "optuna>=' in output and "tadpso-adapters[optuna]" in output
    assert "tadpso-adapters[nevergrad]" in output


def never_allowed(x):
    return 1 + abs(x[0])


@pytest.mark.parametrize("preset", ["auto", "paper"])
def test_a_point_that_breaks_the_constraint_of_its_ask_is_told_as_infeasible(preset):
    swarm, twin = (TADPSO(BOX, preset=preset, seed=0) for _ in range(2))
    candidate, batch = swarm.ask(constraint=never_allowed), swarm.ask(2, constraint=never_allowed)
    twin.tell(twin.restore(candidate.tag), 0.0)
    swarm.tell(candidate, 0.0, violation=0.0)
    swarm.tell(batch, [0.0, 0.0])
    assert (swarm.best_is_feasible, twin.best_is_feasible) == (False, False)
    swarm.tell(swarm.ask(constraint=never_allowed), 7.0, x=[1, 2])  # another point was evaluated
    assert (swarm.best_is_feasible, swarm.best_value) == (True, 7)


def test_a_point_whose_constraint_is_unknown_is_not_taken_for_feasible():
    swarm = TADPSO(BOX, seed=0)
    swarm.tell(swarm.ask(2), [0.0, 1.0], constraints=[[0.1, -1], [np.nan, -1]])
    assert (swarm.best_value, swarm.best_is_feasible) == (1, False)
    swarm.tell(swarm.ask(), 3.0, constraints=[-1, -1])
    assert (swarm.best_value, swarm.best_is_feasible) == (3, True)
    swarm.tell(swarm.ask(), 2.0, constraints=[np.nan, -1], violation=0)  # it does not apply here
    assert (swarm.best_value, swarm.best_is_feasible) == (2, True)
    assert np.isfinite(drive(swarm, bowl, 6)).all()


def test_what_is_nested_too_deeply_is_refused_by_name():
    deep = []
    for _ in range(100_000):
        deep = [deep]
    swarm = TADPSO(BOX)
    for tag in deep, swarm.ask().tag | {"data": deep}, swarm.ask().tag | {"version": deep}:
        with pytest.raises(ValueError, match="tag"):
            swarm.restore(tag)
    for keyword in "x0", "sigma", "init", "budget", "earlier":
        with pytest.raises(TypeError, match=keyword):
            TADPSO(BOX, **{keyword: deep})
    with pytest.raises(ValueError, match="bounds"):
        TADPSO(deep)


def test_ten_thousand_objectives_are_searched_without_a_model_for_each():
    centres = np.random.default_rng(0).random((10_000, 2))
    swarm = TADPSO(BOX, objectives=len(centres), seed=0)
    drive(swarm, lambda x: ((x - centres) ** 2).sum(axis=1), 8)
    assert swarm.ask().tag["role"] in swarm._engine.strategy.variation.roles
