"""The Optuna pruner."""

import math
import threading
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from optuna.pruners import BasePruner
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.core.curves.stopping import StoppingRule
from tadpso_adapters.core.curves.training import Training, as_curve
from tadpso_adapters.optuna.constraints import violation

_ENDED = (TrialState.COMPLETE, TrialState.PRUNED)


class TADPSOPruner(BasePruner):
    """Stops a trial once its remaining steps are worth less than those of a fresh trial.

    It forecasts where the trial's learning curve will end, from the curves and the parameters of
    the study's other trials. It works with any sampler, and stores nothing.

    Args:
        max_steps: The last step of a whole training, if that is known. For 100 rounds that are
            numbered from 0, both 99 and 100 will do: no trial is stopped within one step of it.

    Notes:
        It stops nothing before one trial is complete, and no trial that has got as far as the
        complete ones did. If the objective returns neither the best report, nor the last, nor
        their mean, it waits until the complete trials show that the reports predict it.

    Examples:
        >>> import optuna
        >>> from tadpso_adapters import TADPSOPruner, TADPSOSampler
        >>> def objective(trial):
        ...     x = trial.suggest_float("x", -5, 5)
        ...     for epoch in range(1, 21):
        ...         trial.report(loss := x**2 + 1 / epoch, epoch)
        ...         if trial.should_prune():
        ...             raise optuna.TrialPruned
        ...     return loss
        >>> study = optuna.create_study(sampler=TADPSOSampler(seed=0), pruner=TADPSOPruner())
        >>> study.optimize(objective, n_trials=30)
        >>> sum(len(trial.intermediate_values) for trial in study.trials) < 30 * 20
        True
    """

    def __init__(self, max_steps: int | None = None) -> None:
        self._max_steps = None if max_steps is None else whole_number("max_steps", max_steps)
        self._reset_caches()

    def _reset_caches(self) -> None:
        self._lock = threading.Lock()
        self._readers: WeakKeyDictionary[Study, _StudyReader] = WeakKeyDictionary()

    def __getstate__(self) -> dict[str, Any]:
        return {"_max_steps": self._max_steps}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._reset_caches()

    def prune(self, study: Study, trial: FrozenTrial) -> bool:
        step = trial.last_step
        if step is None or (self._max_steps is not None and step >= self._max_steps - 1):
            return False
        trials = study.get_trials(deepcopy=False)
        with self._lock:
            if study not in self._readers:
                self._readers[study] = _StudyReader(study)
            reader = self._readers[study]
            return reader.rule(trials).stops(reader.training(trial))


class _StudyReader:
    """Turns trials into trainings. What it keeps follows from the trials alone."""

    def __init__(self, study: Study) -> None:
        self._sign = -1.0 if study.direction == StudyDirection.MAXIMIZE else 1.0
        self._names: list[Any] = []
        self._trainings: dict[int, Training] = {}
        self._read: set[int] = set()
        self._rule = StoppingRule([])
        self._count = 0  # of the trials at the last look, and which of them were unfinished
        self._unfinished: list[int] = []

    def rule(self, trials: list[FrozenTrial]) -> StoppingRule:
        is_as_before = len(trials) == self._count
        if not (is_as_before and all(not trials[i].state.is_finished() for i in self._unfinished)):
            self._read_ended([trial for trial in trials if trial.state in _ENDED])
            self._unfinished = [i for i, t in enumerate(trials) if not t.state.is_finished()]
            self._count = len(trials)
        return self._rule

    def _read_ended(self, ended: list[FrozenTrial]) -> None:
        if len(ended) == len(self._read):
            return
        new = [trial for trial in ended if trial.number not in self._read]
        names = sorted({*self._names, *(name for trial in new for name in trial.params)}, key=str)
        if names != self._names:
            self._names, new = names, ended
        self._trainings |= {t.number: self.training(t) for t in new if t.intermediate_values}
        self._rule = StoppingRule([training for _, training in sorted(self._trainings.items())])
        self._read.update(trial.number for trial in new)

    def training(self, trial: FrozenTrial) -> Training:
        reports = trial.intermediate_values
        steps = np.fromiter(reports, float, len(reports))
        values = np.fromiter(reports.values(), float, len(reports))
        order = steps.argsort()
        steps, values, _ = as_curve(steps[order], self._sign * values[order])
        point = np.array([_as_number(trial, name) for name in self._names], dtype=float)
        if trial.state != TrialState.COMPLETE or not math.isfinite(trial.values[0]):
            return Training(steps, values, point)
        return Training(steps, values, point, self._sign * trial.values[0], not violation(trial))


def _as_number(trial: FrozenTrial, name: Any) -> float:
    """A number stands for itself, and any other choice for its index."""
    if name not in trial.params:
        return math.nan
    value = trial.params[name]
    if isinstance(value, (int, float)) and abs(value) < 1e300:
        return float(value)
    return float(trial.distributions[name].to_internal_repr(value))
