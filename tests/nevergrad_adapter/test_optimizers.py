import importlib
import pickle
from concurrent.futures import ThreadPoolExecutor

import nevergrad as ng
import numpy as np
import pytest
from nevergrad.optimization.optimizerlib import Chaining, ConfPortfolio

import tadpso_adapters.nevergrad as adapter
from tadpso_adapters.nevergrad import ConfiguredSwarm, SuiteFunction
from tests.common import HURRIED, bowl, distinct, seeds
from tests.nevergrad_adapter.optimizers import (
    EIGHT,
    both_presets,
    box,
    budget_for,
    drive,
    every_optimizer,
    make,
)

pytestmark = pytest.mark.filterwarnings("ignore::nevergrad.common.errors.NevergradWarning")


def test_importing_again_replaces_nothing():
    before = dict(ng.optimizers.registry)
    importlib.reload(adapter)
    assert all(ng.optimizers.registry[name] is entry for name, entry in before.items())
    assert all(isinstance(before[name], ConfiguredSwarm) for name in EIGHT)


def test_the_family_checks_its_settings():
    with pytest.raises(TypeError, match="popsize"):
        ConfiguredSwarm(popsize=3)
    assert ConfiguredSwarm(**ConfiguredSwarm(size=8).config()) == ConfiguredSwarm(size=8)


@every_optimizer
def test_an_unbounded_quadratic_with_two_workers(name):
    budget = budget_for(name, 300)
    optimizer = make(name, 2, budget, num_workers=2)
    assert optimizer.provide_recommendation().value.shape == (2,)
    best = optimizer.minimize(lambda x: float(np.sum((x - [0.5, -0.8]) ** 2)))
    assert best.value == pytest.approx([0.5, -0.8], abs=0.15)
    assert not optimizer._asked
    optimizer.tell(optimizer.parametrization.spawn_child(new_value=np.array([9.0, 9])), 12.0)
    assert (optimizer.num_tell, optimizer.num_tell_not_asked) == (budget + 1, 1)


@every_optimizer
@pytest.mark.parametrize(
    ("bounds", "target", "expected"),
    [(None, 1.1, 1.1), (None, -1.1, -1.1), ((0, 1), 1.1, 1), ((-0.3, 0.3), -1.1, -0.3)],
)
def test_one_dimension(name, bounds, target, expected):
    parametrization = ng.p.Scalar(lower=bounds[0], upper=bounds[1]) if bounds else 1
    optimizer = make(name, parametrization, 50 if name == "TADPSO" else 500)
    best = optimizer.minimize(lambda x: float(np.sum((x - target) ** 2)))
    assert best.value == pytest.approx(expected, abs=0.06)


@every_optimizer
def test_an_optimum_a_hundred_sigmas_away(name):
    optimizer = make(name, 2, 400 if name == "TADPSO" else 4000)
    best = optimizer.minimize(lambda x: float(np.sum((x - [100, -100]) ** 2)))
    assert best.value == pytest.approx([100, -100], abs=5)


@every_optimizer
def test_a_first_generation_that_is_all_infinite(name):
    optimizer = make(name, 2, 400)
    drive(optimizer, lambda x: np.inf, 60)
    drive(optimizer, lambda x: np.nan if x[0] < 0 else bowl(x), 200)
    assert optimizer.recommend().loss < 1


def everything():
    return ng.p.Instrumentation(
        ng.p.Array(init=np.zeros((2, 2))).set_bounds(-1, 2, method="arctan"),
        ng.p.Tuple(ng.p.Scalar(init=1.0, lower=0), ng.p.Log(init=0.1), "constant"),
        rate=ng.p.Log(lower=1e-7, upper=0.3),
        width=ng.p.Log(lower=1, upper=512).set_integer_casting(),
        count=ng.p.Scalar(lower=-2.5, upper=4).set_integer_casting(),
        free=ng.p.Scalar().set_integer_casting(),
        scaled=-2 * ng.p.Scalar(lower=1, upper=2),
        angle=ng.p.Scalar() % 3,
        level=ng.p.TransitionChoice([1, 2, 4], repetitions=2),
        colour=ng.p.TransitionChoice(["r", "g", "b"], ordered=False),
        model=ng.p.Choice(["none", ng.p.Dict(depth=ng.p.Scalar(lower=0, upper=1))]),
    )


@every_optimizer
def test_every_kind_of_parameter_gets_valid_values_and_reads_back(name):
    optimizer = make(name, everything(), 100)
    values = drive(optimizer, lambda value: abs(value[1]["scaled"] + 3), 60)
    for (array, (positive, logged, constant)), kw in values:
        assert np.all((array >= -1) & (array <= 2))
        assert (positive >= 0, logged > 0, constant) == (True, True, "constant")
        assert 1e-7 <= kw["rate"] <= 0.3
        assert -4 <= kw["scaled"] <= -2
        assert 0 <= kw["angle"] < 3
        assert [type(kw[key]) for key in ("width", "count", "free")] == [int] * 3
    assert {kw["count"] for _, kw in values} <= set(range(-2, 5))
    assert {kw["colour"] for _, kw in values} == {"r", "g", "b"}
    assert {type(kw["model"]) for _, kw in values} == {str, dict}
    swarm, translation = optimizer._start()
    x = swarm.ask().x
    read = translation.point(translation.candidate(x))
    assert read[~np.isnan(read)] == pytest.approx(x[~np.isnan(read)])


@seeds
def test_logs_and_choices_are_optimised(seed):
    def loss(rate, model):
        return (np.log10(rate) + 6) ** 2 + (1 if isinstance(model, str) else (model - 2) ** 2)

    model = ng.p.Choice(["a", ng.p.Scalar(lower=0, upper=3), "c"])
    parameters = ng.p.Instrumentation(rate=ng.p.Log(lower=1e-8, upper=1), model=model)
    best = make("TADPSO", parameters, 120, seed=seed).minimize(loss)
    assert loss(**best.kwargs) < 0.01


@both_presets
def test_only_the_default_tries_the_initial_value(name):
    optimizer = make(name, ng.p.Array(init=[4.0, -3], lower=-5, upper=5))
    tried = [value.tolist() for value in drive(optimizer, bowl, 10)]
    assert ([4, -3] in tried) == (name == "TADPSO")


def test_a_candidates_children_are_independent_of_it():
    optimizer = make("PSOG", box())
    candidate = optimizer.ask()
    value, sigma = candidate.value.copy(), candidate.sigma.value
    child = candidate.spawn_child().set_mutation(sigma=0.01)
    child.mutate()
    assert np.array_equal(candidate.value, value)
    assert optimizer.parametrization.sigma.value == candidate.sigma.value == sigma


def test_the_adapter_loses_no_precision():
    optimizer = make("PaperTADPSO", ng.p.Array(shape=(2,), lower=-30, upper=170), 10_000)
    assert optimizer.minimize(lambda x: float(x @ x)).loss < 1e-40
    assert optimizer.current_bests["minimum"].count < 50  # each repeat costs a search


@every_optimizer
def test_more_open_asks_than_particles(name):
    optimizer = make(name, box(10), num_workers=200)
    assert distinct([optimizer.ask().value for _ in range(200)]) == 200
    drive(optimizer, bowl, 60)
    assert distinct([optimizer.ask().value for _ in range(100)]) > 80


def test_a_small_discrete_space_is_covered_before_anything_repeats():
    space = ng.p.Tuple(ng.p.Choice([0, 1, 2, 3]), ng.p.TransitionChoice(range(6)))
    assert distinct(drive(make("TADPSO", space), sum, 24)) == 24


def test_an_open_suggestion_is_not_proposed_again():
    optimizer = make("TADPSO", ng.p.TransitionChoice(range(6)), num_workers=6)
    optimizer.suggest(1)
    assert distinct([optimizer.ask().value for _ in range(6)]) == 6


@every_optimizer
def test_particles_neither_leave_the_box_nor_stick_to_it(name):
    values = np.array(drive(make(name, box(), 300), lambda x: bowl(x - 3.2), 300))
    assert np.abs(values).max() <= 5
    # The default's restarts sample the faces on purpose, so its best points are judged.
    judged = np.argsort(bowl(values - 3.2))[:100] if name == "TADPSO" else slice(-100, None)
    assert (np.abs(values[judged]) == 5).mean() < 0.1


@every_optimizer
@pytest.mark.parametrize("by", ["suggest", "tell"])
def test_a_replayed_history_steers_the_search(name, by):
    def needle(x):
        return min(float(np.sum((x - 3) ** 2)), 1.0)

    optimizer = make(name, box(6), 400)
    history = 3 + np.random.default_rng(0).normal(0, 0.25, (30, 6))
    for x in history:
        if by == "suggest":
            optimizer.suggest(x)
        candidate = optimizer.ask() if by == "suggest" else box(6).spawn_child(new_value=x)
        assert np.array_equal(candidate.value, x)
        optimizer.tell(candidate, needle(x))
    assert min(map(needle, drive(optimizer, needle, 100))) < 0.5  # by chance: 1 in 15,000


def left_of_one(x):
    return 1 - x[0] - 2  # feasible at or above zero


@every_optimizer
@pytest.mark.parametrize("by", ["cheap", "violation"])
def test_the_recommendation_is_the_best_feasible_point(name, by):
    optimizer, seen = make(name, box(2), 150), []
    if by == "cheap":
        optimizer.parametrization.register_cheap_constraint(left_of_one)
    violations = [lambda x: -left_of_one(x)] if by == "violation" else None
    best = optimizer.minimize(
        lambda x: seen.append(x) or float(bowl(x) - 99), constraint_violation=violations
    )
    assert bowl(best.value) == min(bowl(x) for x in seen if x[0] <= -1)
    assert bowl(best.value) < 2.3**2 + (0.5 if name == "TADPSO" else 6)
    assert by == "violation" or all(x[0] <= -1 for x in seen)


@both_presets
def test_several_objectives_with_constraints_and_nan(name):
    optimizer = make(name, 2, 80)
    optimizer.parametrization.register_cheap_constraint(left_of_one)
    optimizer.minimize(lambda x: [bowl(x), bowl(-x)])
    assert len(optimizer.pareto_front()) > 1
    optimizer = make(name, box(), 60)
    optimizer.tell(ng.p.MultiobjectiveReference(), [10, 10, 10])
    assert np.isfinite(drive(optimizer, lambda x: [-38, 0, np.nan], 50)).all()


@pytest.mark.parametrize("name", [ConfiguredSwarm(**HURRIED, avoid_repeats=False), "PaperTADPSO"])
def test_memory_does_not_grow_with_evaluations(name):
    optimizer, sizes = make(name, box()), []
    for _ in range(2):
        drive(optimizer, bowl, 600)
        sizes.append(len(pickle.dumps((optimizer._swarm, optimizer._open))))
    assert sizes[1] < sizes[0] + 3000


@every_optimizer
def test_a_loaded_run_goes_on_like_one_that_never_stopped(name, tmp_path):
    optimizer = make(name, box(), 200)
    drive(optimizer, bowl, 45)
    waiting = optimizer.ask()
    optimizer.dump(tmp_path / "run.pkl")
    runs = optimizer, ng.optimizers.registry[name].load(tmp_path / "run.pkl")
    for run in runs:
        run.tell(waiting, bowl(waiting.value))
    assert np.array_equal(*(drive(run, bowl, 40) for run in runs))


@pytest.mark.parametrize("batch_mode", [False, True])
def test_executors_and_callbacks(batch_mode, tmp_path):
    optimizer = make("TADPSO", box(), 120, num_workers=4)
    logger = ng.callbacks.ParametersLogger(tmp_path / "log")
    optimizer.register_callback("tell", logger)
    with ThreadPoolExecutor(4) as pool:
        best = optimizer.minimize(bowl, executor=pool, batch_mode=batch_mode)
    assert best.loss < 0.1
    assert len(logger.load()) == 120


@pytest.mark.parametrize(
    "combined",
    [
        Chaining([ng.optimizers.RandomSearch, adapter.TADPSO], [40]),
        Chaining([adapter.PSOG, adapter.TADPSO, ng.optimizers.OnePlusOne], [30, 80]),
        ConfPortfolio(optimizers=[adapter.TADPSO, adapter.CLPSO]),
    ],
)
def test_membership_of_chains_and_portfolios(combined):
    assert bowl(make(combined, box(), 200).minimize(bowl).value) < 0.1


def test_the_suite_as_experiment_functions():
    function = SuiteFunction("f4", 4, instance=3).copy()
    assert function.descriptors["name"] == "f4"
    assert make("TADPSO", function.parametrization, 100).minimize(function).loss < 1
