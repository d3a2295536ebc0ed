"""The first trials of a study that tunes a known model."""

import logging
import math
import pickle

import optuna
import pytest

from tadpso_adapters import TADPSOSampler
from tadpso_adapters.core.experience.portfolio import SIZE
from tadpso_adapters.optuna import summarize
from tadpso_adapters.optuna.experience import EXPERIENCE_KEY, recognised
from tests.optuna_adapter.studies import points, quadratic, run


def boosting(trial, prefix=""):
    """Like a real table: some hundreds of small steps, with small trees."""
    rounds = trial.suggest_int(f"{prefix}n_estimators", 10, 500)
    rate = trial.suggest_float(f"{prefix}learning_rate", 1e-4, 1, log=True)
    leaves = trial.suggest_int(f"{prefix}num_leaves", 4, 512)
    return math.log(rounds * rate / 10) ** 2 + math.log(leaves / 16) ** 2 / 4


def offered(study):
    return [trial.number for trial in study.trials if EXPERIENCE_KEY in trial.system_attrs]


def test_the_first_trials_are_far_better_than_without():
    found = {
        experience: sum(
            t.value
            for s in range(3)
            for t in run(boosting, 4, seed=s, experience=experience).trials[1:]
        )
        for experience in ("auto", None)
    }
    assert found["auto"] < found[None] / 3


def test_it_says_once_what_it_recognised(caplog):
    logger = logging.getLogger("optuna.tadpso")
    logger.addHandler(caplog.handler)
    try:
        with caplog.at_level(logging.INFO, logger.name):
            study = run(boosting, 4)
    finally:
        logger.removeHandler(caplog.handler)
    words = "LightGBM by n_estimators, learning_rate, num_leaves"
    assert [words in record.message for record in set(caplog.records)] == [True]
    assert words in " ".join(str(summarize(study)).split())


def test_an_unknown_space_gets_the_same_points_as_without():
    def isolation_forest(trial):
        trees = trial.suggest_int("n_estimators", 10, 300)
        return trees * trial.suggest_float("max_features", 0.5, 1) + quadratic(trial)

    assert points(run(isolation_forest, 9)) == points(run(isolation_forest, 9, experience=None))


def test_a_named_library_helps_the_first_trial():
    studies = [run(boosting, 1, seed=seed, experience="lightgbm") for seed in range(5)]
    assert all(
        2 < s.best_params["n_estimators"] * s.best_params["learning_rate"] < 50 for s in studies
    )
    assert all(recognised(study.trials) for study in studies)


def test_workers_that_start_at_once_differ():
    study = optuna.create_study(sampler=TADPSOSampler(seed=0, experience="lightgbm"))
    for _ in range(8):
        boosting(study.ask())
    assert len(set(points(study))) == 8


def test_open_trials_share_one_head_start():
    study = run(boosting, 1)
    trials = [study.ask() for _ in range(9)]
    for trial in trials:  # each is proposed before any other has named all its values
        trial.suggest_int("n_estimators", 10, 500)
    for trial in trials:
        boosting(trial)
    assert len(offered(study)) == SIZE
    assert len(set(points(study))) == 10


def test_a_trial_that_has_yet_to_name_its_rate_is_not_taken_for_a_forest():
    study = optuna.create_study(sampler=TADPSOSampler(seed=0))
    for _ in range(3):
        trial = study.ask()
        trial.suggest_int("n_estimators", 10, 500)
        trial.suggest_int("max_depth", 2, 10)
    assert offered(study) == []


def test_threads_and_a_pruner():
    def objective(trial):
        trial.report(value := boosting(trial), 0)
        if trial.should_prune():
            raise optuna.TrialPruned
        return value

    pruner = optuna.pruners.MedianPruner(n_startup_trials=1)
    study = optuna.create_study(sampler=TADPSOSampler(), pruner=pruner)
    study.optimize(objective, n_trials=12, n_jobs=3)
    assert 2 <= len(offered(study)) <= SIZE
    assert len(set(points(study))) == 12


def test_maximising_gives_the_same_points():
    turned = run(lambda trial: -boosting(trial), 8, study={"direction": "maximize"})
    assert points(turned) == points(run(boosting, 8))


def test_the_study_overrules_it():
    assert offered(run(lambda trial: -boosting(trial), 8, seed=1)) == [1, 2]


def test_failures_overrule_it():
    def objective(trial):
        value = boosting(trial)
        return math.nan if trial.number else value

    assert offered(run(objective, 6)) == [1, 2]


def test_it_ends_and_does_not_start_again_on_resuming():
    whole = run(boosting, 14)
    assert 2 < len(offered(whole)) < 10
    study = run(boosting, 3)
    for count in 6, 5:
        study.sampler = pickle.loads(pickle.dumps(study.sampler))
        study.optimize(boosting, n_trials=count)
    assert points(study) == points(whole)


def test_enqueued_values_stand_and_take_no_turn():
    study = optuna.create_study(sampler=TADPSOSampler(seed=0))
    for rate in 1e-4, 1:
        study.enqueue_trial({"n_estimators": 500, "learning_rate": rate, "num_leaves": 500})
    study.enqueue_trial({"learning_rate": 0.5})
    study.optimize(boosting, n_trials=4)
    assert offered(study) == [2, 3]
    assert study.trials[2].params["learning_rate"] == 0.5


def test_source_studies_come_first():
    source = run(boosting, 10, experience=None)
    study = run(boosting, 4, source_studies=[source, source])
    assert study.trials[0].params in [pytest.approx(trial.params) for trial in source.trials]
    assert offered(study) == [2, 3]


@pytest.mark.parametrize("prefix", ["", "lgb_"])
def test_a_branch_gets_it_and_the_other_branches_are_still_tried(prefix):
    def objective(trial):
        if trial.suggest_categorical("kind", ["trees", "network"]) == "trees":
            return boosting(trial, prefix)
        return 3 + trial.suggest_float("learning_rate", 1e-4, 1, log=True)

    study = run(objective, 10)
    kinds = [trial.params["kind"] for trial in study.trials]
    assert kinds.count("network") >= 2
    later = [number for number in offered(study) if number > kinds.index("network")]
    assert {kinds[number] for number in later} == {"trees"}


def test_several_objectives_and_choices():
    def objective(trial):
        trees = trial.suggest_categorical("n_estimators", [50, 100, 400])
        depth = trial.suggest_categorical("max_depth", [None, 2, 12])
        trial.suggest_categorical("max_features", ["sqrt", None])
        return 1 / trees + (depth == 2), trees

    study = run(objective, 8, study={"directions": ["minimize", "minimize"]})
    assert study.trials[offered(study)[0]].params["max_depth"] != 2
    assert len(set(points(study))) == 8


def test_the_paper_has_none():
    assert offered(run(boosting, 4, preset="paper")) == []
    with pytest.raises(ValueError, match="preset='auto'"):
        TADPSOSampler(experience="xgboost", preset="paper")


@pytest.mark.parametrize("experience", ["lgbm", True, ["xgboost"]])
def test_an_unknown_library_is_refused(experience):
    with pytest.raises(ValueError, match=r"experience must be 'auto', .*'lightgbm'"):
        TADPSOSampler(experience=experience)


def test_a_named_library_that_fits_nothing_warns():
    with pytest.warns(UserWarning, match="knows none of this study's parameters: x, y, z"):
        run(quadratic, 3, experience="xgboost")
