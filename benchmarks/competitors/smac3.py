"""SMAC3's facade for hyperparameter optimization, on problems that declare their space."""

import tempfile
from pathlib import Path
from typing import Any

import ConfigSpace as cs
import numpy as np
from optuna.trial import FixedTrial
from smac import HyperparameterOptimizationFacade, Scenario
from smac.runhistory import TrialValue

from benchmarks.competitors.entry import Contest
from benchmarks.problems.space import Space


def run(contest: Contest) -> None:
    case, problem = contest.case, contest.problem
    assert problem.space is not None
    with tempfile.TemporaryDirectory() as folder:
        scenario = Scenario(
            configuration_space(problem.space, case.algorithm_seed),
            deterministic=True,  # as the problems are; else it spends trials on repeats
            n_trials=case.budget,
            seed=case.algorithm_seed,
            output_directory=Path(folder),
        )
        smac = HyperparameterOptimizationFacade(scenario, _never_called, logging_level=False)
        while True:
            asked = smac.ask()
            params = {name: np.asarray(value).item() for name, value in asked.config.items()}
            error = problem.objective(FixedTrial(params))
            contest.meter.record(np.array([error]))
            smac.tell(asked, TrialValue(error), save=False)


def _never_called(config: Any, seed: int = 0) -> float:
    raise AssertionError("the facade needs a function, but trials go through ask and tell")


def configuration_space(space: Space, seed: int) -> Any:
    result = cs.ConfigurationSpace(seed=seed)
    for p in space.parameters:
        if p.choices:
            result.add(cs.Categorical(p.name, p.choices))
        elif p.integer:
            result.add(cs.Integer(p.name, (int(p.low), int(p.high)), log=p.log))
        else:
            result.add(cs.Float(p.name, (p.low, p.high), log=p.log))
        needs = [
            cs.InCondition(result[p.name], result[parent], list(allowed))
            for parent, allowed in p.needs.items()
        ]
        if needs:
            result.add(cs.AndConjunction(*needs) if len(needs) > 1 else needs[0])
    return result
