"""What is recommended is known to be feasible, and has the parameters of its branch."""

import numpy as np
import optuna
import pytest
from optuna.samplers import RandomSampler

from tadpso_adapters import TADPSOSampler
from tests.optuna_adapter.studies import conditional, points, run

needs_5 = pytest.mark.skipif(not hasattr(optuna.Trial, "set_constraint"), reason="needs Optuna 5")
FUNCTION = {"constraints_func": lambda trial: [3 - trial.params["x"]]}


def disc(trial):
    return trial.suggest_float("x", -5, 5) ** 2 + trial.suggest_float("y", -5, 5) ** 2


def limited(trial):
    value = disc(trial)
    trial.set_constraint("right", 3 - trial.params["x"])
    return value


def loosely_limited(trial):
    trial.set_constraint("loose", -1)
    return disc(trial)


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize(
    ("before", "after", "options"),
    [
        (disc, disc, FUNCTION),
        pytest.param(disc, limited, {}, marks=needs_5),
        pytest.param(
            loosely_limited, lambda t: 0 * loosely_limited(t) + limited(t), {}, marks=needs_5
        ),
    ],
    ids=["function", "set", "second"],
)
def test_trials_from_before_a_constraint_do_not_pass_for_feasible(before, after, options, noisy):
    def follow(lengths):
        study = run(before, 15, noisy=noisy)
        for length in lengths:
            study.sampler = TADPSOSampler(seed=0, noisy=noisy, **options)
            study.optimize(after, n_trials=length)
        return study

    study = follow([35])
    assert study.sampler.recommend(study)["x"] >= 3
    assert min(trial.value for trial in study.trials[15:] if trial.params["x"] >= 3) < 10.5
    assert points(follow([1, 4, 7])) == points(study)[:27]


@pytest.mark.parametrize("noisy", [False, True])
@pytest.mark.parametrize(
    ("objective", "options"), [(disc, FUNCTION), pytest.param(limited, {}, marks=needs_5)]
)
def test_an_added_trial_without_constraints_is_not_recommended(objective, options, noisy):
    study = run(objective, 20, noisy=noisy, **options)
    distributions = study.trials[0].distributions
    for y in 0.0, 0.1:
        params = {"x": 0.0, "y": y}
        study.add_trial(optuna.create_trial(params=params, distributions=distributions, value=y))
    assert study.sampler.recommend(study)["x"] >= 3


def test_the_error_says_that_constraints_were_never_measured():
    study = optuna.create_study(sampler=RandomSampler(0))
    study.optimize(disc, n_trials=3)
    with pytest.raises(ValueError, match="constraints of 3 were never measured"):
        TADPSOSampler(**FUNCTION).recommend(study)


@needs_5
def test_a_constraint_of_one_branch_does_not_count_against_another():
    def objective(trial):
        if trial.suggest_categorical("family", ["free", "bound"]) == "free":
            return disc(trial)
        return limited(trial)

    study = run(objective, 40)
    assert study.sampler.recommend(study) == study.best_params
    assert study.best_params["family"] == "free"
    assert study.best_value < 0.1


@needs_5
def test_the_search_lets_go_of_a_constraint_that_was_dropped():
    study = run(limited, 20)
    study.optimize(disc, n_trials=40)
    assert sum(trial.value < 0.01 for trial in study.trials[30:]) > 2


def added_later(trial):
    return disc(trial) + (trial.suggest_float("z", 1, 9) if trial.number >= 15 else 0)


def switched_by_a_float(trial):
    value = disc(trial)
    return value if trial.params["x"] < 1 else value + 5 + trial.suggest_float("z", 0, 1)


def narrowed(trial):
    return trial.suggest_float("x", 0 if trial.number < 10 else 2, 5)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("objective", [added_later, switched_by_a_float, narrowed, conditional])
def test_without_noise_it_is_the_best_trial(objective, sign):
    direction = "minimize" if sign > 0 else "maximize"
    study = run(lambda trial: sign * objective(trial), 22, study={"direction": direction})
    assert study.sampler.recommend(study) == study.best_params


@pytest.mark.parametrize("objective", [switched_by_a_float, conditional])
def test_under_noise_it_has_the_names_that_the_objective_asks_for(objective):
    rng = np.random.default_rng(0)
    study = run(lambda trial: objective(trial) + 0.1 * rng.normal(), 40, noisy=True)
    objective(trial := optuna.trial.FixedTrial(found := study.sampler.recommend(study)))
    assert trial.params == found


@pytest.mark.skipif(not hasattr(optuna.Trial, "set_constraint"), reason="needs Optuna 5")
def test_a_constraint_that_is_set_only_when_violated_holds_elsewhere():
    def objective(trial):
        if (x := trial.suggest_float("x", -5, 5)) < 1:
            trial.set_constraint("x", 1 - x)
        return x * x

    study = run(objective, 25)
    assert 1 <= study.sampler.recommend(study)["x"] < 2


def test_enqueued_defaults_stand_until_the_values_show_more_than_noise():
    def keeps_defaults(level, seed):
        rng, sampler = np.random.default_rng(seed), TADPSOSampler(seed=seed, noisy=True)
        study = optuna.create_study(sampler=sampler)
        study.enqueue_trial(defaults := {"a": 3.0, "b": 3.0})
        study.optimize(
            lambda t: sum(t.suggest_float(n, -5, 5) ** 2 for n in "ab") + rng.normal(0, level), 25
        )
        return sampler.recommend(study) == defaults

    assert not keeps_defaults(0.1, 0)
    # Now and then pure noise looks like a pattern.
    assert sum(keeps_defaults(1e4, seed) for seed in range(4)) >= 3
