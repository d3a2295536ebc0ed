"""Run from the root of a clone."""

import optuna
import optunahub

module = optunahub.load_local_module("samplers/tadpso", registry_root="hub/package")


def objective(trial: optuna.Trial) -> float:
    x = trial.suggest_float("x", -5, 5)
    for epoch in range(10):
        loss = (x - 1) ** 2 + 1 / (1 + epoch)
        trial.report(loss, epoch)
        if trial.should_prune():
            raise optuna.TrialPruned
    return loss


study = optuna.create_study(sampler=module.TADPSOSampler(seed=0), pruner=module.TADPSOPruner())
study.optimize(objective, n_trials=30)
print(f"Best x: {study.best_params['x']:.3f}")
print(module.summarize(study))
