"""All findings of a study, and when there is too little to go on."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from tadpso_adapters.core.analysis import importance
from tadpso_adapters.core.analysis.edges import Edge, find_edges
from tadpso_adapters.core.analysis.failures import Rule, covered, find_rules
from tadpso_adapters.core.analysis.importance import Effect
from tadpso_adapters.core.analysis.regression import Regression, gap_quantile
from tadpso_adapters.core.analysis.ties import Ties, find_ties, fit_near_best
from tadpso_adapters.core.analysis.trials import Layout, Trials
from tadpso_adapters.core.basics.arithmetic import with_default_errors
from tadpso_adapters.core.basics.arrays import Floats, Ints, Rng
from tadpso_adapters.core.basics.threads import one_thread

FEWEST_TRIALS = 10
FEWEST_COMPLETE = 5  # for ties and edges
MATTERS = 0.02  # the least share of a coordinate that is worth naming
_MOST_CURVES = 6
# The leading share must exceed the next by this many of the model's relative errors, less a lead
# so small that the order would not matter. Chosen on the development tasks.
_LEAD, _HARMLESS = 0.55, 0.1
_CLOSE_FIT = 0.8  # the skill from which a small share shows that there is no effect

# Why the coordinates are not ranked: too few values, all equal, none varied, only noise, or a
# model that predicts too poorly to tell which one leads.
Obstacle = Literal["few", "flat", "fixed", "noise", "unsure"]


@dataclass(frozen=True)
class Findings:
    """Of one objective. Trials are given by row, and coordinates by their index in the bounds."""

    best: int | None
    obstacle: Obstacle | None = None
    shares: dict[int, float] = field(default_factory=dict)
    changes: dict[int, float] = field(default_factory=dict)  # root mean square, on a new draw
    curves: dict[int, Effect] = field(default_factory=dict)
    edges: dict[int, Edge] = field(default_factory=dict)
    ties: Ties | None = None
    skill: float | None = None  # the share of the variance that the model predicts

    @property
    def fits_closely(self) -> bool:
        return self.skill is not None and self.skill >= _CLOSE_FIT


@with_default_errors
def importances(trials: Trials, objective: int, seed: int | None) -> tuple[Floats, Obstacle | None]:
    """Each coordinate's share, however little there is to go on, and why not to trust it."""
    shares = np.zeros(len(trials.bounds))
    values, unit = _rescaled(trials.values[:, objective])
    if _is_flat(values) or not trials.varied.any():
        return shares, None
    with one_thread:
        layout = Layout.of(trials, unit)
        model = importance.fit_whole_space(layout, _with_failures(trials, values, seed))
        effects = importance.total_effects(layout, model, np.random.default_rng(seed))
        shares[layout.coordinates] = effects / (effects.sum() or 1)
        return shares, "few" if trials.valued.sum() < FEWEST_TRIALS else _obstacle(model, effects)


@with_default_errors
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
    if not trials.varied.any():
        return Findings(best, "fixed")
    with one_thread:
        layout = Layout.of(trials, unit)
        model = importance.fit_whole_space(layout, _with_failures(trials, values, seed))
        effects = importance.total_effects(layout, model, np.random.default_rng(seed))
        found = _of_the_space(layout, model, effects, unit, np.random.default_rng(seed))
        if best is None:
            return found
        near = fit_near_best(layout, values, best, np.flatnonzero(trials.valued))
        found = replace(found, best=best, ties=_ties(trials, layout, near, values, unit, best))
        if found.obstacle == "noise" or trials.complete.sum() < FEWEST_COMPLETE:
            return found
        typical = np.median(model(layout.space.uniform(np.random.default_rng(seed), 256)))
        gain = abs(float(typical - values[best]))  # a constraint can put the best behind
        matters = effects >= MATTERS * effects.sum()
        edges = find_edges(layout, near, best, gain, matters, ~trials.complete)
    in_units = {
        layout.coordinates[column]: Edge(end, Effect(line.settings, line.values * unit))
        for column, (end, line) in edges.items()
    }
    return replace(found, edges=in_units)


def _with_failures(trials: Trials, values: Floats, seed: int | None) -> Floats:
    """Where failures follow the parameters, they count as the worst value."""
    blamed = trials.failed & covered(failure_rules(trials, seed), trials.points)
    return np.where(blamed, np.nanmax(values), values)


def _obstacle(model: Regression, effects: Floats) -> Obstacle | None:
    if not (model.beats_noise() and effects.any()):
        return "noise"
    first, second = np.sort(np.r_[effects, 0] / effects.sum())[:-3:-1]
    error = math.sqrt(1 - min(importance.spread_skill(model), 1))
    return None if first - second + _HARMLESS >= _LEAD * error else "unsure"


def _of_the_space(
    layout: Layout, model: Regression, effects: Floats, unit: float, rng: Rng
) -> Findings:
    shares = effects / (effects.sum() or 1)
    changes = np.sqrt(2 * effects).tolist()
    obstacle = _obstacle(model, effects)
    curves = {}
    for column in np.argsort(-shares, kind="stable")[:_MOST_CURVES].tolist():
        if shares[column] >= MATTERS and not obstacle:
            settings, means = importance.partial_dependence(layout, model, column, rng)
            curves[layout.coordinates[column]] = Effect(settings, means * unit)
    return Findings(
        best=None,
        obstacle=obstacle,
        shares=dict(zip(layout.coordinates, shares.tolist(), strict=True)),
        changes={c: change * unit for c, change in zip(layout.coordinates, changes, strict=True)},
        curves=curves,
        skill=importance.spread_skill(model),
    )


def _ties(
    trials: Trials, layout: Layout, near: Regression, values: Floats, unit: float, best: int
) -> Ties | None:
    if trials.complete.sum() < FEWEST_COMPLETE:
        return None
    values = np.where(trials.complete, values, np.nan)  # forecasts say nothing of the noise
    if (trials.valued & trials.pruned).any():
        near = fit_near_best(layout, values, best, np.flatnonzero(trials.complete))
    rows, expected, (low, high), noise = find_ties(layout, values, trials.eligible, best, near)
    return Ties(rows, float(expected) * unit, (float(low) * unit, float(high) * unit), noise * unit)


def failure_rules(trials: Trials, seed: int | None) -> list[Rule]:
    with one_thread:
        return find_rules(trials, np.random.default_rng(seed))


def pareto_front(trials: Trials) -> Ints:
    """The rows of the eligible trials that no other dominates."""
    left = np.flatnonzero(trials.eligible)
    left = left[np.lexsort(trials.values[left].T)]
    front = list[int]()
    while len(left):  # in this order, nothing that is left can dominate the first
        first, others = trials.values[left[0]], trials.values[left]
        front += left[(others == first).all(axis=1)].tolist()
        left = left[(others < first).any(axis=1)]
    return np.sort(np.array(front, dtype=np.int64))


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
