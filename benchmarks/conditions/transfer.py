"""Earlier studies for a case, and the ways in which a sampler can be given them."""

import random
from functools import lru_cache
from typing import Any

import optuna
from optuna.distributions import CategoricalDistribution
from optuna.trial import FrozenTrial, create_trial

from benchmarks.cases import ONE_SOURCE, OTHER_ROWS, REVERSED_SOURCES, TRANSFERS, Case
from benchmarks.problems import recorded, training
from benchmarks.stored_studies import StoredStudy

_TRIALS, _SOURCES = 60, 8
_ENQUEUED_OF_ONE = 3


def choose_sources(case: Case) -> list[StoredStudy]:
    """The same for every competitor. They are TPE's studies, so no search of ours shapes them."""
    if case.condition not in TRANSFERS:
        return []
    own = StoredStudy(case.suite, case.function, "TPESampler", _TRIALS)
    if case.condition == OTHER_ROWS:
        return [own._replace(draw=case.run)]
    suite = training if case.suite == training.SUITE else recorded
    kind = case.function.partition("/")[0]
    names = [*suite.chosen_names(False), *suite.chosen_names(True)]
    others = [name for name in names if name.startswith(f"{kind}/") and name != case.function]
    rng = random.Random(case.problem_seed)  # only random() is stable across Pythons
    others.sort(key=lambda _: rng.random())
    count = 1 if case.condition == ONE_SOURCE else _SOURCES
    return [own._replace(function=name) for name in others[:count]]


def source_studies(case: Case) -> list[optuna.Study]:
    return [_study(source, case.condition == REVERSED_SOURCES) for source in choose_sources(case)]


@lru_cache(maxsize=128)
def _study(source: StoredStudy, is_reversed: bool) -> optuna.Study:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(direction="maximize" if is_reversed else "minimize")
    study.add_trials(source.trials())
    return study


def numeric_trials(studies: list[optuna.Study]) -> list[FrozenTrial]:
    """As ``CmaEsSampler`` needs them: without the choices, and with lower values better."""
    return [_numeric(t, _sign(study)) for study in studies for t in study.get_trials(False)]


def _numeric(trial: FrozenTrial, sign: int) -> FrozenTrial:
    kept = {
        name: distribution
        for name, distribution in trial.distributions.items()
        if not isinstance(distribution, CategoricalDistribution)
    }
    params = {name: trial.params[name] for name in kept}
    return create_trial(params=params, distributions=kept, value=sign * trial.values[0])


def best_params(studies: list[optuna.Study]) -> list[dict[str, Any]]:
    """The best trial of each study, or the three best of a lone one. None comes twice."""
    chosen: list[dict[str, Any]] = []
    for study in studies:
        ranked = sorted(study.get_trials(False), key=lambda t: _sign(study) * t.values[0])
        for _ in range(_ENQUEUED_OF_ONE if len(studies) == 1 else 1):
            chosen += [trial.params for trial in ranked if trial.params not in chosen][:1]
    return chosen


def _sign(study: optuna.Study) -> int:
    return -1 if study.direction == optuna.study.StudyDirection.MAXIMIZE else 1
