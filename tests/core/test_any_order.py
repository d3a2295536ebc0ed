"""Every variant, under any order of ask, tell, loss and pickling."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tadpso_adapters import Swarm
from tests.common import MIXED, VARIANTS, bowl, distinct, drive, small

VALUES = st.floats() | st.sampled_from([0.0, 1.0, 1e30, 1.7e308, -1.7e308])
STEPS = st.lists(
    st.tuples(
        st.sampled_from(["ask", "batch", "tell", "tell", "moved", "lose", "warm", "run", "pickle"]),
        st.integers(0, 30),
        VALUES,
    ),
    min_size=15,
    max_size=50,
)
SOME_POINT = [0.5, 0.01, 4, 1, 7]
seeded = settings(max_examples=10, deadline=None, derandomize=True, database=None)


def play(options, steps, pickling):
    swarm, waiting, asked, told = Swarm(MIXED, seed=0, **options), [], [], []
    for action, number, value in steps:
        if action in ("ask", "batch"):
            waiting.append(swarm.ask() if action == "ask" else swarm.ask(number + 1))
            asked.extend(np.atleast_2d(waiting[-1].x))
        elif action == "run":
            points = drive(swarm, bowl, number + 1)
            asked.extend(points)
            told.extend(bowl(points))
        elif action == "warm":
            swarm.tell_unasked(SOME_POINT, value)
            told.append(value)
        elif action == "pickle":
            if pickling:
                swarm, waiting = pickle.loads(pickle.dumps((swarm, waiting)))
        elif waiting:
            candidate = waiting.pop(number % len(waiting))
            count = len(np.atleast_2d(candidate.x))
            if action != "lose":
                x = [SOME_POINT] * count if action == "moved" else None
                swarm.tell(candidate, [value] * count, x=x)
                told.extend([value] * count)
    return swarm, np.array([*asked, swarm.ask().x]), told


@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
@seeded
@given(steps=STEPS)
def test_points_are_valid_the_best_is_kept_and_pickling_changes_nothing(algorithm, preset, steps):
    swarm, asked, told = play(small(algorithm, preset), steps, pickling=True)
    assert np.all((asked >= [-5, 1e-4, 0, 0, 7]) & (asked <= [5, 1, 20, 2, 7]))
    assert not (asked[:, 2:4] % [2, 1]).any()
    assert swarm.nfev == len(told)
    if usable := [value for value in told if value < np.inf]:
        assert swarm.best_value == min(usable)
    assert np.array_equal(asked, play(small(algorithm, preset), steps, pickling=False)[1])


@pytest.mark.parametrize("width", [1, 4])
@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_a_swarm_that_only_reads_tags_would_ask_the_same(algorithm, preset, width):
    asker, reader = (Swarm(MIXED, seed=3, **small(algorithm, preset)) for _ in range(2))
    waiting = []
    for key in range(240):
        candidate = asker.ask(key=key)
        if key % 7 == 0:
            assert np.array_equal(pickle.loads(pickle.dumps(reader)).ask(key=key).x, candidate.x)
        waiting.append((candidate, reader.restore(json.loads(json.dumps(candidate.tag)))))
        if len(waiting) == width:
            for swarm, open_candidate in zip((asker, reader), waiting.pop(0), strict=True):
                swarm.tell(open_candidate, bowl(open_candidate.x))


@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_it_converges_although_a_third_of_the_results_are_lost(algorithm, preset):
    swarm = Swarm([(-5, 5)] * 3, algorithm=algorithm, preset=preset, budget=1500, seed=0)
    lost = np.random.default_rng(0).random(2300) < 1 / 3
    for is_lost in lost[: 150 if (algorithm, preset) == ("TAD-PSO", "auto") else None]:
        candidate = swarm.ask()
        if not is_lost:
            swarm.tell(candidate, bowl(candidate.x))
    assert swarm.best_value < 0.2


@pytest.mark.parametrize(("algorithm", "preset"), VARIANTS)
def test_ask_never_waits(algorithm, preset):
    swarm = Swarm([(-5, 5)] * 6, seed=0, **small(algorithm, preset))
    assert distinct(swarm.ask(50).x) == 50
    drive(swarm, bowl, 40)
    assert distinct(swarm.ask(200).x) > 100
