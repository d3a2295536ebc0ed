"""The core's findings, in a study's own names, trial numbers and directions."""

import math
from itertools import count, takewhile
from typing import Any

import numpy as np
from optuna.distributions import CategoricalDistribution, IntDistribution
from optuna.trial import FrozenTrial, TrialState

from tadpso_adapters.core.analysis import ranges
from tadpso_adapters.core.analysis.failures import Rule
from tadpso_adapters.core.analysis.findings import Findings, switches
from tadpso_adapters.core.analysis.importance import Effect
from tadpso_adapters.core.analysis.ties import Ties, is_clear_gain, on_other_rows
from tadpso_adapters.core.analysis.trials import Trials
from tadpso_adapters.core.space.coordinates import Categorical, Range
from tadpso_adapters.optuna.constraints import violation
from tadpso_adapters.optuna.parameters import SearchSpace, to_parameter
from tadpso_adapters.reporting.facts import (
    Baseline,
    BlindSpot,
    Branch,
    Curve,
    FailureRegion,
    Objective,
    Point,
)

_FOLDS_ATTRIBUTE = "fold_scores"  # a user's attribute of a trial
_TERMINATOR_FOLDS = "terminator:cv_scores"  # where Optuna's terminator keeps them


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

    def scales(self) -> dict[Any, str]:
        varied = np.flatnonzero(self._trials.varied).tolist()
        return {self._names[i]: self._scale(i) for i in varied}

    def blind_spots(self) -> list[BlindSpot]:
        """From the one with the most trials."""
        found = []
        for spot in self._trials.blind_spots:
            index, relation, value = spot
            condition = self._names[index], relation, self._setting(index, value)
            found.append(BlindSpot(condition, int(spot.holds(self._trials.points).sum())))
        return sorted(found, key=lambda spot: -spot.trials)

    def objective(self, label: str, index: int, sign: int, found: Findings) -> Objective:
        names = self._names
        ties = found.ties
        rows = np.flatnonzero(self._trials.eligible)
        best = None if found.best is None else self._finished[found.best]
        order = sorted(range(len(names)), key=lambda i: -found.shares.get(i, -1))
        ranked = order if found.shares else []
        unvaried = np.flatnonzero(~self._trials.varied) if found.skill is not None else ()
        params = best.params if best else {}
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
            best_params={names[i]: params[names[i]] for i in order if names[i] in params},
            importances={names[i]: found.shares.get(i, 0.0) for i in ranked},
            changes={names[i]: found.changes.get(i, 0.0) for i in ranked},
            curves={names[i]: self._curve(i, effect, sign) for i, effect in found.curves.items()},
            edges={names[i]: edge.end for i, edge in edges.items()},
            limits={names[i]: self._limit(i, edge.end, found.best) for i, edge in edges.items()},
            tied=[trial.number for trial in tied],
            expected=sign * ties.expected if ties else None,
            interval=(min(ends), max(ends)) if ties else None,
            noise=ties.noise if ties else None,
            seconds={number: time for number, time in seconds.items() if time > 0},
            history={self._finished[row].number: self._finished[row].values[index] for row in rows},
            ranges={name: span for name, span in wider.items() if span is not None},
            lines={names[i]: self._curve(i, edge.line, sign) for i, edge in edges.items()},
            unvaried=[names[i] for i in unvaried],
            without_value=self.numbers(np.flatnonzero(~self._trials.eligible)),
            baseline=baseline,
            skill=found.skill,
            fits_closely=found.fits_closely,
            has_folds=bool(folds),
            points=self._points(index, sign),
            branches={names[i]: self._branches(i, index) for i in self._compared(ranked)},
        )

    def _points(self, index: int, sign: int) -> dict[int, Point]:
        trials, points = self._trials, {}
        for row in np.flatnonzero(~trials.failed).tolist():
            trial, is_pruned = self._finished[row], bool(trials.pruned[row])
            value = np.nan if is_pruned else trials.values[row, index]
            if is_pruned and trials.reading:
                value = trials.reports[row].read(trials.reading)
            known = None if math.isnan(value) else float(sign * value)
            points[trial.number] = Point(dict(trial.params), known, is_pruned)
        return points

    def _compared(self, ranked: list[int]) -> list[int]:
        """The choices that open branches, and the leading parameter if it is a choice of kinds."""
        bounds = self._trials.bounds
        kinds = [i for i in ranked[:1] if isinstance(b := bounds[i], Categorical) and not b.values]
        return list(dict.fromkeys([*kinds, *switches(self._trials)]))

    def _branches(self, coordinate: int, index: int) -> list[Branch]:
        column, values = self._trials.points[:, coordinate], self._trials.values[:, index]
        found = []
        for choice in np.unique(column[~np.isnan(column)]).tolist():
            rows = np.flatnonzero((column == choice) & self._trials.eligible)
            best = self._finished[rows[values[rows].argmin()]] if len(rows) else None
            leader = (best.number, best.values[index]) if best else (None, None)
            tried = int((column == choice).sum())
            branch = Branch(self._setting(coordinate, choice), tried, len(rows), *leader)
            found.append((values[rows].min(initial=np.inf), branch))
        return [branch for _, branch in sorted(found, key=lambda pair: pair[0])]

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
        is_feasible = bool(self._trials.eligible[row]) if row >= 0 else not violation(trial)
        gain = sign * (value - best.values[index])
        return Baseline(trial.number, value, gain, is_clear, is_feasible)

    def _widened(self, index: int, end: str, best: int | None) -> Any:
        name, at = str(self._names[index]), float(self._trials.points[best, index])
        span, kind = self._trials.bounds[index], self._kinds[index]
        if isinstance(span, Range):
            is_whole = isinstance(kind, IntDistribution)
            ends = ranges.widened(span, end, at, is_whole, name)
            return ends and tuple(map(round if is_whole else float, ends))
        assert isinstance(kind, CategoricalDistribution)
        choices: Any = kind.choices
        is_whole = all(isinstance(choice, (int, np.integer)) for choice in choices)
        return ranges.more_choices(choices, end, self._setting(index, at), is_whole, name)

    def _limit(self, index: int, end: str, best: int | None) -> Any:
        span, kind = self._trials.bounds[index], self._kinds[index]
        if not isinstance(kind, CategoricalDistribution):
            return getattr(span, end)
        choices: Any = kind.choices
        at = self._setting(index, float(self._trials.points[best, index]))
        scale = ranges.scale_of(choices)
        return scale[-1 if end == "high" else 0] if at in scale else at

    def _curve(self, index: int, effect: Effect, sign: int) -> Curve:
        # A line across few steps meets each several times.
        kept = np.sort(np.unique(effect.settings, return_index=True)[1])
        settings = [self._setting(index, value) for value in effect.settings[kept].tolist()]
        ends = None if effect.ends is None else tuple((sign * effect.ends[::sign, kept]).tolist())
        return Curve(settings, (sign * effect.values[kept]).tolist(), self._scale(index), ends)

    def _scale(self, index: int) -> str:
        if isinstance(kind := self._kinds[index], CategoricalDistribution):
            return "choices"
        return "log" if getattr(kind, "log", False) else "linear"

    def _setting(self, index: int, value: float) -> Any:
        return to_parameter(self._kinds[index], value, within=False)


def _fold_scores(tied: list[FrozenTrial]) -> list[Any]:
    return [scores for trial in tied if (scores := _folds_of(trial)) is not None]


def _folds_of(trial: FrozenTrial) -> Any:
    """None unless they are in the value's unit: their mean is the value, its negative or 1 - it."""
    attributes = trial.user_attrs
    keys = (f"split{fold}_test_score" for fold in count())  # as OptunaSearchCV names them
    splits = [attributes[key] for key in takewhile(attributes.__contains__, keys)]
    if len(given := trial.system_attrs.get(_TERMINATOR_FOLDS, ())) > 1:
        return given if np.isfinite(given).all() else None
    try:
        scores = np.array(attributes.get(_FOLDS_ATTRIBUTE, splits), dtype=float)
    except (TypeError, ValueError):  # the name serves the user for something else
        return None
    if scores.ndim != 1 or len(scores) < 2:
        return None
    value = trial.values[0]
    return scores if np.isclose(scores.mean(), [value, -value, 1 - value], 1e-3).any() else None
