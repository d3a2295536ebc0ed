"""The parts that a user can swap: topology, boundary, schedules and decay."""

import math
import pickle
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pytest

from tadpso_adapters import OLPSO, PSO, TADPSO, Range, Swarm, Unbounded, Variant, minimize
from tadpso_adapters.core.contract.settings import Settings
from tadpso_adapters.core.engine import presets
from tests.common import MIXED, SEVEN, bowl, drive, small

BOX = [(-5, 5)] * 3
RING = sum(np.roll(np.eye(6), shift, axis=1) for shift in (-1, 1)) > 0


def points(algorithm="PSO-G", count=100, bounds=BOX, **options):
    swarm = Swarm(bounds, seed=0, **small(algorithm, "paper") | options)
    return drive(swarm, bowl, count).tolist()


def followers(topology, size, leader):
    swarm = PSO(BOX, topology=topology, preset="paper", size=size, seed=0)
    swarm.tell(swarm.ask(size), np.arange(size) != leader)
    bests = swarm._engine.strategy.neighbourhoods.bests(np.random.default_rng(0), np.arange(size))
    return np.flatnonzero(bests == leader).tolist()


def test_who_follows_the_best_particle():
    assert followers("global", 4, 1) == [0, 1, 2, 3]
    assert followers("von_neumann", 16, 5) == [1, 4, 5, 6, 9]
    assert followers("von_neumann", 13, 0) == [0, 1, 4, 9, 12]
    assert followers(np.eye(4, k=1), 4, 2) == [1, 2]  # a row lists whom that particle follows
    assert 1 < len(followers("random", 100, 7)) < 12


@pytest.mark.parametrize("family", [PSO, OLPSO])
def test_a_ring_is_the_same_by_name_by_setting_and_by_matrix(family):
    how = {"preset": "paper", "seed": 0}
    swarms = [
        family(BOX, topology="ring", size=6, **how),
        Swarm(BOX, algorithm=f"{family.__name__}-G", topology="ring", size=6, **how),
        family(BOX, topology=RING, **how),
        pickle.loads(pickle.dumps(family(BOX, topology=RING.tolist(), **how))),
    ]
    assert len({drive(swarm, bowl, 100).tobytes() for swarm in swarms}) == 1


@pytest.mark.parametrize("algorithm", [name for name in SEVEN if name != "CLPSO"])
def test_each_neighbourhood_is_read(algorithm):
    assert points(algorithm, topology="random") != points(algorithm)


@pytest.mark.parametrize("case", [{"algorithm": "CLPSO"}, {"algorithm": "PSO-G", "objectives": 2}])
def test_a_topology_that_is_not_read_gets_a_warning(case):
    with pytest.warns(UserWarning, match="does not read topology"):
        Swarm(BOX, topology="ring", **case)


class Rightwards(Variant):
    def velocity(self, flight):
        return np.full(flight.x.shape, 2.0)


def after_a_move(boundary, first=(0, 10)):
    how = {"init": [[9.5, 1]] * 2, "preset": "paper", "vmax": 1, "seed": 0}
    swarm = Swarm([first, (0, 10)], algorithm=Rightwards(), boundary=boundary, **how)
    swarm.tell(swarm.ask(2), [1, 2])
    return swarm.ask().x.tolist(), swarm.particles.velocity[0].tolist()


def test_where_each_boundary_puts_a_particle():
    assert after_a_move("clip") == ([10, 3], [0, 2])
    assert after_a_move("reflect") == ([8.5, 3], [-2, 2])
    assert after_a_move("wrap") == ([1.5, 3], [2, 2])
    (drawn, other), _ = after_a_move("random")
    assert 0 < drawn < 10 and drawn not in (8.5, 1.5) and other == 3


@pytest.mark.parametrize("boundary", ["wrap", "random"])
def test_a_coordinate_with_one_bound_reflects(boundary):
    assert after_a_move(boundary, Unbounded(9, 1, high=10)) == ([8.5, 3], [-2, 2])


@pytest.mark.parametrize("boundary", ["clip", "reflect", "wrap", "random"])
def test_even_the_fastest_particle_stays_inside(boundary):
    bounds = [*MIXED, Range(0, 1, step=1)]
    swarm = Swarm(bounds, boundary=boundary, vmax=9, seed=0, **small("TAD-PSO", "paper"))
    for _ in range(150):
        drive(swarm, bowl, 1)
        assert (abs(swarm.particles.x[:, 0]) <= 5).all()


@pytest.mark.parametrize(
    "name", ["inertia", "acceleration", "cognitive", "social", "decay"], ids=str
)
def test_a_schedule_may_be_a_function(name):
    linear = points("TAD-PSO", **{name: (1, 0.5)})
    assert points("TAD-PSO", **{name: lambda t: 1 - 0.5 * t}) == linear
    assert points("TAD-PSO", **{name: lambda t: np.where(t < 0.1, 1, 0.5)}) != linear


def test_the_default_takes_a_function_too():
    pair, function = (
        drive(Swarm(BOX, seed=0, inertia=each), bowl, 12) for each in (0.25, lambda t: 0.25)
    )
    assert np.array_equal(pair, function)


def test_a_resumed_run_compares_functions_and_matrices_by_value():
    how = {"algorithm": "PSO-G", "budget": 8}
    first = minimize(bowl, BOX, inertia=lambda t: 1 - t, topology=RING, **how)
    minimize(bowl, BOX, inertia=lambda t: 1 - t, topology=RING.copy(), resume=first, **how)
    for changed in {"inertia": lambda t: 1 - t**2}, {"inertia": 0.5}, {"topology": ~RING}:
        with pytest.raises(ValueError, match="that run has"):
            minimize(bowl, BOX, resume=first, **how, **changed)


@pytest.mark.parametrize("keyed", [False, True])
@pytest.mark.parametrize(("auxiliary_size", "fewest"), [(3, 0), (0, 2)])
def test_the_main_population_follows_its_decay(auxiliary_size, fewest, keyed):
    how = {"size": 10, "auxiliary_size": auxiliary_size, "decay": lambda t: (1 - t) ** 2}
    swarm = TADPSO(BOX, preset="paper", budget=300, seed=0, **how)
    for spent in range(1, 350):
        candidate = swarm.ask(key=spent if keyed else None)
        swarm.tell(candidate, bowl(candidate.x))
        left = math.ceil(10 * max(1 - spent / 300, 0) ** 2)
        assert (swarm.particles.population == "main").sum() == max(left, fewest)
    assert len(swarm.ask(20)) == 20


@pytest.mark.parametrize(
    "given",
    [
        {"topology": "star"},
        {"topology": None},
        {"topology": np.ones((3, 4))},
        {"topology": RING * 0.5},
        {"topology": [[1, 0], [1]]},
        {"topology": RING, "size": 30},
        {"boundary": "periodic"},
        {"boundary": RING},
        {"inertia": lambda: 0.5},
        {"inertia": lambda t: None},
        {"social": lambda t: math.nan if t > 0.6 else 1},
        {"decay": lambda t: 100 * (1 - t)},
        {"decay": 2},
        {"auxiliary_size": -1},
    ],
)
def test_a_bad_part_is_refused_by_name_at_once(given):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(given))} must"):
        Swarm(BOX, preset="paper", **given)


def test_the_default_says_which_preset_has_a_part():
    with pytest.raises(TypeError, match="With preset='paper' it has decay"):
        Swarm(BOX, decay=1)


def test_a_new_algorithm_may_have_any_choices_and_any_letter_case(monkeypatch):
    @dataclass(frozen=True)
    class Moody(Settings):
        mood: Literal["calm", "wild"] = "calm"

    assert Moody(2, 1, mood="wild").mood == "wild"
    with pytest.raises(ValueError, match="mood must be 'calm' or 'wild'"):
        Moody(2, 1, mood="particle")
    monkeypatch.setitem(presets.ALGORITHMS, "BareBones_2", presets.ALGORITHMS["PSO-G"])
    assert Swarm(BOX, algorithm="barebones-2", preset="paper").algorithm == "BareBones_2"
