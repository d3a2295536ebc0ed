"""Earlier studies match by meaning, and whatever is dropped is named."""

import copy
import pickle

import numpy as np
import optuna
import pytest
from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.trial import create_trial

from tadpso_adapters import TADPSOSampler
from tadpso_adapters.optuna.sources import Source
from tests.common import seeds
from tests.optuna_adapter.studies import points, quadratic


def listed(kind, values):
    return [
        create_trial(params={"x": x}, distributions={"x": kind}, value=i)
        for i, x in enumerate(values)
    ]


def randomly(objective, trials, seed=0):
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(seed))
    study.optimize(objective, trials)
    return study


@pytest.mark.parametrize(
    ("kind", "values", "new", "expected"),
    [
        (IntDistribution(0, 9), np.array([3, 7]), IntDistribution(0, 9), [3, 7]),
        (FloatDistribution(0, 1), np.float32([0.5, 0.25]), FloatDistribution(0, 1), [0.5, 0.25]),
        (
            FloatDistribution(0, 1),
            [0.1 * 3, 0.1 * 7],
            CategoricalDistribution([0.7, 0.3, None]),
            [1, 0],
        ),
        (IntDistribution(1, 999), [60, 17, 900], CategoricalDistribution([16, 32, 64]), [2, 0]),
        (CategoricalDistribution("abc"), "cab", CategoricalDistribution("bc"), [1, 0]),
    ],
)
def test_values_match_by_meaning(kind, values, new, expected):
    x, standings, _ = Source("", listed(kind, values), None).as_earlier({"x": new}, [1])
    assert x[:, 0].tolist() == expected and len(standings) == len(expected)


def test_one_warning_names_all_that_is_dropped():
    def before(trial):
        trial.suggest_float("old", 0, 1)
        return quadratic(trial) + (trial.suggest_categorical("kind", ["a", "b", "gone"]) == "a")

    sources = [randomly(before, 20), randomly(lambda t: t.suggest_float("other", 0, 1), 5)]
    study = optuna.create_study(sampler=TADPSOSampler(source_studies=sources))
    with pytest.warns(UserWarning) as said:
        study.optimize(lambda t: quadratic(t) + len(t.suggest_categorical("kind", ["a", "b"])), 4)
    [message] = [str(warning.message) for warning in said]
    assert all(part in message for part in ("'old'", "'gone'", "source_studies[1]: all of it"))


def test_the_new_cost_function_prices_a_source():
    source = optuna.create_study(sampler=TADPSOSampler(cost=lambda trial: 99))
    source.optimize(quadratic, 3)
    assert Source("", source, lambda trial: 2).as_earlier({}, [1])[2].tolist() == [2, 2, 2]


@seeds
def test_warm_workers_that_start_together_take_different_points(seed):
    source, storage = randomly(quadratic, 30), optuna.storages.InMemoryStorage()
    shared = {"storage": storage, "study_name": "new", "load_if_exists": True}
    samplers = [TADPSOSampler(seed=seed, source_studies=[source]) for _ in range(6)]
    trials = [optuna.create_study(sampler=sampler, **shared).ask() for sampler in samplers]
    assert [trial.relative_params for trial in trials] == [{}] * 6
    assert len({quadratic(trial) for trial in trials}) == 6


@seeds
def test_running_trials_show_the_branches(seed):
    study = optuna.create_study(sampler=TADPSOSampler(seed=seed))
    for trial in (study.ask() for _ in range(12)):
        if trial.suggest_categorical("is_deep", [False, True]):
            trial.suggest_int("depth", 1, 30)
    assert len(set(points(study))) >= 10


def test_names_that_left_do_not_count_against_the_size_of_the_space(monkeypatch):
    monkeypatch.setattr("tadpso_adapters.core.space.coordinates.MAX_DIMENSION", 20)
    monkeypatch.setattr("tadpso_adapters.optuna.mirror.MAX_DIMENSION", 20)
    study = randomly(lambda t: sum(t.suggest_float(f"{t.number} {i}", 0, 1) for i in range(6)), 8)
    study.sampler = TADPSOSampler(seed=0)
    study.optimize(quadratic, 3)
    assert study.trials[-1].value > 0


def test_a_lambda_that_cannot_be_pickled_is_named_and_can_still_be_copied():
    sampler = TADPSOSampler(cost=lambda trial: 1)
    with pytest.raises((pickle.PicklingError, AttributeError), match="cost: define it by def"):
        pickle.dumps(sampler)
    study = optuna.create_study(sampler=copy.deepcopy(sampler))
    study.optimize(quadratic, 1)
    assert study.trials[0].system_attrs["tadpso:cost"] == 1
