"""A study's findings, in its own names, trial numbers and directions."""

from typing import Any

import numpy as np
from optuna.distributions import CategoricalDistribution
from optuna.study import Study
from optuna.trial import FrozenTrial

from tadpso_adapters.core.analysis import findings
from tadpso_adapters.core.analysis.failures import Rule
from tadpso_adapters.core.analysis.importance import Effect
from tadpso_adapters.core.analysis.trials import Trials
from tadpso_adapters.optuna.outcomes import OutcomeReader
from tadpso_adapters.optuna.parameters import SearchSpace, to_parameter
from tadpso_adapters.optuna.trials import finished_trials, read_trials
from tadpso_adapters.reporting.facts import Counts, Curve, FailureRegion, Objective
from tadpso_adapters.reporting.summary import Summary


def summarize(study: Study, *, seed: int | None = 0) -> Summary:
    """What a study found: what matters, what to widen, and how far to trust its best trial.

    Args:
        study: Of any sampler, with any directions, constraints and conditional parameters. It is
            only read, and may still be running.
        seed: For the points at which the model is read. ``None`` draws new ones each time.

    Returns:
        A :class:`Summary`. Print it, show it in a notebook, plot it, or read its attributes.

    Raises:
        TypeError: ``study`` is not an Optuna study.

    See Also:
        ImportanceEvaluator: The same importances, for Optuna's own functions and plots.

    Notes:
        The findings come from Gaussian processes [1] of the finished trials, in which a pruned
        trial has an estimate of its final value. They need ten trials with a value. A smaller
        study, or one whose values are flat or only noise, gets a sentence that says so.
        ``docs/summary.md`` has the methods, and how often each finding is right.

    References:
        [1] C. E. Rasmussen and C. K. I. Williams, "Gaussian Processes for Machine Learning", 2006.

    Examples:
        >>> import optuna
        >>> from tadpso_adapters.optuna import TADPSOSampler, summarize
        >>> def objective(trial):
        ...     trial.suggest_float("idle", 0, 1)
        ...     return 1 / trial.suggest_int("trees", 10, 100)
        >>> study = optuna.create_study(sampler=TADPSOSampler(seed=0))
        >>> study.optimize(objective, n_trials=20)
        >>> summary = summarize(study)
        >>> list(summary.importances), summary.edges
        (['trees', 'idle'], {'trees': 'high'})
    """
    if not isinstance(study, Study):
        raise TypeError(f"study must be an optuna.Study, not {study!r:.80}")
    finished, reader = finished_trials(study), OutcomeReader(study)
    count = len(reader.signs)
    space, trials = read_trials(finished, [reader.read(trial) for trial in finished], count)
    translator = _Translator(finished, space, trials)
    labels = study.metric_names or [f"objective {index}" for index in range(count)]
    objectives = [
        translator.objective(label, index, sign, findings.analyse(trials, index, seed))
        for index, (label, sign) in enumerate(zip(labels, reader.signs, strict=True))
    ]
    counts = Counts(
        complete=int(trials.complete.sum()),
        pruned=int(trials.pruned.sum()),
        failed=int(trials.failed.sum()),
        infeasible=int((trials.complete & ~trials.eligible).sum()),
        estimated=int((trials.pruned & trials.valued).sum()),
        unfinished=sum(not t.state.is_finished() for t in study.get_trials(deepcopy=False)),
    )
    return Summary(
        name=study.study_name,
        counts=counts,
        objectives=objectives,
        front=translator.numbers(findings.pareto_front(trials)) if count > 1 else [],
        failures=[translator.region(rule) for rule in findings.failure_rules(trials, seed)],
    )


class _Translator:
    def __init__(self, finished: list[FrozenTrial], space: SearchSpace, trials: Trials) -> None:
        self._finished, self._trials = finished, trials
        self._names, self._kinds = space.names, list(space.distributions.values())

    def numbers(self, rows: Any) -> list[int]:
        return [self._finished[row].number for row in rows]

    def objective(self, label: str, index: int, sign: int, found: findings.Findings) -> Objective:
        names, ties, rows = self._names, found.ties, np.flatnonzero(self._trials.eligible)
        best = None if found.best is None else self._finished[found.best]
        order = (
            sorted(range(len(names)), key=lambda i: -found.shares.get(i, 0)) if found.shares else []
        )
        tied = [self._finished[row] for row in ties.rows] if ties else [best] if best else []
        # Zero is the time of a trial that was added, and a change of the clocks can give less.
        seconds = {t.number: t.duration.total_seconds() for t in tied if t.duration}
        ends = [sign * end for end in ties.interval] if ties else []
        return Objective(
            name=label,
            maximized=sign < 0,
            obstacle=found.obstacle,
            best=best.number if best else None,
            best_value=best.values[index] if best else None,
            best_params=dict(best.params) if best else {},
            importances={names[i]: found.shares.get(i, 0.0) for i in order},
            changes={names[i]: found.changes.get(i, 0.0) for i in order},
            curves={names[i]: self._curve(i, effect, sign) for i, effect in found.curves.items()},
            edges={names[i]: found.edges[i] for i in order if i in found.edges},
            limits={names[i]: getattr(self._trials.bounds[i], e) for i, e in found.edges.items()},
            tied=[trial.number for trial in tied],
            expected=sign * ties.expected if ties else None,
            interval=(min(ends), max(ends)) if ties else None,
            noise=ties.noise if ties else None,
            seconds={number: time for number, time in seconds.items() if time > 0},
            history={self._finished[row].number: self._finished[row].values[index] for row in rows},
        )

    def region(self, rule: Rule) -> FailureRegion:
        conditions = [
            (self._names[index], relation, self._setting(index, value))
            for index, relation, value in rule.conditions
        ]
        return FailureRegion(conditions, rule.failed, rule.trials)

    def _curve(self, index: int, effect: Effect, sign: int) -> Curve:
        kind = self._kinds[index]
        scale = "log" if getattr(kind, "log", False) else "linear"
        return Curve(
            [self._setting(index, value) for value in effect.settings.tolist()],
            (sign * effect.values).tolist(),
            "choices" if isinstance(kind, CategoricalDistribution) else scale,
        )

    def _setting(self, index: int, value: float) -> Any:
        return to_parameter(self._kinds[index], value, within=False)
