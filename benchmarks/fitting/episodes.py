"""Moments of studies at which curves had to be forecast, with how those curves ended."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import optuna

from benchmarks.problems.curves import replayed
from benchmarks.problems.training.tables import DEVELOPMENT
from benchmarks.pruning.kinds import KINDS
from benchmarks.pruning.pools import CACHE, HELD_OUT, Run, pool
from tadpso_adapters.core.basics.arrays import Floats
from tadpso_adapters.core.curves.model import CurveModel, Standing
from tadpso_adapters.core.curves.stopping import STARTUP_TRIALS
from tadpso_adapters.core.curves.training import Parameters, Training, as_curve
from tadpso_adapters.optuna.pruner import as_number, is_choice

_FORECASTS = 8  # in one episode
_RECORDED_RUNS, _RECORDED_WEIGHT = 100, 3  # there are few such tasks, and they are the most unlike
_BY_CHANCE = 0.1  # the share of poor trials that run to their end
_LATEST_SHARE = 0.8


class Episode(NamedTuple):
    source: str
    model: CurveModel  # of the trainings that were whole by then
    trainings: list[Training]  # whole, though the model sees only how they stood
    standings: list[Standing]
    gain: float  # what tuning gains on this task: from the median of random settings to the best

    @property
    def finals(self) -> Floats:
        return np.array([training.final for training in self.trainings])


def episodes(development: bool, each: int) -> list[Episode]:
    """So many from each pool of whole curves."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    rng = np.random.default_rng(0)
    found = []
    for source, runs in _pools(development):
        parameters, trainings = _as_trainings(runs)
        count = each * (_RECORDED_WEIGHT if source == "recorded" else 1)
        found += [_episode(source, parameters, trainings, rng) for _ in range(count)]
    return [episode for episode in found if episode.trainings]


def _pools(development: bool) -> Iterator[tuple[str, list[Run]]]:
    for name in replayed.chosen_names(development):
        task = replayed.make(name)
        study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
        trials = [study.ask() for _ in range(_RECORDED_RUNS)]
        curves = [[value for _, value in task.reports(trial)] for trial in trials]
        pairs = zip(trials, curves, strict=True)
        yield "recorded", [Run(t.params, t.distributions, c, np.fmin.reduce(c)) for t, c in pairs]
    for table in DEVELOPMENT if development else HELD_OUT:
        yield from ((kind, pool(kind, table, CACHE)) for kind in KINDS)


def _as_trainings(runs: list[Run]) -> tuple[Parameters, list[Training]]:
    distributions = {name: each for run in runs for name, each in run.distributions.items()}
    trainings = []
    for run in runs:
        if np.isfinite(run.value):
            steps, values, _ = as_curve(
                np.arange(len(run.reports), dtype=float), np.array(run.reports)
            )
            point = [as_number(name, run.params, run.distributions) for name in distributions]
            trainings.append(Training(steps, values, np.array(point), run.value))
    return Parameters.plain(list(map(is_choice, distributions.values()))), trainings


def _episode(
    source: str, parameters: Parameters, trainings: list[Training], rng: np.random.Generator
) -> Episode:
    """As under a pruner, the first trials are whole, and after them mostly the good ones."""
    finals = np.array([training.final for training in trainings])
    order = rng.permutation(len(trainings))
    if rng.random() < 1 / 3:  # as under a sampler that has found the better half
        order[5:] = sorted(order[5:], key=lambda row: finals[row] > np.median(finals))
    now = rng.integers(STARTUP_TRIALS, len(order) // 2 - _FORECASTS // 2)
    whole = order[:STARTUP_TRIALS].tolist()
    for row in order[STARTUP_TRIALS:now].tolist():
        if finals[row] < np.sort(finals[whole])[1] or rng.random() < _BY_CHANCE:
            whole.append(row)
    model = CurveModel([trainings[row] for row in whole], parameters)
    episode = Episode(source, model, [], [], float(np.median(finals) - finals.min()))
    usual = np.median([len(training.steps) for training in trainings])
    count = round((_LATEST_SHARE * usual) ** rng.random())
    for training in (trainings[row] for row in order[now : now + _FORECASTS]):
        so_far = Training(training.steps[:count], training.values[:count], training.point)
        standing = model.standing(so_far)
        if count < len(training.steps) and standing and model.lengths(standing):
            episode.trainings.append(training)
            episode.standings.append(standing)
    return episode
