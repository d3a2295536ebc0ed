"""All findings of a study, and when there is too little to go on."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from tadpso_adapters.core.analysis import importance
from tadpso_adapters.core.analysis.edges import find_edges
from tadpso_adapters.core.analysis.failures import Rule, find_rules
from tadpso_adapters.core.analysis.importance import Effect
from tadpso_adapters.core.analysis.regression import Regression, gap_quantile
from tadpso_adapters.core.analysis.ties import Ties, find_ties, fit_near_best
from tadpso_adapters.core.analysis.trials import Layout, Trials
from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng
from tadpso_adapters.core.basics.threads import one_thread

FEWEST_TRIALS = 10
MATTERS = 0.02  # the least share of a coordinate that is worth naming
_MOST_CURVES = 6

# Why nothing is said of the coordinates: too few values, all equal, none varied, or only noise.
Obstacle = Literal["few", "flat", "fixed", "noise"]


@dataclass(frozen=True)
class Findings:
    """Of one objective. Trials are given by row, and coordinates by their index in the bounds."""

    best: int | None
    obstacle: Obstacle | None = None
    shares: dict[int, float] = field(default_factory=dict)
    changes: dict[int, float] = field(default_factory=dict)  # root mean square, on a new draw
    curves: dict[int, Effect] = field(default_factory=dict)
    edges: dict[int, str] = field(default_factory=dict)
    ties: Ties | None = None


def importances(trials: Trials, objective: int, seed: int | None) -> Floats:
    """Each coordinate's share, however little there is to go on. Zeros if nothing varies."""
    shares, (values, _) = np.zeros(len(trials.bounds)), _rescaled(trials.values[:, objective])
    if not (_is_flat(values) or _is_fixed(trials)):
        with one_thread:
            layout = Layout.of(trials)
            shares[layout.coordinates] = _total_effects(layout, values, seed)[1]
    return shares / (shares.sum() or 1)


def analyse(trials: Trials, objective: int, seed: int | None) -> Findings:
    values, unit = _rescaled(trials.values[:, objective])
    eligible = np.flatnonzero(trials.eligible)
    best = int(eligible[trials.values[eligible, objective].argmin()]) if len(eligible) else None
    if trials.valued.sum() < FEWEST_TRIALS:
        return Findings(best, "few")
    if _is_flat(values):
        if best is None:
            return Findings(best, "flat")
        value = float(trials.values[best, objective])
        rows = np.r_[best, eligible[eligible != best]]
        return Findings(best, "flat", ties=Ties(rows, value, (value, value), 0.0))
    if _is_fixed(trials):
        return Findings(best, "fixed")
    with one_thread:
        layout = Layout.of(trials)
        model, effects = _total_effects(layout, values, seed)
        found = _of_the_space(layout, model, effects, unit, np.random.default_rng(seed))
        if best is None:
            return found
        near = fit_near_best(layout, values, best, np.flatnonzero(trials.valued))
        found = replace(found, best=best, ties=_ties(trials, layout, near, values, unit, best))
        if found.obstacle:
            return found
        typical = np.median(model(layout.space.uniform(np.random.default_rng(seed), 256)))
        gain = abs(float(typical - values[best]))  # a constraint can put the best behind
        ends = find_edges(layout, near, best, gain, effects >= MATTERS * effects.sum())
    edges = {layout.coordinates[column]: end for column, end in ends.items()}
    return replace(found, edges=edges)


def _of_the_space(
    layout: Layout, model: Regression, effects: Floats, unit: float, rng: Rng
) -> Findings:
    shares, changes = effects / (effects.sum() or 1), np.sqrt(2 * effects).tolist()
    is_noise, curves = not (model.beats_noise() and effects.any()), {}
    for column in np.argsort(-shares, kind="stable")[:_MOST_CURVES].tolist():
        if shares[column] >= MATTERS and not is_noise:
            settings, means = importance.partial_dependence(layout, model, column, rng)
            curves[layout.coordinates[column]] = Effect(settings, means * unit)
    return Findings(
        best=None,
        obstacle="noise" if is_noise else None,
        shares=dict(zip(layout.coordinates, shares.tolist(), strict=True)),
        changes={c: change * unit for c, change in zip(layout.coordinates, changes, strict=True)},
        curves=curves,
    )


def _ties(
    trials: Trials, layout: Layout, near: Regression, values: Floats, unit: float, best: int
) -> Ties | None:
    if trials.complete.sum() < FEWEST_TRIALS // 2:
        return None
    if (trials.valued & trials.pruned).any():  # estimates say nothing of the noise
        values = np.where(trials.complete, values, np.nan)
        near = fit_near_best(layout, values, best, np.flatnonzero(trials.complete))
    rows, expected, (low, high), noise = find_ties(layout, values, trials.eligible, best, near)
    return Ties(rows, float(expected) * unit, (float(low) * unit, float(high) * unit), noise * unit)


def failure_rules(trials: Trials, seed: int | None) -> list[Rule]:
    with one_thread:
        return find_rules(trials, np.random.default_rng(seed))


def pareto_front(trials: Trials) -> Ints:
    """The rows of the eligible trials that no other dominates."""
    left = np.flatnonzero(trials.eligible)
    left, front = left[np.lexsort(trials.values[left].T)], list[int]()
    while len(left):  # in this order, nothing that is left can dominate the first
        first, others = trials.values[left[0]], trials.values[left]
        front += left[(others == first).all(axis=1)].tolist()
        left = left[(others < first).any(axis=1)]
    return np.sort(np.array(front, dtype=np.int64))


def _total_effects(layout: Layout, values: Floats, seed: int | None) -> tuple[Regression, Floats]:
    model = importance.fit_whole_space(layout, values)
    return model, importance.total_effects(layout, model, np.random.default_rng(seed))


def _rescaled(values: Floats) -> tuple[Floats, float]:
    """In a unit near their median gap, so that no square overflows. A power of two is exact."""
    known = values[np.isfinite(values)]
    unit = math.ldexp(1, math.frexp(gap_quantile(known / 4, 0.5))[1]) if len(known) else 1.0
    with np.errstate(over="ignore"):
        return np.clip(values / unit, -1e100, 1e100), unit


def _is_flat(values: Floats) -> bool:
    """Apart from rounding."""
    known = values[np.isfinite(values)]
    return not len(known) or bool(np.ptp(known) <= 1e-15 * np.abs(known).max())


def _is_fixed(trials: Trials) -> bool:
    points = trials.points[trials.valued]
    return not (np.fmax.reduce(points) > np.fmin.reduce(points)).any()
