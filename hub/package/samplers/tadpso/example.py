"""Run from the root of a clone."""

import optuna
import optunahub

module = optunahub.load_local_module("samplers/tadpso", registry_root="hub/package")
study = optuna.create_study(sampler=module.TADPSOSampler(seed=0))
study.optimize(lambda trial: (trial.suggest_float("x", -5, 5) - 1) ** 2, n_trials=30)
print(f"Best x: {study.best_params['x']:.3f}")
