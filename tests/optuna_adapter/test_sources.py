"""Source studies."""

import math
import pickle
import warnings

import optuna
import pytest

from tadpso_adapters import TADPSOSampler
from tests.common import seeds
from tests.optuna_adapter.studies import conditional, points, quadratic, run


def source(objective, seed=0, count=80, **options):
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(seed), **options)
    study.optimize(objective, count, catch=ArithmeticError)
    return study


@seeds
def test_the_very_first_trial_uses_a_source_of_any_direction_and_scale(seed):
    earlier = source(lambda trial: 1e3 - 9 * conditional(trial), seed, direction="maximize")
    before = earlier.trials
    study = run(conditional, 6, seed=seed, source_studies=[earlier])
    assert study.trials[0].value < 1
    assert len(study.trials) == len(set(points(study))) == 6
    assert earlier.trials == before


def test_bare_trials_take_the_direction_of_the_new_study():
    options = {"direction": "maximize"}
    earlier = source(lambda trial: -quadratic(trial), **options)
    first, second = (
        run(lambda trial: -quadratic(trial), 4, study=options, source_studies=[given])
        for given in (earlier, earlier.trials)
    )
    assert points(first) == points(second)


@seeds
def test_choices_match_by_value_and_ranges_may_differ(seed):
    def old(trial):
        kind, size = (
            trial.suggest_categorical("kind", list("abcd")),
            trial.suggest_int("size", 1, 64),
        )
        return abs(math.log10(trial.suggest_float("rate", 1e-6, 1, log=True)) + 5) + (
            3 * (kind != "b") - size / 30 + 0 * trial.suggest_float("gone", 0, 1)
        )

    def new(trial):
        trial.suggest_float("added", 0, 1)
        trial.suggest_categorical("kind", list("zcab"))
        return trial.suggest_float("rate", 1e-3, 1) + trial.suggest_int("size", 8, 32, step=8)

    first = run(new, 3, seed=seed, source_studies=[source(old, seed)]).trials[0].params
    assert (first["kind"], first["size"], first["rate"]) == ("b", 32, 1e-3)


@pytest.mark.parametrize("fate", ["pruned", "failed", "infeasible"])
def test_a_trial_without_a_proper_result_ranks_behind(fate):
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        trial.report(x, 0)
        if x < 0.5 and fate != "infeasible":
            raise optuna.TrialPruned if fate == "pruned" else ArithmeticError
        return x

    sampler = TADPSOSampler(seed=0, constraints_func=lambda t: [0.5 - t.params["x"]])
    earlier = (
        optuna.create_study(sampler=sampler) if fate == "infeasible" else source(objective, count=0)
    )
    earlier.optimize(objective, 20, catch=ArithmeticError)
    first = optuna.create_study(sampler=TADPSOSampler(seed=0, source_studies=[earlier])).ask()
    assert 0.5 <= first.suggest_float("x", 0, 1) < 0.7


def test_a_resumed_or_pickled_study_is_the_same_once_the_source_is_gone(tmp_path):
    earlier = source(conditional, count=30, storage=f"sqlite:///{tmp_path}/old.db")
    sampler = TADPSOSampler(seed=0, source_studies=[earlier])
    optuna.delete_study(study_name=earlier.study_name, storage=f"sqlite:///{tmp_path}/old.db")
    whole, resumed = (optuna.create_study(sampler=sampler) for _ in range(2))
    whole.optimize(conditional, 14)
    for _ in range(7):
        resumed = pickle.loads(pickle.dumps(resumed))
        resumed.optimize(conditional, 2)
    assert points(resumed) == points(whole)
    assert b"old.db" not in pickle.dumps(resumed)


def test_workers_start_apart_and_one_without_the_sources_joins_in():
    study = optuna.create_study(sampler=TADPSOSampler(seed=0, source_studies=[source(quadratic)]))
    trials = [study.ask() for _ in range(4)]
    for name in "xyz":
        for trial in trials:
            trial.suggest_float(name, -5, 5)
    for trial in trials:
        study.tell(trial, quadratic(trial))
    study.optimize(quadratic, 4)
    study.sampler = TADPSOSampler(seed=0)
    study.optimize(quadratic, 12)
    assert len(set(points(study))) == 20
    assert study.best_value < 0.1


@seeds
def test_several_objectives(seed):
    def two(trial):
        return quadratic(trial), -abs(trial.params["x"] + 1)

    options = {"directions": ["minimize", "maximize"]}
    study = run(two, 4, seed=seed, study=options, source_studies=[source(two, seed, **options)])
    assert min(trial.values[0] for trial in study.trials) < 6  # a random trial has 30
    assert max(trial.values[1] for trial in study.trials) > -0.7


@pytest.mark.parametrize("count", [0, 10])
def test_if_nothing_matches_it_warns_once_and_starts_cold(count):
    unrelated = source(lambda trial: trial.suggest_float("other", 0, 1), count=count)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        study = run(quadratic, 10, source_studies=[unrelated])
    assert ["starts cold" in str(warning.message) for warning in caught] == [True]
    assert points(study) == points(run(quadratic, 10))


def test_wrong_sources_are_refused_at_once():
    one, two = source(quadratic, count=3), optuna.create_study(directions=["minimize"] * 2)
    for wrong in one, "name", ["name"], one.trials, [[one]]:
        with pytest.raises(TypeError, match="source_studies must be"):
            TADPSOSampler(source_studies=wrong)
    with pytest.raises(ValueError, match="2 objectives"):
        TADPSOSampler(source_studies=[one, two])
    with pytest.raises(ValueError, match="preset='auto'"):
        TADPSOSampler(source_studies=[one], preset="paper")
    with pytest.raises(ValueError, match="2 objectives, but this study has 1"):
        run(quadratic, 1, source_studies=[two])


@pytest.mark.parametrize("seed", range(3))
def test_a_warm_trial_is_one_of_the_best_whole_configurations(seed):
    def objective(trial):
        return sum((trial.suggest_float(name, 0, 1) - 0.3) ** 2 for name in "abcdef")

    source = run(objective, 16, seed=seed)
    best = sorted(source.trials, key=lambda trial: trial.value)[:3]
    first = run(objective, 1, source_studies=[source]).trials[0]
    assert first.params in [pytest.approx(trial.params) for trial in best]
