"""Studies that are not clean."""

import math
import pickle

import numpy as np
import optuna
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from optuna.samplers import PartialFixedSampler
from optuna.trial import TrialState
from threadpoolctl import threadpool_info, threadpool_limits

from tadpso_adapters import Swarm, TADPSOSampler
from tadpso_adapters.optuna import ImportanceEvaluator
from tests.common import seeds
from tests.optuna_adapter.studies import conditional, points, quadratic, run


def cone(trial):
    return math.sqrt(quadratic(trial))


@seeds
@pytest.mark.parametrize(
    ("trouble", "count"),
    [
        (lambda number: math.nan if number % 5 == 2 else 0, 75),
        (lambda number: math.nan if number < 200 else 0, 260),
        (lambda number: math.nan if 15 <= number < 45 else 0, 90),
        (lambda number: 1e3 * (number % 10 == 4), 70),
    ],
    ids=["lost", "failed-start", "outage", "collapses"],
)
def test_trouble_that_ignores_the_parameters_costs_only_its_trials(trouble, count, seed):
    study = run(lambda trial: cone(trial) + trouble(trial.number), count, seed=seed)
    assert study.best_value < 0.4  # random search gets about 1.4


@seeds
@pytest.mark.parametrize("ending", ["prune", "infinity"])
def test_a_violation_counts_without_a_value(ending, seed):
    def objective(trial):
        trial.set_user_attr("excess", (value := cone(trial)) - 0.7)
        if value > 0.7 and ending == "prune":
            raise optuna.TrialPruned
        return value if value <= 0.7 else math.inf

    study = run(objective, 60, seed=seed, constraints_func=lambda t: [t.user_attrs["excess"]])
    assert min(trial.user_attrs["excess"] for trial in study.trials) <= 0


@seeds
@pytest.mark.filterwarnings("ignore")
def test_the_wilcoxon_pruner(seed):
    def objective(trial):
        loss, rng = cone(trial), np.random.default_rng(trial.number)
        trial.set_user_attr("loss", loss)
        for instance in rng.permutation(12).tolist():
            trial.report(loss + instance + 0.01 * rng.normal(), instance)  # ties slow SciPy down
            if trial.should_prune():
                raise optuna.TrialPruned
        return loss + 5.5

    study = run(objective, 60, seed=seed, study={"pruner": optuna.pruners.WilcoxonPruner()})
    assert study.best_trial.user_attrs["loss"] < 0.5


@seeds
def test_a_parameter_that_is_fixed_later(seed):
    def objective(trial):
        return quadratic(trial) + 5 * (trial.params["x"] - trial.params["y"]) ** 2

    study = run(objective, 40, seed=seed)
    study.sampler = PartialFixedSampler({"x": -3.0}, study.sampler)
    study.optimize(objective, n_trials=40)
    assert min(trial.value for trial in study.trials[40:]) < 4.3**2 * 11 / 6 + 0.1
    assert len(set(points(study))) == 80


def test_an_added_trial_with_another_scale_fails_nothing():
    study = run(quadratic, 0)
    linear = {"rate": optuna.distributions.FloatDistribution(0, 1)}
    study.add_trial(optuna.create_trial(params={"rate": 0.0}, distributions=linear, value=1.0))
    study.optimize(lambda trial: trial.suggest_float("rate", 1e-5, 1, log=True), n_trials=15)
    assert study.best_value < 1e-4


def test_an_interrupt_while_catching_up_loses_nothing(monkeypatch):
    study, calls, tell = run(conditional, 20), [], Swarm.tell
    study.sampler = TADPSOSampler(seed=0)

    def interrupted(*arguments, **options):
        calls.append(1)
        if len(calls) == 9:
            raise KeyboardInterrupt
        tell(*arguments, **options)

    monkeypatch.setattr(Swarm, "tell", interrupted)
    with pytest.raises(KeyboardInterrupt):
        study.optimize(conditional, n_trials=1)
    twin = pickle.loads(pickle.dumps(study))
    for each in study, twin:
        each.optimize(conditional, n_trials=8)
    assert points(study) == points(twin)


def test_storage_traffic_does_not_grow_with_open_trials(tmp_path):
    from sqlalchemy import event

    def statements(others):
        storage = optuna.storages.RDBStorage(f"sqlite:///{tmp_path}/{others}.db")
        study, counted = run(quadratic, 8, study={"storage": storage}), []
        for _ in range(others):
            quadratic(study.ask())
        event.listen(storage.engine, "before_cursor_execute", lambda *_: counted.append(1))
        study.optimize(quadratic, n_trials=2)
        return len(counted)

    assert statements(16) <= 1.2 * statements(1)


def test_the_objective_keeps_its_threads():
    def objective(trial):
        seen.append([library["num_threads"] for library in threadpool_info()])
        return quadratic(trial)

    with threadpool_limits(2):
        seen = [[library["num_threads"] for library in threadpool_info()]]
        run(objective, 12)
    assert seen == seen[:1] * 13


def test_names_need_not_be_strings():
    study = run(lambda trial: sum(trial.suggest_float(n, -1, 1) ** 2 for n in (0, "a", (1, 2))), 30)
    assert study.best_value < 0.01


@seeds
def test_importances(seed):
    def objective(trial):
        weights = enumerate((10, 3, 1, 0))
        return sum(w * (trial.suggest_float(f"x{i}", -5, 5) - 1.5) ** 2 for i, w in weights)

    study = run(objective, 60, seed=seed)
    found = optuna.importance.get_param_importances(study, evaluator=ImportanceEvaluator())
    assert list(found) == ["x0", "x1", "x2", "x3"]
    with pytest.raises(ValueError, match="absent"):
        ImportanceEvaluator().evaluate(study, ["absent"])


@seeds
def test_the_recommendation_under_noise(seed):
    rng = np.random.default_rng(seed)
    study = run(lambda trial: quadratic(trial) + 3 * rng.normal(), 100, seed=seed, noisy=True)
    assert quadratic(optuna.trial.FixedTrial(study.sampler.recommend(study))) < 1.5


@seeds
def test_two_directions(seed):
    def objective(trial):
        x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", -5, 5)
        return x + (y - 1) ** 2, math.sqrt(x)

    study = run(objective, 50, seed=seed, study={"directions": ["minimize", "maximize"]})
    assert len(study.best_trials) > 15
    assert np.median([abs(trial.params["y"] - 1) for trial in study.best_trials]) < 0.15


steps = st.tuples(
    st.sampled_from(["complete", "complete", "complete", "fail", "prune", "infinity", "leave"]),
    st.sampled_from([(0, 10), (0, 10), (2, 6), (-5, 20)]),
    st.sampled_from([None, None, 0.25]),
    st.booleans(),
)


@settings(max_examples=12, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.lists(steps, min_size=15, max_size=35), st.integers(1, 2))
def test_a_resume_changes_nothing_whatever_befell_the_study(script, objectives):
    def follow(resumes):
        study = run(quadratic, 0, study={"directions": ["minimize"] * objectives})
        for ending, (low, high), fixed, resume in script:
            if resume and resumes:
                study.sampler = TADPSOSampler(seed=0)
            if fixed is not None:
                study.enqueue_trial({"x": fixed})
            trial = study.ask()
            x, n = trial.suggest_float("x", 0, 1), trial.suggest_int("n", low, high)
            assert low <= n <= high
            assert 0 <= x <= 1 if fixed is None else x == fixed
            values = [(x - 0.6) ** 2 + abs(n - 4), x][:objectives]
            if ending in ("fail", "prune"):
                study.tell(trial, state=TrialState.FAIL if ending == "fail" else TrialState.PRUNED)
            elif ending != "leave":
                study.tell(trial, values if ending == "complete" else [math.inf] * objectives)
        return points(study)

    assert follow(resumes=True) == follow(resumes=False)
