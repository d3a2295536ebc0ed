"""The core's findings, in a study's own names, trial numbers and directions."""

import math
from typing import Any

import numpy as np
from optuna.distributions import CategoricalDistribution, IntDistribution
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.analysis import ranges
from tadpso_adapters.core.analysis.failures import Rule
from tadpso_adapters.core.analysis.findings import Findings
from tadpso_adapters.core.analysis.importance import Effect
from tadpso_adapters.core.analysis.ties import Ties, is_clear_gain, on_other_rows
from tadpso_adapters.core.analysis.trials import Trials
from tadpso_adapters.core.space.coordinates import Range
from tadpso_adapters.optuna.parameters import SearchSpace, to_parameter
from tadpso_adapters.reporting.facts import Baseline, Curve, FailureRegion, Objective

_FOLDS_KEY = "terminator:cv_scores"  # where `report_cross_validation_scores` keeps them


class Translator:
    def __init__(
        self,
        finished: list[FrozenTrial],
        space: SearchSpace,
        trials: Trials,
        baseline: FrozenTrial | None,
    ) -> None:
        self._finished, self._trials, self._baseline = finished, trials, baseline
        self._names = space.names
        self._kinds = list(space.distributions.values())

    def numbers(self, rows: Any) -> list[int]:
        return [self._finished[row].number for row in rows]

    def widths(self) -> dict[Any, float]:
        spans = zip(self._names, self._trials.bounds, strict=True)
        return {name: span.high - span.low for name, span in spans if isinstance(span, Range)}

    def objective(self, label: str, index: int, sign: int, found: Findings) -> Objective:
        names = self._names
        ties = found.ties
        rows = np.flatnonzero(self._trials.eligible)
        best = None if found.best is None else self._finished[found.best]
        order = sorted(
            range(len(names) if found.shares else 0), key=lambda i: -found.shares.get(i, -1)
        )
        values = self._trials.values[:, index]
        equal = rows[values[rows] == values[found.best]] if best else rows[:0]
        tied = [self._finished[row] for row in (ties.rows if ties else equal)]
        baseline = self._against_baseline(best, index, sign, ties) if best else None
        # Folds' scores do not say which of several objectives they are of.
        folds = _fold_scores(tied) if self._trials.values.shape[1] == 1 else []
        ties = on_other_rows(ties, folds) if ties and folds else ties
        # Zero is the time of a trial that was added, and a change of the clocks can give less.
        seconds = {t.number: t.duration.total_seconds() for t in tied if t.duration}
        ends = [sign * end for end in ties.interval] if ties else []
        edges = {i: found.edges[i] for i in order if i in found.edges}
        wider = {names[i]: self._widened(i, edge.end, found.best) for i, edge in edges.items()}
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
            edges={names[i]: edge.end for i, edge in edges.items()},
            limits={names[i]: self._limit(i, edge.end) for i, edge in edges.items()},
            tied=[trial.number for trial in tied],
            expected=sign * ties.expected if ties else None,
            interval=(min(ends), max(ends)) if ties else None,
            noise=ties.noise if ties else None,
            seconds={number: time for number, time in seconds.items() if time > 0},
            history={self._finished[row].number: self._finished[row].values[index] for row in rows},
            ranges={name: span for name, span in wider.items() if span is not None},
            lines={names[i]: self._curve(i, edge.line, sign) for i, edge in edges.items()},
            unvaried=[names[i] for i in order if i not in found.shares],
            without_value=self.numbers(np.flatnonzero(~self._trials.eligible)),
            baseline=baseline,
            skill=found.skill,
            fits_closely=found.fits_closely,
            has_folds=bool(folds),
        )

    def region(self, rule: Rule) -> FailureRegion:
        conditions = [
            (self._names[index], relation, self._setting(index, value))
            for index, relation, value in rule.conditions
        ]
        return FailureRegion(conditions, rule.failed, rule.trials)

    def _against_baseline(
        self, best: FrozenTrial, index: int, sign: int, ties: Ties | None
    ) -> Baseline | None:
        if (trial := self._baseline) is None:
            return None
        if trial.state != TrialState.COMPLETE or not math.isfinite(value := trial.values[index]):
            return Baseline(trial.number, None, None, None)
        row = next((row for row, t in enumerate(self._finished) if t.number == trial.number), -1)
        is_clear = ties and is_clear_gain(ties, row, sign * value)
        return Baseline(trial.number, value, sign * (value - best.values[index]), is_clear)

    def _widened(self, index: int, end: str, best: int | None) -> Any:
        span, kind = self._trials.bounds[index], self._kinds[index]
        if isinstance(span, Range):
            is_whole = isinstance(kind, IntDistribution)
            ends = ranges.widened(span, end, float(self._trials.points[best, index]), is_whole)
            return ends and tuple(map(round if is_whole else float, ends))
        assert isinstance(kind, CategoricalDistribution)
        choices: Any = kind.choices
        return ranges.more_choices(
            choices, end, all(isinstance(c, (int, np.integer)) for c in choices)
        )

    def _limit(self, index: int, end: str) -> Any:
        span, kind = self._trials.bounds[index], self._kinds[index]
        if isinstance(kind, CategoricalDistribution):
            return (max if end == "high" else min)(kind.choices)  # type: ignore[type-var]
        return getattr(span, end)

    def _curve(self, index: int, effect: Effect, sign: int) -> Curve:
        kind = self._kinds[index]
        scale = "log" if getattr(kind, "log", False) else "linear"
        # A line across few steps meets each several times.
        points = dict(zip(effect.settings.tolist(), (sign * effect.values).tolist(), strict=True))
        return Curve(
            [self._setting(index, value) for value in points],
            list(points.values()),
            "choices" if isinstance(kind, CategoricalDistribution) else scale,
        )

    def _setting(self, index: int, value: float) -> Any:
        return to_parameter(self._kinds[index], value, within=False)


def _fold_scores(tied: list[FrozenTrial]) -> list[list[float]]:
    each = (trial.system_attrs.get(_FOLDS_KEY, ()) for trial in tied)
    return [scores for scores in each if len(scores) > 1 and np.isfinite(scores).all()]
