"""The Optuna pruner."""

import math
import threading
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from optuna.distributions import BaseDistribution, CategoricalDistribution
from optuna.pruners import BasePruner
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.basics.checks import whole_number
from tadpso_adapters.core.curves.stopping import Patience, StoppingRule
from tadpso_adapters.core.curves.training import Parameters, Training, as_curve
from tadpso_adapters.optuna.constraints import CONSTRAINTS_KEY, Coverage, violation

_COMPLETE = TrialState.COMPLETE
_ENDED = (_COMPLETE, TrialState.PRUNED)


class TADPSOPruner(BasePruner):
    """Stops a trial once it promises too little for the steps that it still needs.

    It forecasts where the trial's learning curve will end, from the curves and the parameters of
    the study's complete trials. It works with any sampler, and stores nothing.

    Args:
        max_steps: The last step of a whole training, if that is known. For 100 rounds that are
            numbered from 0, both 99 and 100 will do: no trial is stopped within one step of it.
        n_startup_trials: No trial is stopped until so many are complete.
        n_warmup_steps: No trial is stopped before it has reported this step.

    Notes:
        A trial also runs on if it has a choice that no complete trial had, or has got as far as
        the complete ones did. Trials 10, 30, 90 and so on are stopped only if they diverge, so
        that a wrong forecast can come to light. If the objective returns neither the best report,
        nor the last, nor their mean, the pruner waits until the reports are seen to predict it.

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

    def __init__(
        self, max_steps: int | None = None, *, n_startup_trials: int = 3, n_warmup_steps: int = 0
    ) -> None:
        self._max_steps = None if max_steps is None else whole_number("max_steps", max_steps)
        self._patience = Patience.checked(n_startup_trials, n_warmup_steps)
        self._reset_caches()

    def _reset_caches(self) -> None:
        self._lock = threading.Lock()
        self._readers: WeakKeyDictionary[Study, _StudyReader] = WeakKeyDictionary()

    def __getstate__(self) -> dict[str, Any]:
        return {"_max_steps": self._max_steps, "patience": tuple(self._patience)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._max_steps, self._patience = state["_max_steps"], Patience(*state.get("patience", ()))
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
            reader.catch_up(trials)
            training = reader.training(trial)
            return reader.rule.stops(training, trial.number, reader.complete, self._patience)


class _StudyReader:
    """Turns trials into trainings. What it keeps follows from the trials alone."""

    def __init__(self, study: Study) -> None:
        self._sign = -1.0 if study.direction == StudyDirection.MAXIMIZE else 1.0
        self._choices: dict[Any, bool] = {}  # which parameters of the complete trials are choices
        self._trainings: dict[int, Training] = {}
        self._has_function = self._has_constraints = False
        self._point_key, self._point = (-1, 0, 0), np.empty(0)  # of the trial that was read last
        self._count = 0  # of the trials at the last look, and which of them were unfinished
        self._unfinished: list[int] = []
        self.complete = 0
        self.rule = StoppingRule([], Parameters.plain([]))

    def catch_up(self, trials: list[FrozenTrial]) -> None:
        if len(trials) < self._count:  # another thread has seen a later state
            return
        unread = [*self._unfinished, *range(self._count, len(trials))]
        self._unfinished = [i for i in unread if not trials[i].state.is_finished()]
        self._count = len(trials)
        if not (ended := [trials[i] for i in unread if trials[i].state in _ENDED]):
            return
        had_function = self._has_function
        self._has_function |= any(CONSTRAINTS_KEY in trial.system_attrs for trial in ended)
        self._has_constraints |= any(violation(trial) is not None for trial in ended)
        if self._has_function != had_function or any(t.state == _COMPLETE for t in ended):
            self._read([trial for trial in trials if trial.state == _COMPLETE])

    def _read(self, complete: list[FrozenTrial]) -> None:
        self.complete = len(complete)
        reported = [trial for trial in complete if trial.intermediate_values]
        self._note_parameters([trial for trial in reported if trial.number not in self._trainings])
        self._trainings |= {
            t.number: self._whole(t) for t in reported if t.number not in self._trainings
        }
        whole = [self._trainings[trial.number] for trial in reported]
        if self._has_function or self._has_constraints:
            # A trial from before a constraint was added is not known to meet it.
            coverage = Coverage(self._has_function)
            for trial in complete:
                coverage.note(trial, is_ours=True)
            for row, trial in enumerate(reported):
                if not coverage.is_measured(trial):
                    whole[row] = whole[row]._replace(is_feasible=False)
        self.rule = StoppingRule(whole, Parameters.plain(list(self._choices.values())))

    def _note_parameters(self, trials: list[FrozenTrial]) -> None:
        choices = dict(self._choices)
        for trial in trials:
            for name, distribution in trial.distributions.items():
                choices[name] = choices.get(name, False) or is_choice(distribution)
        if choices != self._choices:
            self._choices = {name: choices[name] for name in sorted(choices, key=str)}
            self._trainings = {}

    def _whole(self, trial: FrozenTrial) -> Training:
        final = self._sign * trial.values[0] if math.isfinite(trial.values[0]) else math.nan
        return self.training(trial)._replace(final=final, is_feasible=not violation(trial))

    def training(self, trial: FrozenTrial) -> Training:
        reports = trial.intermediate_values
        steps = np.fromiter(reports, float, len(reports))
        values = np.fromiter(reports.values(), float, len(reports))
        order = steps.argsort()
        steps, values, _ = as_curve(steps[order], self._sign * values[order])
        if (key := (trial.number, len(trial.params), len(self._choices))) != self._point_key:
            point = [as_number(name, trial.params, trial.distributions) for name in self._choices]
            self._point_key, self._point = key, np.array(point)
        return Training(steps, values, self._point)


def is_choice(distribution: BaseDistribution) -> bool:
    """As in the sampler, three or more choices that are all numbers count as a range."""
    if not isinstance(distribution, CategoricalDistribution):
        return False
    return len(distribution.choices) < 3 or not all(map(_is_number, distribution.choices))


def _is_number(value: Any) -> bool:
    return isinstance(value, (int, float)) and abs(value) < 1e300


def as_number(
    name: Any, params: dict[Any, Any], distributions: dict[Any, BaseDistribution]
) -> float:
    """A choice is given by its index."""
    if name not in params:
        return math.nan
    value, distribution = params[name], distributions[name]
    return float(distribution.to_internal_repr(value) if is_choice(distribution) else value)
