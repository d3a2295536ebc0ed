"""Programs that ran on release 3543dd7. If one fails, mend the package, and leave the program."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import nevergrad as ng
import numpy as np
import optuna
import pytest
from scipy.optimize import Bounds

from tadpso_adapters import (
    CLPSO,
    HPSOTVAC,
    OLPSO,
    PSO,
    TADPSO,
    Batch,
    Candidate,
    Categorical,
    Range,
    Result,
    Swarm,
    TADPSOSampler,
    Unbounded,
    minimize,
)
from tadpso_adapters.nevergrad import ConfiguredSwarm, SuiteFunction
from tadpso_adapters.suite import FUNCTION_NAMES, SUITES, make_function

BOX = [(-3, 3)] * 4


def distance(x):
    return np.square(x - 0.7).sum(axis=-1)


def test_one_call_with_a_start_and_a_callback():
    seen = []
    result = minimize(
        distance,
        Bounds([-3] * 2, [3] * 2),
        budget=2e1,
        x0=[2, 2],
        seed=np.random.default_rng(0),
        callback=seen.append,
    )
    assert isinstance(result, Result)
    assert (result.nfev, result.success, result.message) == (20, True, "the budget is spent")
    assert result.fun == distance(result.x) < seen[0].fun == distance(np.array([2, 2]))
    assert Result(result.x, result.fun, 20, True, "copied", result.swarm).swarm.nfev == 20
    assert minimize(distance, BOX, callback=lambda now: now.nfev >= 3, batch_size=1).nfev == 3


@pytest.mark.parametrize("size", [3, 4])
def test_a_simulator_of_a_fixed_width(size):
    def simulate(x):
        assert x.shape == (size, 4)
        return distance(x)

    assert minimize(simulate, BOX, budget=24, vectorized=True, batch_size=size).nfev == 24


@pytest.mark.parametrize("kind", [IndexError, ValueError, KeyboardInterrupt])
@pytest.mark.parametrize(("vectorized", "good"), [(True, 0), (True, 1), (False, 2)])
def test_catching_the_functions_own_error(kind, vectorized, good):
    def fragile(x):
        if next(calls) == good:
            raise kind("mine")
        return distance(x)

    calls = iter(range(99))
    with pytest.raises(kind) as caught:
        minimize(fragile, BOX, vectorized=vectorized, batch_size=4)
    assert (type(caught.value), str(caught.value)) == (kind, "mine")
    assert caught.value.result.nfev == good * (4 if vectorized else 1)


def test_repeatable_batches_on_workers():
    options = {"budget": 12, "batch_size": 4, "seed": 1, "algorithm": "CLPSO", "preset": "paper"}
    with ThreadPoolExecutor(2) as pool:
        assert (
            minimize(distance, BOX, workers=pool, **options).fun
            == minimize(distance, BOX, **options).fun
        )


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_setting_is_accepted():
    shared = {"size": 4, "auxiliary_size": 2, "horizon": 50, "vmax": 0.3, "avoid_repeats": False}
    shared |= {"inertia": (0.8, 0.4), "cognitive": 2, "social": [1, 2], "acceleration": 1.5}
    shared |= {"random_factor": "particle", "auxiliary_random_factor": "coordinate"}
    stages = {"model_trials": 8, "particle_trials": 8, "optimism": 0.5, "main_share": 2}
    parts = "adaptive_share central_start correlations learn_model local_moves probes restarts"
    paper = {"preset": "paper", "refresh_gap": 3, "synchronous": False}
    for own in stages | dict.fromkeys(parts.split(), False), paper:
        assert minimize(distance, BOX, budget=20, **shared, **own).nfev == 20


@pytest.mark.parametrize("kind", [TADPSO, PSO, CLPSO, HPSOTVAC, OLPSO])
def test_ask_and_tell_on_mixed_coordinates(kind):
    space = [Range(1e-3, 1, log=True), Range(2, 8, step=2), Categorical(3), Unbounded(1, 2, low=0)]
    swarm = kind(space, budget=50, seed=0)
    batch, single, spare = swarm.ask(6), swarm.ask(), swarm.ask()
    assert (type(batch), type(single), len(batch)) == (Batch, Candidate, 6)
    assert set(batch.x[:, 1]) <= {2, 4, 6, 8}
    swarm.tell(single, -5.0, violation=1.0)
    swarm.tell(batch, [np.nan, *distance(batch.x[1:])])
    swarm.reject(spare)
    swarm.tell_unasked([0.5, 4, 1, 3], -1.0)
    assert (swarm.nfev, swarm.best_value, swarm.best_at, swarm.best_is_feasible) == (8, -1, 8, True)
    assert swarm.best_x == pytest.approx([0.5, 4, 1, 3])
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(swarm)).ask_ready(3).x, swarm.ask_ready(3).x
    )


def test_a_tag_travels_as_json():
    here, there = (Swarm(BOX, algorithm="PSO-L", seed=3) for _ in range(2))
    candidate = here.ask(key=0)
    there.tell(there.restore(json.loads(json.dumps(candidate.tag))), 1.0)
    np.testing.assert_array_equal(there.best_x, candidate.x)


def test_an_optuna_study():
    sampler = TADPSOSampler(seed=0, n_trials=12, algorithm="TAD-PSO", preset="auto")
    study = optuna.create_study(sampler=sampler, direction="maximize")
    study.optimize(lambda t: t.suggest_int("n", 1, 3) + t.suggest_categorical("c", [0, 5]), 12)
    assert study.best_params == {"n": 3, "c": 5}


def test_nevergrad_and_the_suite():
    function = SuiteFunction("f5", 2, suite="strict", instance=1)
    for family in ng.optimizers.registry["TADPSO"], ConfiguredSwarm(algorithm="PSO-L", size=4):
        best = family(function.parametrization, budget=12).minimize(function)
        assert best.loss == make_function("f5", 2, suite="strict", seed=1)(best.value)
    assert {"f1", "f19", "strict", "published", "off-centre"} <= {*FUNCTION_NAMES, *SUITES}
