"""The pruner under Optuna's LightGBM callback, and the sampler under Ray's ``OptunaSearch``.

``python run.py integrations`` installs both and runs these. Ray itself is never started.
"""

import lightgbm
import numpy as np
import optuna
from optuna.trial import TrialState
from optuna_integration import LightGBMPruningCallback
from ray import tune
from ray.tune.search.optuna import OptunaSearch
from sklearn.datasets import load_breast_cancer

from tadpso_adapters import TADPSOPruner, TADPSOSampler


def test_lightgbms_callback():
    x, y = load_breast_cancer(return_X_y=True)

    def objective(trial):
        params = {
            "objective": "binary",
            "metric": "binary_logloss",
            "verbose": -1,
            "num_threads": 1,
        }
        params["learning_rate"] = trial.suggest_float("learning_rate", 1e-3, 1, log=True)
        params["num_leaves"] = trial.suggest_int("num_leaves", 2, 32)
        booster = lightgbm.train(
            params,
            lightgbm.Dataset(x[::2], y[::2]),
            num_boost_round=40,
            valid_sets=[lightgbm.Dataset(x[1::2], y[1::2])],
            callbacks=[LightGBMPruningCallback(trial, "binary_logloss")],
        )
        return booster.best_score["valid_0"]["binary_logloss"]

    study = optuna.create_study(sampler=TADPSOSampler(seed=0), pruner=TADPSOPruner())
    study.optimize(objective, 25)
    pruned = study.get_trials(states=[TrialState.PRUNED])
    assert len(pruned) > 5 and all(trial.last_step < 39 for trial in pruned)
    assert study.best_value < 0.2


def test_rays_search_under_a_scheduler_that_tells_stopped_trials_as_complete():
    space = {name: tune.uniform(0, 1) for name in "abcd"}
    search = OptunaSearch(space, metric="loss", mode="min", sampler=TADPSOSampler(seed=0))
    rungs, finals = {1: [], 3: [], 9: []}, []
    for name in map(str, range(30)):
        final = sum((x - 0.3) ** 2 for x in search.suggest(name).values())
        for epoch in range(1, 28):
            result = {"loss": final + 2 / epoch**0.5, "training_iteration": epoch}
            search.on_trial_result(name, result)
            if epoch in rungs:
                rungs[epoch].append(result["loss"])
                if result["loss"] > np.quantile(rungs[epoch], 1 / 3):
                    break
        finals += [final] * (epoch == 27)
        search.on_trial_complete(name, result)
    assert len(finals) < 25 and min(finals) < 0.01
